#include "protocol/language/scope.h"

#include <string.h>

void pv_scope_bind(pv_scope *scope, pv_memory *memory, const char *name, const pv_expression *meaning) {
  pv_names_add(&scope->names, memory, name);
  PV_PUSH(memory, scope->meanings, meaning);
}

const pv_expression *pv_scope_find(const pv_scope *scope, const char *name) {
  for (; scope; scope = scope->outer) {
    int32_t number = pv_names_find(&scope->names, name);
    if (number >= 0)
      return scope->meanings.at[number];
  }
  return NULL;
}

const pv_scope *pv_outermost_scope(const pv_scope *scope) {
  while (scope->outer)
    scope = scope->outer;
  return scope;
}

void pv_scope_release(pv_scope *scope, pv_memory *memory) {
  pv_release(memory, (void *)scope->names.list.at);
  pv_release(memory, scope->names.slots);
  pv_release(memory, (void *)scope->meanings.at);
}

void pv_scope_offer(const pv_scope *scope, pv_spelling *spelling) {
  for (; scope; scope = scope->outer)
    pv_spelling_offer_all(spelling, &scope->names);
}

const char *pv_scope_prefix(const pv_scope *scope, const char *text, size_t least) {
  for (; scope; scope = scope->outer) {
    for (int32_t i = 0; i < scope->names.list.count; i++) {
      const char *name = scope->names.list.at[i];
      size_t length = strlen(name);
      if (length > least && strncmp(text, name, length) == 0)
        return name;
    }
  }
  return NULL;
}

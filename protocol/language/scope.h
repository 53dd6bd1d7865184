/* What the names in an expression stand for. */
#ifndef PV_PROTOCOL_LANGUAGE_SCOPE_H
#define PV_PROTOCOL_LANGUAGE_SCOPE_H

#include "engine/model/language/expression.h"
#include "protocol/names.h"

/* A zeroed one is empty. Its names hide those of the scopes around it. */
typedef struct pv_scope {
  const struct pv_scope *outer; /* or NULL */
  pv_names names;
  PV_VECTOR(const pv_expression *) meanings; /* numbered as the names */
} pv_scope;

/* The name, which is not copied, must be new to this scope. */
void pv_scope_bind(pv_scope *scope, pv_memory *memory, const char *name, const pv_expression *meaning);
/* NULL if no scope has the name. */
const pv_expression *pv_scope_find(const pv_scope *scope, const char *name);
const pv_scope *pv_outermost_scope(const pv_scope *scope);
void pv_scope_release(pv_scope *scope, pv_memory *memory);
void pv_scope_offer(const pv_scope *scope, pv_spelling *spelling);
/* A name longer than `least` bytes with which the text begins, or NULL. */
const char *pv_scope_prefix(const pv_scope *scope, const char *text, size_t least);

#endif

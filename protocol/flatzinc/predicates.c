/* Finding a predicate by name, checking its arguments, and reifying it. The families give the meanings. */
#include "protocol/flatzinc/predicates.h"

#include "engine/model/language/open_calls.h"
#include "engine/model/language/typing.h"
#include "engine/systems/systems.h"
#include "protocol/flatzinc/builtins.h"

#include <assert.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

typedef enum { PLAIN, REIFIED, IMPLIED, FORMS } form;

struct pv_flat_predicate {
  const pv_flat_builtin *builtin; /* NULL in a free slot */
  char name[40];
  uint8_t length, arity;
  form form;
};

enum { SLOTS = 1024 };

/* Filled in once, and only read after that. */
static pv_flat_predicate predicates[SLOTS];
static const pv_operator *operators[PV_FLAT_OPERATOR_COUNT];
static pthread_once_t once = PTHREAD_ONCE_INIT;

static pv_flat_predicate *slot_for(const char *name, size_t length) {
  uint32_t hash = 2166136261U;
  for (size_t i = 0; i < length; i++)
    hash = (hash ^ (unsigned char)name[i]) * 16777619U;
  for (;; hash++) {
    pv_flat_predicate *slot = &predicates[hash % SLOTS];
    if (!slot->builtin || (slot->length == length && memcmp(slot->name, name, length) == 0))
      return slot;
  }
}

static void add_forms(const pv_flat_builtin *builtin) {
  static const char *const suffixes[] = {[PLAIN] = "", [REIFIED] = "_reif", [IMPLIED] = "_imp"};
  for (form kind = PLAIN; kind < FORMS; kind++) {
    pv_flat_predicate predicate = {.builtin = builtin, .arity = (uint8_t)strlen(builtin->takes), .form = kind};
    predicate.length = (uint8_t)snprintf(predicate.name, sizeof predicate.name, "%s%s", builtin->name, suffixes[kind]);
    assert(predicate.length < sizeof predicate.name && predicate.arity <= PV_MOST_PARAMETERS);
    *slot_for(predicate.name, predicate.length) = predicate;
  }
}

static void fill_tables(void) {
#define NAME(name) #name,
  static const char *const names[] = {PV_FLAT_OPERATORS(NAME)};
  for (int i = 0; i < PV_FLAT_OPERATOR_COUNT; i++)
    operators[i] = pv_find_operator(NULL, names[i], strlen(names[i]));
  const pv_flat_builtin *families[] = {pv_flat_logic, pv_flat_numbers, pv_flat_sets, pv_flat_globals};
  for (size_t i = 0; i < sizeof families / sizeof *families; i++)
    for (const pv_flat_builtin *builtin = families[i]; builtin->name; builtin++)
      add_forms(builtin);
}

const pv_flat_predicate *pv_find_flat_predicate(const char *name, size_t length) {
  pthread_once(&once, fill_tables);
  const pv_flat_predicate *slot = slot_for(name, length);
  return slot->builtin ? slot : NULL;
}

const pv_operator *pv_flat_operator_of(pv_flat_operator op) {
  return operators[op];
}

static const char *describe_letter(char letter) {
  static const char letters[] = "bikfsBIKFS";
  static const char *const wanted[] = {"a Boolean",
                                       "an integer",
                                       "a constant integer",
                                       "a float",
                                       "a set",
                                       "an array of Booleans",
                                       "an array of integers",
                                       "an array of constant integers",
                                       "an array of floats",
                                       "an array of sets"};
  return wanted[strchr(letters, letter) - letters];
}

/* A Boolean may stand for an integer, and an integer for a float. */
static bool fits_letter(char letter, pv_flat_node node) {
  bool is_integer = node->type == PV_TYPE_INT || node->type == PV_TYPE_BOOL;
  switch (letter) {
  case 'b':
    return node->type == PV_TYPE_BOOL;
  case 'i':
    return is_integer;
  case 'k':
    return node->op == PV_OP_CONSTANT;
  case 'f':
    return node->type == PV_TYPE_INT || pv_system_of_value(node) == &pv_real_system;
  default:
    return node->op == PV_OP_VARIABLE && pv_system_of_value(node) == &pv_set_system;
  }
}

static bool fits_scalar(char letter, const pv_flat_argument *argument) {
  return !argument->is_array && (argument->node ? fits_letter(letter, argument->node) : letter == 's');
}

static bool fits(char letter, const pv_flat_argument *argument) {
  if (letter >= 'a')
    return fits_scalar(letter, argument);
  pv_flat_node array = argument->node;
  if (!argument->is_array)
    return false;
  if (array && letter == 'I')
    return !array->has_open && !array->nested;
  char each = (char)(letter - 'A' + 'a');
  for (int32_t i = 0; i < (array ? array->count : argument->count); i++)
    if (!(array ? fits_letter(each, array->items[i]) : fits_scalar(each, &argument->items[i])))
      return false;
  return array || letter == 'S';
}

static bool take_arguments(pv_flat_call *call, const char *takes, int32_t count) {
  for (int32_t i = 0; i < count; i++) {
    const char *letter = i < call->count ? &takes[i] : "b";
    if (!fits(*letter, &call->arguments[i]))
      return pv_blame(call->fault, i, "%s needs %s as argument %d", call->name, describe_letter(*letter), i + 1);
    pv_flat_node node = call->arguments[i].node;
    if (*letter == 'f' && !(node = pv_make_conversion(call->model, operators[PV_FLAT_divide], node, call->fault)))
      return false;
    if (i < call->count)
      call->nodes[i] = node;
  }
  return true;
}

static pv_flat_node reify(const pv_flat_call *call, form kind, pv_flat_node truth, pv_flat_node holds) {
  if (truth->op != PV_OP_CONSTANT)
    return PV_FLAT(call, kind == IMPLIED ? PV_FLAT_implies : PV_FLAT_iff, truth, holds);
  if (truth->value || !holds)
    return holds;
  return kind == IMPLIED ? pv_make_boolean(call->model, true) : PV_FLAT(call, PV_FLAT_not, holds);
}

const pv_expression *pv_make_flat_constraint(pv_model *model, const pv_flat_predicate *predicate,
                                             const pv_flat_argument *arguments, int32_t count, pv_fault *fault) {
  const pv_flat_builtin *builtin = predicate->builtin;
  int32_t arity = predicate->arity;
  form kind = predicate->form == PLAIN && builtin->may_take_truth && count != arity ? REIFIED : predicate->form;
  int32_t wanted = arity + (kind != PLAIN);
  if (count != wanted) {
    pv_blame(fault, -1, "%s takes %d argument%s, not %d", predicate->name, wanted, wanted == 1 ? "" : "s", count);
    return NULL;
  }
  pv_flat_call call = {model, fault, predicate->name, builtin->op, arguments, arity, {0}};
  if (!take_arguments(&call, builtin->takes, count))
    return NULL;
  pv_flat_node holds = builtin->make(&call);
  if (kind != PLAIN)
    holds = reify(&call, kind, arguments[arity].node, holds);
  /* The operators' arguments are not the predicate's. */
  if (!holds)
    fault->argument = -1;
  return holds;
}

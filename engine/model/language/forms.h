/* The bodies of `exists`, `cond` and `choice`.
 *
 * Such a node is closed: its `items` are the integer or Boolean expressions that it takes from outside, and inside it a
 * PV_OP_VARIABLE names a slot of its own frame. The first slots hold the items, and the rest a clause's own variables.
 * Terms about tasks are not captured, and mean the same everywhere.
 *
 * A call of a definition is a PV_OP_EXISTS whose items are the arguments, with arrays spread out, and then
 * the problem's variables that the body mentions. It is false if one is undefined. Calls with arguments of one shape
 * may share a form, so recursion makes a cycle of forms: always through a `then` or an `otherwise`. */
#ifndef PV_LANGUAGE_FORMS_H
#define PV_LANGUAGE_FORMS_H

#include "engine/model/model.h"

typedef struct pv_guarded_clause {
  const pv_declaration *declarations; /* each one's `first` is a slot */
  int32_t declaration_count;
  const pv_expression *when;  /* a Boolean; the constant true where there is no guard */
  const pv_expression *then;  /* or NULL where there is no body */
  const int32_t *guard_slots; /* the items that `when` mentions */
  int32_t guard_slot_count;
  const char *text; /* the clause as JSON, if all that it mentions is in scope at the top of the problem; else NULL */
} pv_guarded_clause;

typedef struct pv_form {
  int32_t frame_size;
  const pv_guarded_clause *clauses; /* for PV_OP_EXISTS, one with no body */
  int32_t clause_count;
  const pv_expression *otherwise; /* of a PV_OP_COND, or NULL */
  const int32_t *tasks;           /* those that it mentions, at any depth; for a measure, all */
  int32_t task_count;
  /* Whether it is on or below a cycle, where ranges are not known: whoever evaluates or lowers it minds overflow. */
  bool recursive;
  bool is_open;     /* some slots hold open values */
  bool timed;       /* it may depend on when tasks run */
  const char *name; /* of the definition whose body it is, or NULL */
  int32_t depth;    /* of its deepest expression */
  int32_t size;     /* of its guards together */
  int32_t guard_depth;
} pv_form;

static inline bool pv_has_form(const pv_expression *node) {
  return node->op == PV_OP_EXISTS || node->op == PV_OP_COND || node->op == PV_OP_CHOICE;
}

/* How many calls of recursive definitions may be open at once, and how many guards inside each other. */
enum { PV_DEEPEST_RECURSION = 1000, PV_DEEPEST_GUARD = 50 };

#endif

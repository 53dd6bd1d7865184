/* Making `exists`, `cond`, `choice`, calls of definitions and `previous`. Like build.h, these may unwind.
 *
 * A form's body is first built as any expression is, from the variables around it and from locals. Locals are numbered
 * as on a stack, and until their form is closed, local n is a PV_OP_VARIABLE with the value -1 - n. */
#ifndef PV_LANGUAGE_CLOSURE_H
#define PV_LANGUAGE_CLOSURE_H

#include "engine/model/language/build.h"
#include "engine/model/language/forms.h"

typedef PV_VECTOR(const pv_expression *) pv_expressions;

typedef struct pv_open_form {
  pv_form *form; /* its `name` and `recursive` are set; closing sets the rest */
  /* In the model's memory. A declaration's `first` is the number of a local, and closing rewrites the clauses. */
  pv_guarded_clause *clauses;
  int32_t clause_count;
  const pv_expression *otherwise;
  int32_t first_local, local_count; /* its own, of which the first are its parameters */
  int32_t parameter_count;
  pv_expressions captured; /* what it takes from outside, in the slots after the parameters. Closing adds to them */
} pv_open_form;

/* A local with the type, the range and the trend of `like`. */
const pv_expression *pv_make_local(pv_model *model, int32_t number, const pv_expression *like);
/* Sets `expression` of a declaration whose `first` is the number of a local. */
void pv_declare_local(pv_model *model, pv_declaration *declaration);

bool pv_close_form(pv_model *model, pv_open_form *open, pv_memory *scratch, pv_fault *fault);
/* Says of a form that is used before it is closed that it may mention any task. */
void pv_mention_all_tasks(pv_model *model, pv_form *form);

/* Copies the list. Returns NULL with the fault. */
const pv_expression *pv_make_form(pv_model *model, pv_op op, const pv_form *form, pv_expressions items,
                                  pv_fault *fault);
/* Of an array, it is the array of the previous items. */
const pv_expression *pv_make_previous(pv_model *model, const pv_expression *now, pv_fault *fault);

#endif

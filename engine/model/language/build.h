/* Making expressions: the one place where types, shapes and ranges are checked, for every reader.
 *
 * Nodes are kept in the model's memory, so these may unwind (see memory.h). */
#ifndef PV_LANGUAGE_BUILD_H
#define PV_LANGUAGE_BUILD_H

#include "engine/model/language/catalogue.h"
#include "engine/model/model.h"

/* Why a node was refused. */
typedef struct pv_fault {
  int32_t argument; /* the position of the one to blame, or -1 for the whole call */
  char detail[256];
} pv_fault;

const pv_expression *pv_make_integer(pv_model *model, int64_t value);
const pv_expression *pv_make_boolean(pv_model *model, bool value);
/* The model has all its tasks by now. */
const pv_expression *pv_make_task(pv_model *model, int32_t task);

/* These two copy the list, and return NULL with the fault. */
const pv_expression *pv_make_array(pv_model *model, const pv_expression *const *items, int32_t count, pv_fault *fault);
/* An index that is constant and in range, into an array with no partial item, gives the item itself at no cost; that is
 * also the one way to index an array of arrays. */
const pv_expression *pv_make_call(pv_model *model, const pv_operator *callee, const pv_expression *const *arguments,
                                  int32_t count, pv_fault *fault);

/* For closure.h: completes a node that has its `op`, `type` and items, and copies the list. */
const pv_expression *pv_make_node(pv_model *model, pv_expression node, pv_fault *fault);
/* Counts the arguments, and the items of those that are arrays, toward the model's size. */
bool pv_count_mentions(pv_model *model, const pv_expression *const *arguments, int32_t count, pv_fault *fault);

/* One of its variables, all but the `value`. */
pv_expression pv_variable_of(pv_model *model, const pv_declaration *declaration);
/* Adds a declaration whose `first` and `expression` are not yet set, and sets them. Its domain is not empty, and
 * the model has room for it. */
const pv_declaration *pv_declare(pv_model *model, pv_declaration declaration);

/* Every reader calls this last. It gives tasks without an objective the makespan, and settles the horizon. */
void pv_finish_model(pv_model *model);

#endif

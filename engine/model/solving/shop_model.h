/* Seeing a model as a shop, where it is one. */
#ifndef PV_SOLVING_SHOP_MODEL_H
#define PV_SOLVING_SHOP_MODEL_H

#include "engine/model/model.h"
#include "engine/scheduling/shop/graph.h"

typedef struct pv_shop_model {
  pv_shop shop;         /* its operations are the tasks, and its machines the resources */
  const int32_t *modes; /* for each way */
  const int32_t *ranks; /* of each task, in an order that keeps the precedences */
} pv_shop_model;

/* Whether the model minimises the makespan of tasks that each need one machine at most, with no more than releases,
 * setups, and lags from an end to a start. Deadlines are left for whoever takes a schedule to check. */
bool pv_is_shop(const pv_model *model);
/* Returns false if the precedences go in a circle, or a task has no mode that fits. */
bool pv_model_shop(pv_shop_model *view, const pv_model *model, pv_memory *memory);

/* From a valid solution, with working space from `memory`. */
void pv_plan_from_solution(const pv_shop_model *view, const pv_solution *solution, pv_shop_plan *plan,
                           pv_memory *memory);
/* From a loaded graph. */
void pv_solution_from_graph(const pv_shop_model *view, const pv_shop_graph *graph, pv_solution *solution);

#endif

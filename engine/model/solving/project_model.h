/* Seeing a model as a project, where it is one. */
#ifndef PV_SOLVING_PROJECT_MODEL_H
#define PV_SOLVING_PROJECT_MODEL_H

#include "engine/model/model.h"
#include "engine/scheduling/project/project.h"

typedef struct pv_project_model {
  pv_project project;
  const int32_t *modes; /* for each method */
} pv_project_model;

/* Whether the model minimises the makespan of tasks that are all present, with no more than capacities, budgets, modes,
 * releases, deadlines, and lags from an end to a start. */
bool pv_is_project(const pv_model *model);
/* Returns false if the precedences go in a circle, or a task has no mode that fits. */
bool pv_model_project(pv_project_model *view, const pv_model *model, pv_memory *memory);

/* Sets the methods, starts and cost from a valid solution. */
void pv_project_plan_from_solution(const pv_project_model *view, const pv_solution *solution, pv_project_plan *plan);
/* From a plan that was decoded forward. */
void pv_solution_from_project_plan(const pv_project_model *view, const pv_project_plan *plan, pv_solution *solution);

#endif

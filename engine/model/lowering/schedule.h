/* A model's tasks and resources, lowered into a space. */
#ifndef PV_MODEL_SCHEDULE_H
#define PV_MODEL_SCHEDULE_H

#include "engine/model/model.h"
#include "engine/search/search.h"

/* A Boolean that holds if task `first` ends before task `second` starts. */
typedef struct pv_order {
  pv_literal literal;
  int32_t first, second;
} pv_order;

/* The propagator of a resource, and the task behind each of its operations. */
typedef struct pv_posted_resource {
  int32_t propagator, resource;
  const int32_t *tasks;
} pv_posted_resource;

typedef struct pv_schedule {
  const pv_model *model;
  pv_var *starts, *ends; /* for each task */
  pv_var makespan;
  PV_VECTOR(pv_order) orders;
  PV_VECTOR(pv_posted_resource) resources;
} pv_schedule;

/* Posts the model into a new space. The result is kept in `memory`, and serves for the space's clones too. Returns
 * false if the space's limits stopped it halfway. */
bool pv_lower_schedule(pv_schedule *schedule, const pv_model *model, pv_space *space, pv_memory *memory);

/* Whether it has tasks, and nothing but the makespan to mind. */
bool pv_is_plain_schedule(const pv_model *model);
/* The value of a term about a task, or of a measure. */
pv_var pv_task_term(const pv_schedule *schedule, const pv_expression *term);

/* Tells a search what to branch on. */
void pv_rank_schedule(const pv_schedule *schedule, pv_search *search);
void pv_aim_at_schedule(const pv_schedule *schedule, pv_search *search, const pv_solution *solution);
/* From a solved space. */
void pv_read_schedule(const pv_schedule *schedule, const pv_space *space, pv_solution *solution);

#endif

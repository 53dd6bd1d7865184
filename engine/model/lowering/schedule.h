/* A model's tasks and resources, lowered into a space. */
#ifndef PV_LOWERING_SCHEDULE_H
#define PV_LOWERING_SCHEDULE_H

#include "engine/model/model.h"
#include "engine/scheduling/disjunctive/disjunctive.h"
#include "engine/search/search.h"

/* Where the task is absent, the variables are free within their domains, and the duration is its shortest. */
typedef struct pv_task_variables {
  pv_var start, end;
  pv_var duration; /* of its mode's work, without pauses */
  pv_literal present;
  const pv_literal *modes; /* exactly one holds if it is present, and none if not */
} pv_task_variables;

/* A task in one of its modes; or, with -1, in whichever it has. */
typedef struct pv_user {
  int32_t task, mode;
} pv_user;

/* A Boolean that holds if both are present so, and `first` ends before `second` starts. */
typedef struct pv_order {
  pv_literal literal;
  pv_user first, second;
} pv_order;

/* The propagator of a resource, and who is behind each of its operations. */
typedef struct pv_posted_resource {
  int32_t propagator, resource;
  const pv_user *users;
} pv_posted_resource;

typedef struct pv_schedule {
  const pv_model *model;
  pv_task_variables *tasks;
  pv_var makespan, total_setup;
  bool orders_suffice; /* once modes and orders are fixed, every task can start as early as its bounds allow */
  PV_VECTOR(pv_order) orders;
  PV_VECTOR(pv_posted_resource) resources;
} pv_schedule;

/* Posts the model into a new space. The result is kept in `memory`, and serves for the space's clones too. Returns
 * false if the space's limits stopped it halfway. */
bool pv_lower_schedule(pv_schedule *schedule, const pv_model *model, pv_space *space, pv_memory *memory);

/* Whether it has tasks, and nothing but the makespan to mind. */
bool pv_is_plain_schedule(const pv_model *model);
/* Whether moving a task earlier never harms an objective. */
bool pv_earlier_is_no_worse(const pv_model *model);
/* Whether it has tasks, no variables, constraints or phases, and objectives that moving a task earlier never harms. */
bool pv_is_regular_schedule(const pv_model *model);
/* Whether total_shift() gets a bound of its own, which reads the orders on machines as differences. */
bool pv_bounds_shift(const pv_model *model);

/* Tells a search what to branch on. */
void pv_direct_schedule_search(const pv_schedule *schedule, pv_search *search);
void pv_aim_at_schedule(const pv_schedule *schedule, pv_search *search, const pv_solution *solution);
/* From a solved space. */
void pv_read_schedule(const pv_schedule *schedule, const pv_space *space, pv_solution *solution);

#endif

/* What the parts of lowering a schedule share. */
#ifndef PV_LOWERING_PLANNER_H
#define PV_LOWERING_PLANNER_H

#include "engine/model/lowering/schedule.h"
#include "engine/scheduling/cumulative/cumulative.h"

/* One mode's use of a resource. */
typedef struct pv_demand {
  pv_user user;
  int64_t amount; /* above 0 */
} pv_demand;

typedef PV_VECTOR(pv_demand) pv_demands;

typedef struct pv_planner {
  pv_schedule *schedule;
  const pv_model *model;
  pv_space *space;
  pv_memory *memory;    /* as lasting as the schedule */
  pv_demands *demands;  /* for each resource, by task and then mode; of a renewable one, only those with some length */
  uint64_t *successors; /* for each task, a bit for each that must start after its end; NULL in a large problem */
  int64_t *heads,
      *tails; /* for each task that is present, the least time before its start, and from its end to the makespan */
  pv_table orders;       /* from two users to the side of their order's Boolean */
  int64_t spare_pairs;   /* how many more may get a Boolean before search asks for it */
  bool shares_resources; /* some tasks can run together on one */
  PV_VECTOR(pv_var) setup_totals;
} pv_planner;

static inline void pv_post_either(pv_space *space, pv_literal one, pv_literal other) {
  pv_post_clause(space, (pv_literal[]){one, other}, 2);
}

/* tasks.c */
bool pv_lower_tasks(pv_planner *planner);
/* A variable that has values[m] in the task's mode m, and `otherwise` where it is absent. */
pv_var pv_by_mode(pv_space *space, const pv_task_variables *task, int32_t mode_count, const int64_t *values,
                  int64_t otherwise);
pv_machine_task pv_operation_of(const pv_planner *planner, pv_user user);
/* A literal that holds exactly where both do. */
pv_literal pv_both(pv_space *space, pv_literal one, pv_literal other);

/* precedences.c */
void pv_lower_precedences(pv_planner *planner);
bool pv_must_precede(const pv_planner *planner, int32_t first, int32_t second);

/* machines.c */
/* No two of the users overlap. With -1 for the resource, that follows from other constraints, and has no setups. */
void pv_lower_machine(pv_planner *planner, int32_t resource, const pv_user *users, int32_t count);

/* Likewise for two, with no machine, unless they have an order already. */
void pv_keep_apart(pv_planner *planner, pv_user one, pv_user other);
bool pv_has_order(const pv_planner *planner, pv_user one, pv_user other);

/* exclusions.c */
void pv_lower_exclusions(pv_planner *planner, const bool *is_shared);

/* resources.c */
bool pv_lower_resources(pv_planner *planner);
pv_claim pv_claim_of(pv_planner *planner, int32_t task, pv_var demand);
/* With -1 for the resource, it follows from other constraints. */
void pv_post_claims(pv_planner *planner, int32_t resource, const pv_claim *claims, const pv_user *users, int32_t count,
                    int64_t capacity);

/* surrogates.c. There is a makespan. */
void pv_lower_surrogate(pv_planner *planner);

/* loads.c */
void pv_bound_loads(pv_planner *planner);

#endif

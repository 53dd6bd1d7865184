/* What a plan adds to its problem: the time, what has happened, and what the planner has pinned. The last schedule is
 * the model's hint. */
#ifndef PV_PLANNING_SITUATION_H
#define PV_PLANNING_SITUATION_H

#include "engine/model/model.h"

typedef enum { PV_TASK_FREE, PV_TASK_PINNED, PV_TASK_BEGUN } pv_task_state;

/* A task that is pinned or has begun is present. */
typedef struct pv_standing {
  pv_task_state state;
  int32_t mode;  /* a pin may have -1 for any */
  int64_t start; /* a pin may have PV_NOT_GIVEN for any. One that has begun did so by `now` */
  int64_t end;   /* of one that is known to have finished; otherwise PV_NOT_GIVEN */
  int32_t place; /* in the plan's `tasks`, of which the model may leave out some that are past */
} pv_standing;

typedef struct pv_situation {
  int64_t now;
  pv_standing *tasks; /* one for each of the model's */
  int64_t *drawn;     /* for each resource, what the tasks that are left out drew on it as a budget; or NULL */
  /* What those tasks add to each measure, by pv_measure_index; for a measure that is a maximum, their greatest. For
   * total_setup() it is the setups between all tasks that have begun, left out or not. */
  int64_t settled[PV_MEASURE_COUNT];
} pv_situation;

/* Makes the model a plan's. Call it once the tasks, the precedences and the hint are there, and before any expression
 * is made. The situation lives in the model's memory. A task that is left out must have ended by `now`, must be named
 * in no expression and in no precedence with a task that has not begun, and must not be the last to have begun on a
 * resource with setups. */
void pv_situate(pv_model *model, const pv_situation *situation);

/* Of a task that has begun. */
static inline int64_t pv_end_of_fact(const pv_model *plan, int32_t task) {
  const pv_standing *standing = &plan->situation->tasks[task];
  return standing->start + plan->tasks.at[task].modes[standing->mode].duration;
}

/* What is left to decide, as a model with no situation and the same solutions. Its tasks begin with the plan's, and
 * those that follow stand for resources that are still in use. It shares the plan's expressions, and lives in `memory`:
 * it is never freed by itself. */
pv_model *pv_remainder_of(const pv_model *plan, pv_memory *memory);

#endif

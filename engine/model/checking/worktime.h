/* When a task that has begun is done, given the breaks that it may wait out. It shares no code with the propagators. */
#ifndef PV_CHECKING_WORKTIME_H
#define PV_CHECKING_WORKTIME_H

#include "engine/model/model.h"
#include "engine/support/table.h"

/* Remembers the breaks of each set of resources that it is asked about. Start with just `model` and `memory`. */
typedef struct pv_worktime {
  const pv_model *model;
  pv_memory *memory;
  pv_table known; /* from a union's number and one more resource to the number of the larger union */
  PV_VECTOR(struct pv_pauses) unions;
} pv_worktime;

/* The first of the resource's unavailable spans that meets the given one, or NULL. */
const pv_span *pv_break_within(const pv_resource *resource, pv_span span);

/* The earliest end for a start within 2^54 of 0. */
int64_t pv_end_of_work(pv_worktime *worktime, const pv_task *task, int32_t mode, int64_t start);
/* Fills in what a hint leaves out: the mode, which is the first that suits its times, and the start or the end.
 * Returns whether it is whole then. */
bool pv_complete_placement(pv_worktime *worktime, const pv_task *task, pv_placement *placement);

void pv_forget_worktime(pv_worktime *worktime);

#endif

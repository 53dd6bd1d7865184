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

/* The earliest end for a start, and the latest start for an end. Both take times within 2^54 of 0. */
int64_t pv_end_of_work(pv_worktime *worktime, const pv_task *task, int32_t mode, int64_t start);
int64_t pv_start_of_work(pv_worktime *worktime, const pv_task *task, int32_t mode, int64_t end);

void pv_forget_worktime(pv_worktime *worktime);

#endif

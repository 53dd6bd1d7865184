/* Breaks: the spans in which a task cannot work. */
#ifndef PV_SCHEDULING_CALENDAR_H
#define PV_SCHEDULING_CALENDAR_H

#include "engine/scheduling/disjunctive/disjunctive.h"
#include "engine/support/memory.h"
#include "engine/support/span.h"

/* The breaks are ascending, none empty and no two touching, and none begins before 0. */
typedef struct pv_calendar {
  const pv_span *breaks;
  const int64_t *lost; /* for each break, and one past the last, the length of all before it */
  int32_t count;
} pv_calendar;

/* The union of any spans, kept in `memory`. It sorts them in place. */
const pv_calendar *pv_make_calendar(pv_span *spans, int32_t count, pv_memory *memory);

/* How many breaks have ended by then. */
int32_t pv_breaks_over_by(const pv_calendar *calendar, int64_t time);
/* The earliest start from `time` on for so much work, which is more than none, in one piece. */
int64_t pv_earliest_fit(const pv_calendar *calendar, int64_t time, int64_t duration);
/* How much working time lies before `time`. */
int64_t pv_worked_by(const pv_calendar *calendar, int64_t time);
/* When the unit of working time with that many before it begins. */
int64_t pv_time_of_unit(const pv_calendar *calendar, int64_t unit);

/* If the operation is present, it meets no break; or, if it is pausable, it starts and ends in working time and has
 * exactly its duration of that. The calendar must outlive the space and its clones. */
void pv_post_calendar(pv_space *space, const pv_calendar *calendar, pv_machine_task operation, bool pausable);

#endif

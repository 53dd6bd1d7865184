/* What the parts of the cumulative propagator share. Tasks are numbered by falling demand. Direction 1 mirrors time. */
#ifndef PV_SCHEDULING_CUMULATIVE_TIMETABLE_H
#define PV_SCHEDULING_CUMULATIVE_TIMETABLE_H

#include "engine/scheduling/cumulative/profile.h"

#include <proviso/propagator.h>

/* The parameters: these for each task, and then the capacity. */
typedef struct pv_task_views {
  pv_var heads[2]; /* the start, and the negated end */
  pv_var duration, demand, presence;
} pv_task_views;

enum { PV_VIEWS_PER_TASK = sizeof(pv_task_views) / sizeof(pv_var) };

/* A task as the last run saw it. */
typedef struct pv_sighting {
  int64_t earliest, latest; /* start */
  int64_t duration, demand; /* the least; the demand is 0 unless it is present */
  int32_t number;           /* as given */
  bool listed;              /* only during a run */
} pv_sighting;

/* The data: this, a sighting and a compulsory part for each task, and the profile of those parts. None of it is
 * restored on backtracking. Each run brings it up to date, in whichever direction the bounds have moved. */
typedef struct pv_timetable {
  int32_t count;
  bool plain;             /* only starts and the capacity vary */
  bool settled;           /* every task, as sighted, fits the profile under `capacity` */
  int64_t capacity;       /* its maximum */
  int64_t energy_credit;  /* in runs */
  uint64_t creeping_runs; /* for pv_may_creep */
  pv_sighting sightings[];
} pv_timetable;

static inline const pv_task_views *pv_views_of(const pv_propagator *self) {
  return (const pv_task_views *)self->parameters;
}

static inline pv_var pv_capacity_of(const pv_propagator *self) {
  return self->parameters[self->count - 1];
}

static inline pv_part *pv_parts_of(pv_timetable *table) {
  return (pv_part *)(table->sightings + table->count);
}

static inline pv_profile *pv_profile_of(pv_timetable *table) {
  return (pv_profile *)(pv_parts_of(table) + table->count);
}

extern const pv_kind pv_timetable_kind;

/* reasons.c */

/* States that tasks other than `except` run all the way from `from` to `to` and demand more than `limit` between them.
 * Returns what they demand. */
int64_t pv_because_running(pv_space *space, const pv_propagator *self, int direction, int64_t from, int64_t to,
                           int32_t except, int64_t limit);
/* Likewise, that there is no room for task `blocked` there, or with -1 that the resource is overloaded. */
void pv_because_full(pv_space *space, const pv_propagator *self, int direction, int64_t from, int64_t to,
                     int32_t blocked);
/* For starting a task later, because it has no room from `from` on. That is before its earliest end. */
pv_reason pv_delay_reason(pv_space *space, const pv_propagator *self, int direction, int32_t task, int64_t from,
                          int64_t delayed);
void pv_explain_delay(pv_space *space, const pv_propagator *self, int64_t note, pv_literal needed);

/* chase.c */

/* Now and then in a propagation that creeps. That run calls the second after each delay past an obstacle at `time`. */
bool pv_is_chasing(pv_space *space, pv_timetable *table);
void pv_post_chase(pv_space *space, const pv_propagator *self, int direction, int32_t task, int64_t time);

/* varying.c: the rules for everything but starts and ends. Each returns false on failure. */

bool pv_bound_sizes(pv_space *space, const pv_propagator *self, int32_t task);
bool pv_bound_capacity(pv_space *space, const pv_propagator *self);

/* energy.c. The sightings and the profile are up to date. Returns false on failure. */
bool pv_check_energy(pv_space *space, const pv_propagator *self);

/* stream.c. The state is a uint64_t of its own. */

bool pv_suggest_precedence(pv_space *space, const pv_propagator *self, pv_suggestion *suggestion);
void pv_hear_precedence(pv_space *space, pv_propagator *self, const pv_suggestion *suggestion, int alternative);

#endif

/* A space, part by part, and the one step that all narrowing ends in. */
#ifndef PV_KERNEL_SPACE_H
#define PV_KERNEL_SPACE_H

#include "engine/kernel/activity.h"
#include "engine/kernel/clauses.h"
#include "engine/kernel/differences.h"
#include "engine/kernel/learning.h"
#include "engine/kernel/reasons.h"
#include "engine/kernel/scheduler.h"
#include "engine/kernel/store.h"
#include "engine/kernel/trail.h"
#include "engine/kernel/verify.h"

/* Why a branch was failed though it may hold solutions. */
enum { PV_LOST_TO_DEPTH = 1, PV_LOST_TO_OVERFLOW = 2, PV_LOST_TO_WAITING = 4, PV_LOST_TO_ASSUMPTION = 8 };

/* A suggestion with no more slack than this distributes a choice. The most recent choice has the least. */
#define PV_CHOICE_SLACK (-1e12)

struct pv_space {
  pv_space_head head;
  bool learning, failed;
  bool has_choices;      /* one has been posted, at any time */
  bool is_approximate;   /* likewise for a variable of such a system */
  bool probing;          /* the innermost guard is asked without search, so it may as well stay unknown */
  unsigned lost;         /* PV_LOST_TO_ flags, which backtracking keeps. With any, a failure proves nothing */
  atomic_uint *all_lost; /* optional: gathers those flags from the space and its clones */
  pv_store store;
  pv_trail trail;
  pv_reasons reasons;
  pv_scheduler scheduler;
  pv_clauses clauses;
  pv_differences differences;
  pv_activity activity;
  pv_analysis analysis;
  pv_audit audit;
  pv_memory memory;
  pv_budget budget;
};

/* A space whose memory is charged to `parent`, or NULL. */
pv_space *pv_space_new_in(pv_budget *parent, bool learning);

static inline int32_t pv_level_of(const pv_space *space) {
  return space->trail.levels.count;
}

static inline int32_t pv_variable_count(const pv_space *space) {
  return space->store.variables.count;
}

static inline int32_t pv_traits(const pv_space *space, int32_t side) {
  return space->store.sides.at[side].traits;
}

/* Whether its last propagation was cut short by a limit. */
static inline bool pv_was_interrupted(const pv_space *space) {
  return space->scheduler.creep_span != 0;
}

/* Fails the branch for a cause that proves nothing, which is a PV_LOST_TO_ flag. */
void pv_give_up(pv_space *space, unsigned lost);

/* Fails the space, keeping the first cause. Returns false. */
bool pv_record_conflict(pv_space *space, pv_literal literal, pv_reason reason, int32_t owner);

/* Lowers a side's bound, which is above `bound`. The bound may land on a hole until the event is followed. */
static inline bool pv_lower_bound(pv_space *space, int32_t side, int64_t bound, pv_reason reason, int32_t owner) {
  int64_t *bounds = space->head.bounds;
  if (__builtin_expect(bound < -bounds[side ^ 1], 0))
    return pv_record_conflict(space, (pv_literal){side, bound}, reason, owner);
  pv_trail *trail = &space->trail;
  int32_t *latest = &space->store.latest[side];
  PV_PUSH(&space->memory, trail->events,
          (pv_event){bound, bounds[side], reason, side, *latest, trail->levels.count, owner});
  *latest = trail->events.count - 1;
  bounds[side] = bound;
  return true;
}

/* The kernel's own narrowing. */
static inline bool pv_imply(pv_space *space, pv_literal literal, pv_reason reason) {
  return pv_holds(space, literal) || pv_lower_bound(space, literal.index, literal.bound, reason, PV_NOBODY);
}

/* The event that made a literal hold, or -1 if it has held all along. */
static inline int32_t pv_cause(const pv_space *space, pv_literal literal) {
  int32_t event = space->store.latest[literal.index];
  while (event >= 0 && space->trail.events.at[event].old <= literal.bound)
    event = space->trail.events.at[event].previous;
  return event;
}

#endif

/* A project that is small enough for a set of its tasks to be one word, as the sweep sees it. */
#ifndef PV_SCHEDULING_PROJECT_MINIATURE_H
#define PV_SCHEDULING_PROJECT_MINIATURE_H

#include "engine/scheduling/cumulative/surrogate.h"
#include "engine/scheduling/project/project.h"

enum { PV_MOST_SWEPT = 64, PV_SCALES = 8 };

/* Two banks side by side. */
typedef unsigned __int128 pv_room;

typedef struct pv_small_mode {
  pv_room need;
  uint64_t extra; /* what it draws on each budget beyond its task's least, packed as in a bank */
  int32_t task, duration;
  int32_t method; /* the project's */
  /* On each scale, its weight, and how much it adds to the debt when it is placed. */
  int64_t weights[PV_SCALES], debts[PV_SCALES];
} pv_small_mode;

typedef struct pv_small_task {
  uint64_t predecessors, followers; /* direct, and at any distance */
  int32_t original;
  int32_t first_mode, end_mode;
  int32_t release, deadline;
  int32_t longest_lag; /* to a successor */
  int32_t tail;        /* the least time from its end to the makespan */
} pv_small_task;

/* Tasks are numbered after their predecessors, and modes by their tasks. */
typedef struct pv_miniature {
  const pv_project *project;
  int32_t count, mode_count;
  pv_room idle, guards;
  uint64_t slack, slack_guards; /* what the budgets have beyond the least draws */
  pv_small_task tasks[PV_MOST_SWEPT];
  pv_small_mode modes[PV_MOST_WEIGHED];
  int32_t numbers[PV_MOST_SWEPT]; /* of the project's tasks */
  /* A scale is a surrogate resource. Its debt is no more than the work that the tasks still to be placed will do on it,
   * in any modes that the budgets allow. These are the debts at first. */
  int64_t debts[PV_SCALES];
} pv_miniature;

/* Fills in a zeroed miniature, but for its scales. Returns false if the project is too large, or its budgets too small
 * for even the least draws. */
bool pv_make_miniature(pv_miniature *small, const pv_project *project);
/* Whether at most so many sets of tasks are closed under predecessors. It takes a few nanoseconds for each. */
bool pv_has_few_cuts(const pv_miniature *small, int64_t most);
/* scales.c. Sets one scale, before any sweep, in a few milliseconds at most. Returns the work that it took. */
int64_t pv_choose_scale(pv_miniature *small, int scale, pv_memory *memory);

/* What the mode draws on the budget. */
int64_t pv_drawn(const pv_method *method, int32_t budget);

static inline bool pv_has_room(const pv_miniature *small, pv_room room, pv_room need) {
  return ((room - need) & small->guards) == small->guards;
}

static inline bool pv_affords(const pv_miniature *small, uint64_t slack, uint64_t extra) {
  return ((slack - extra) & small->slack_guards) == small->slack_guards;
}

#endif

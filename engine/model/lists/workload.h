/* A model's tasks and resources, laid out for placing one task after another. */
#ifndef PV_LISTS_WORKLOAD_H
#define PV_LISTS_WORKLOAD_H

#include "engine/model/model.h"
#include "engine/scheduling/calendar/calendar.h"

enum { PV_ABSENT = -1 };

/* A mode that fits its resources, or absence. */
typedef struct pv_alternative {
  int64_t duration;
  const pv_use *uses; /* those that count: machines, then shared resources, then budgets */
  int32_t machines_end, shared_end, use_count;
  int32_t mode;     /* or PV_ABSENT */
  int32_t calendar; /* 0 is the one without breaks */
} pv_alternative;

/* If both are present, a point of `to` comes at least `lag` after a point of `from`. */
typedef struct pv_arc {
  int64_t lag;
  int32_t from, to;
  bool from_start, to_end;
} pv_arc;

/* A task, as placing sees it. */
typedef struct pv_chore {
  int64_t release, deadline;
  int64_t due, weight; /* PV_UNLIMITED if it is never due */
  int32_t family;
  int32_t first_option, first_in, first_out; /* each ends where the next chore's begin */
  bool pausable;
} pv_chore;

typedef struct pv_workload {
  const pv_model *model;
  int32_t count;
  pv_chore *chores; /* one for each task, and one more */
  PV_VECTOR(pv_alternative) options;
  PV_VECTOR(const pv_calendar *) calendars;
  pv_arc *in, *out;        /* the arcs that a list follows, by `to` and by `from`. They form no circle */
  PV_VECTOR(pv_arc) loose; /* the rest, such as maximal lags: placing a task does not heed them */
  int32_t *order;          /* a list that follows the arcs */
  const int64_t **setups;  /* for each resource a matrix by family, or NULL if it has none or that would be large */
  int32_t family_count;
} pv_workload;

/* Returns false if a task has no option. */
bool pv_open_workload(pv_workload *load, const pv_model *model, pv_memory *memory);

static inline int64_t pv_setup_between(const pv_workload *load, int32_t resource, int32_t from, int32_t to) {
  if (load->setups[resource])
    return load->setups[resource][from * load->family_count + to];
  const pv_resource *described = &load->model->resources.at[resource];
  return described->setup_count > 0 ? pv_setup_time(described, from, to) : 0;
}

/* The earliest span for the task from `start` on, as far as breaks go. */
pv_span pv_fit_breaks(const pv_workload *load, int32_t task, const pv_alternative *option, int64_t start);
/* The earliest start that lets it end no sooner than `end`. */
int64_t pv_start_to_reach(const pv_workload *load, int32_t task, const pv_alternative *option, int64_t end);

/* A task's place. An absent one has 0 for its times. */
typedef struct pv_booking {
  int64_t start, end;
  int64_t setup; /* before it, on all its machines */
  int32_t option;
  bool present;
} pv_booking;

/* By how much the loose arc is broken, or 0. */
int64_t pv_arc_excess(const pv_arc *arc, const pv_booking *slots);
void pv_solution_from_slots(const pv_workload *load, const pv_booking *slots, pv_solution *solution);
/* The solution is valid. Setups are left at 0. */
void pv_slots_from_solution(const pv_workload *load, const pv_solution *solution, pv_booking *slots);

#endif

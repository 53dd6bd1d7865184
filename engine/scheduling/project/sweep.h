/* An exact search for a small project, which places its tasks in the order of their starts. */
#ifndef PV_SCHEDULING_PROJECT_SWEEP_H
#define PV_SCHEDULING_PROJECT_SWEEP_H

#include "engine/scheduling/project/archive.h"

typedef struct pv_sweep {
  const pv_miniature *small;
  pv_archive archive;
  struct pv_stage *stages; /* one for each number of placed tasks */
  int32_t depth;           /* -1 once it has run out */
  pv_ending placements[PV_MOST_SWEPT];
  int64_t to_beat; /* a makespan, which the caller may lower at any time */
  int64_t work, nodes;
} pv_sweep;

typedef enum {
  PV_SWEEP_PAUSED,
  PV_SWEEP_FOUND,    /* a better schedule, whose makespan is now `to_beat` */
  PV_SWEEP_EXHAUSTED /* no schedule beats that */
} pv_sweep_outcome;

/* Its archive keeps to about `most_bytes`. */
void pv_open_sweep(pv_sweep *sweep, const pv_miniature *small, size_t most_bytes, pv_memory *memory);
/* A schedule that it finds goes into the methods, starts and cost of the plan. */
pv_sweep_outcome pv_run_sweep(pv_sweep *sweep, int64_t work_limit, pv_project_plan *plan);

#endif

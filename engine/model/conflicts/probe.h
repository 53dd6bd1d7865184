/* One question of the search for a conflict: can these rules hold? */
#ifndef PV_CONFLICTS_PROBE_H
#define PV_CONFLICTS_PROBE_H

#include "engine/model/conflicts/rules.h"
#include "engine/model/lowering/problem.h"
#include "engine/model/solver.h"

typedef enum {
  PV_PROBE_RUNNING,
  PV_PROBE_INFEASIBLE, /* by a proof */
  PV_PROBE_FEASIBLE,   /* by a solution that the checker has passed */
  PV_PROBE_TIRED,      /* more effort may tell */
  PV_PROBE_UNKNOWABLE  /* no effort will */
} pv_probe_outcome;

typedef struct pv_effort {
  int64_t failures; /* 0 for propagation alone, which never finds a solution */
  double seconds;   /* of work */
} pv_effort;

/* Start with just `memory`'s budget and `cancelled`. */
typedef struct pv_probe {
  pv_memory memory;
  const atomic_bool *cancelled;
  bool is_running;
  pv_effort effort;
  double deadline, seconds_left;
  pv_model copy;
  pv_model *restricted;
  pv_solver *solver;
  bool defers;     /* the solver has a stricter model, in which tasks that can wait do */
  pv_space *space; /* instead of a solver, for propagation alone */
  pv_problem problem;
  atomic_uint lost; /* the space's PV_LOST_TO_ flags */
} pv_probe;

/* These two may unwind. After either has given an outcome or unwound, call pv_end_probe. */
pv_probe_outcome pv_begin_probe(pv_probe *probe, const pv_model *model, pv_rules rules, pv_effort effort,
                                double deadline);
pv_probe_outcome pv_step_probe(pv_probe *probe, double until);
void pv_end_probe(pv_probe *probe);

#endif

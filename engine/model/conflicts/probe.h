/* One question of the search for a conflict: can these rules hold? */
#ifndef PV_CONFLICTS_PROBE_H
#define PV_CONFLICTS_PROBE_H

#include "engine/model/conflicts/rules.h"
#include "engine/model/solver.h"

typedef enum {
  PV_PROBE_RUNNING,
  PV_PROBE_INFEASIBLE, /* by a proof */
  PV_PROBE_FEASIBLE,   /* by a solution that the checker has passed */
  PV_PROBE_TIRED,      /* more effort may tell */
  PV_PROBE_UNKNOWABLE  /* no effort will */
} pv_probe_outcome;

typedef struct pv_effort {
  int64_t failures;
  double seconds; /* of work */
} pv_effort;

/* Start with just `memory`'s budget and `cancelled`. */
typedef struct pv_probe {
  pv_memory memory;
  const atomic_bool *cancelled;
  pv_model copy;
  pv_solver *solver;
  double seconds_left;
} pv_probe;

/* These two may unwind. After either has given an outcome or unwound, call pv_end_probe. */
pv_probe_outcome pv_begin_probe(pv_probe *probe, const pv_model *model, pv_rules rules, pv_effort effort,
                                double deadline);
pv_probe_outcome pv_step_probe(pv_probe *probe, double until);
void pv_end_probe(pv_probe *probe);

#endif

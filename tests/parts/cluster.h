/* A hub, the parts of its search and their store, in one thread. Chance decides who acts next, and what goes wrong. */
#ifndef PV_TESTS_PARTS_CLUSTER_H
#define PV_TESTS_PARTS_CLUSTER_H

#include "engine/support/random.h"
#include "protocol/parts.h"

enum { MOST_PARTS = 5 };

typedef struct stored_part {
  pv_slice constraints, bound;
  pv_model *model;
  pv_part *part; /* NULL while nobody holds it */
} stored_part;

/* Set the first members and zero the rest. */
typedef struct cluster {
  pv_model *(*read)(const void *problem);
  const void *problem;
  /* Optional: judges each event of the hub. */
  void (*watch)(void *context, const pv_model *model, const pv_report *report);
  void *context;
  pv_random random;
  int32_t mishaps; /* so many times at most, a part is killed, the hub is resumed, or findings are stored twice */
  int32_t most_splits;

  pv_model *model;
  pv_solver *hub;
  pv_budget budget;
  pv_memory memory;
  stored_part parts[MOST_PARTS];
  int32_t part_count;
  pv_text findings, best;
  size_t heard;
  PV_VECTOR(pv_slice) solution_events;
  bool is_done;
  int64_t splits, kills, resumptions;
  int64_t lessons;                         /* splits that have passed on a clause */
  int64_t solutions_found, failures_found; /* by the findings */
} cluster;

/* Returns the hub's result, which lasts until end_cluster. */
const pv_result *run_cluster(cluster *nodes);
/* Asserts that no memory is still charged. */
void end_cluster(cluster *nodes);

pv_slice slice_of(const pv_text *text);
/* One that is ready to be divided at any time, and whose work comes in small steps. */
pv_part *eager_part(pv_model *model, pv_slice constraints, int64_t number, pv_budget *budget);

#endif

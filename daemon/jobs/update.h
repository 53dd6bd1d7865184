/* What a run has found since it last said so, already as JSON. A worker writes it, and the loop reads it. */
#ifndef PV_DAEMON_JOBS_UPDATE_H
#define PV_DAEMON_JOBS_UPDATE_H

#include "daemon/store/store.h"
#include "engine/model/solver.h"

/* What a run's owner wants in its updates. */
typedef enum {
  RUN_EVENTS,
  RUN_RESULT, /* only that, in the last */
  RUN_STORED, /* the events, and in each what the store keeps of a job */
  RUN_PLANNED /* or of a plan's revision, which has no checkpoint */
} run_output;

static inline bool output_is_stored(run_output output) {
  return output == RUN_STORED || output == RUN_PLANNED;
}

/* A blob is NULL where it was not asked for or has not changed. A run's last update may have none: if it had no memory,
 * never started, or was suspended with nothing to say. */
typedef struct run_update {
  job_state state;
  int64_t last_seq;
  blob *events, *result, *summary, *solution, *checkpoint;
  const char *error;   /* with JOB_FAILED */
  bool has_progressed; /* far enough, since it was resumed, to be clear of suspicion */
} run_update;

size_t update_event_bytes(const run_update *self);
void update_clear(run_update *self);
/* Moves all that `earlier` says into `later`, or returns false and leaves both as they were. */
bool update_absorb(run_update *later, run_update *earlier);

typedef struct update_writer {
  run_output output;
  const pv_model *model;
  int64_t solution_count; /* when a solution was last written */
  run_update update;
} update_writer;

/* These may unwind. */
void update_write_event(update_writer *self, const pv_report *report);
/* What a job needs to go on from here. */
void update_write_standing(update_writer *self, const pv_solver *solver);
void update_write_end(update_writer *self, const pv_result *result);

#endif

/* A job that outlives its solvers, as it would in a store. */
#ifndef PV_TESTS_RESUMPTION_LIVES_H
#define PV_TESTS_RESUMPTION_LIVES_H

#include "protocol/resumption.h"
#include "tests/strategies/run.h"

typedef struct stored_job {
  pv_model *model; /* whose memory holds the texts */
  run life;
  pv_budget budget;
  PV_VECTOR(pv_slice) solution_events;
  pv_report_type last;
  bool is_fresh; /* it has taken no step since it was resumed */
  int64_t lives, last_suggestion;
  double seconds;
} stored_job;

/* With a thread to assist it for each further one that the model asks for. */
void start_job(stored_job *job, pv_model *model);
/* NULL if it waits. It asserts that the clock, the ids and the first event of each life are right. */
const pv_report *next_event(stored_job *job);
const pv_result *run_to(stored_job *job, pv_report_type type);
/* Replaces the solver with a resumed one, and asserts that its checkpoint and its result are the same. */
void crash(stored_job *job);
/* Frees the model too. */
void end_job(stored_job *job);

pv_slice slice_of(const char *text);
const char *checkpoint_of(stored_job *job);
/* Empty if it has none. */
const char *solution_of(stored_job *job);

#endif

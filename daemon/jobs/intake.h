/* Turns a request's body into a problem that is ready to run, off the loop and within the daemon's limits. */
#ifndef PV_DAEMON_JOBS_INTAKE_H
#define PV_DAEMON_JOBS_INTAKE_H

#include "daemon/jobs/service.h"
#include "engine/model/solver.h"
#include "protocol/problem.h"

/* A model, and the budget of all that is done with it. */
typedef struct problem {
  pv_budget budget;
  lane_rank rank;
  job_id job;            /* empty for a solve that is not stored */
  size_t document_bytes; /* which the budget pays for until the store has them */
  pv_model *model;
  bool is_repeated;      /* its solve begins again, after a restart */
  pv_checkpoint earlier; /* if so, what it had found, unless its count of solutions is 0 */
  pv_solution earlier_solution;
} problem;

/* On any thread. */
void problem_forget_document(problem *subject);
void problem_free(problem *subject);

typedef struct intake {
  /* Given by the caller. */
  service *service;
  account *owner;
  blob *body;               /* taken over */
  pv_problem_source source; /* the format and settings only */
  bool to_store;
  job_id accepted_as; /* if it is a stored job, which the limits on new problems no longer bind */
  /* Instead of pv_read_problem, if it is not NULL. It may fill in more of the problem. */
  pv_model *(*make_model)(void *context, const pv_problem_source *source, pv_error *error);
  bool is_large; /* whatever its body */
  void (*done)(void *context);
  void *context;
  /* The outcome: a problem, or an error. */
  problem *problem;
  pv_error error;
  /* With `to_store`: the problem as JSON, and the name and empty results of its job. */
  blob *document;
  uint64_t fingerprint;
  job_record job;

  lane lane;
  message message;
} intake;

/* Takes a place in the queue, which intake_clear gives up unless a run has taken it over with the problem. */
void intake_start(intake *self);
void intake_clear(intake *self);

#endif

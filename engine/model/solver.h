/* Solves a model in steps, each of which ends in an event or at a time that the caller sets. It starts no thread and
 * holds none between steps, which any thread may take, one at a time. */
#ifndef PV_MODEL_SOLVER_H
#define PV_MODEL_SOLVER_H

#include "engine/model/check.h"
#include "engine/model/model.h"

typedef struct pv_solver pv_solver;

typedef enum { PV_STATUS_UNKNOWN, PV_STATUS_FEASIBLE, PV_STATUS_OPTIMAL, PV_STATUS_INFEASIBLE } pv_status;

typedef struct pv_result {
  pv_status status;
  bool complete;
  const char *stopped_by; /* NULL, "cancel", or the name of an option */
  const char *error;      /* not NULL if the solver itself failed, as when the checker refused its solution */
  pv_score objective, bound;
  int64_t solution_count;
  const pv_solution *solution; /* the best or latest, or NULL */
  struct {
    double seconds;
    int64_t nodes, failures, propagations, memory_bytes;
  } statistics;
} pv_result;

/* A branching suggestion, in the problem's own words. */
typedef struct pv_advice {
  int64_t id;
  const char *source;   /* the kind of propagator, or "search" */
  const char *resource; /* an id, or NULL */
  const char *reason;
  const char *const *alternatives; /* constraints as text, best first */
  int32_t alternative_count;
} pv_advice;

typedef struct pv_problem_size {
  int64_t tasks, resources, variables, constraints; /* as the problem states them */
} pv_problem_size;

typedef enum {
  PV_REPORT_STARTED,
  PV_REPORT_SOLUTION,
  PV_REPORT_BOUND,
  PV_REPORT_SUGGESTION,
  PV_REPORT_PROGRESS,
  PV_REPORT_DONE
} pv_report_type;

/* One event of a solve. It is valid until the next step. */
typedef struct pv_report {
  pv_report_type type;
  const pv_result *result; /* so far; its statistics give the event's time */
  pv_problem_size size;    /* PV_REPORT_STARTED */
  pv_advice suggestion;    /* PV_REPORT_SUGGESTION */
} pv_report;

/* Cheap: the work, and the clock of `time_limit`, begin with the first step. The model, whose options apply, must
 * outlive the solver. Its memory is charged to `budget` too, which may be NULL. Returns NULL without memory. */
pv_solver *pv_solver_new(const pv_model *model, pv_budget *budget);
void pv_solver_free(pv_solver *solver);

/* Works until the next event, or returns NULL soon after pv_now() passes `until`. The first event is
 * PV_REPORT_STARTED and the last PV_REPORT_DONE, which further steps repeat. */
const pv_report *pv_solver_step(pv_solver *solver, double until);

/* Makes the solve end promptly with its best result. Safe from any thread and from a signal handler. */
void pv_solver_cancel(pv_solver *solver);

/* The result so far. Call it between steps. */
const pv_result *pv_solver_result(const pv_solver *solver);

#endif

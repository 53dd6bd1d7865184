/* Solves a model in steps, each of which ends in an event or at a time that the caller sets. It starts no thread and
 * holds none between steps, which any thread may take, one at a time. */
#ifndef PV_MODEL_SOLVER_H
#define PV_MODEL_SOLVER_H

#include "engine/model/check.h"
#include "engine/model/model.h"

typedef struct pv_solver pv_solver;

typedef enum { PV_STATUS_UNKNOWN, PV_STATUS_FEASIBLE, PV_STATUS_OPTIMAL, PV_STATUS_INFEASIBLE } pv_status;

typedef struct pv_statistics {
  double seconds;
  int64_t nodes, failures, propagations, memory_bytes;
} pv_statistics;

typedef struct pv_culprit {
  const char *pointer; /* into the problem's document; a pin's is /pins/ID */
  const char *name;    /* NULL for a constraint that has none */
  const char *description;
} pv_culprit;

/* Rules of a problem that cannot all hold. There are none if its background alone has no solution. */
typedef struct pv_explanation {
  const pv_culprit *members;
  int32_t count;
  bool is_minimal; /* without any one of them, the others can hold */
  const char *sentence;
} pv_explanation;

typedef struct pv_result {
  pv_status status;
  bool complete;
  const char *stopped_by; /* NULL, "cancel", or the name of an option */
  const char *error;      /* not NULL if the solver itself failed, as when the checker refused its solution */
  pv_score objective, bound;
  int64_t solution_count;
  const pv_solution *solution;    /* the best or latest, or NULL */
  const pv_explanation *conflict; /* of an infeasible problem under `explain`, at the end; otherwise NULL */
  pv_statistics statistics;
} pv_result;

/* A branching suggestion, in the problem's own words. */
typedef struct pv_advice {
  int64_t id;
  const char *source;   /* the kind of propagator, or "search" */
  const char *resource; /* an id, or NULL */
  const char *reason;
  const char *const *alternatives; /* constraints, best first: as text, or as JSON where one begins with '{' */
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
  PV_REPORT_WAITING,
  PV_REPORT_DONE
} pv_report_type;

/* One event of a solve. It is valid until the next step, and the text of a guided suggestion until it is answered. */
typedef struct pv_report {
  pv_report_type type;
  const pv_result *result; /* so far; its statistics give the event's time */
  pv_problem_size size;    /* PV_REPORT_STARTED */
  const char *waiting_for; /* PV_REPORT_WAITING: "next" or "decision" */
  pv_advice suggestion;    /* PV_REPORT_SUGGESTION */
} pv_report;

/* Cheap: the work, and the clock of `time_limit`, begin with the first step. The model, whose options apply, must
 * outlive the solver. Its memory is charged to `budget` too, which may be NULL. Returns NULL without memory. */
pv_solver *pv_solver_new(const pv_model *model, pv_budget *budget);
void pv_solver_free(pv_solver *solver);

/* Works until the next event, or returns NULL soon after pv_now() passes `until`. The first event is
 * PV_REPORT_STARTED and the last PV_REPORT_DONE, which further steps repeat. */
const pv_report *pv_solver_step(pv_solver *solver, double until);

/* Lends the calling thread to a solve whose `threads` option is above 1, until about `until`. Up to `threads` - 1 such
 * calls may run beside a step, and none need be made. None may be running when the solver is freed. */
typedef enum {
  PV_ASSIST_AGAIN,
  PV_ASSIST_LATER, /* there is nothing for it until further steps have been taken */
  PV_ASSIST_NEVER
} pv_assistance;
pv_assistance pv_solver_assist(pv_solver *solver, double until);

/* After PV_REPORT_WAITING its clock stands still, and steps return NULL at once, until it is answered or cancelled.
 * Call this and the next three between steps. */
bool pv_solver_is_waiting(const pv_solver *solver);
/* Allows an `on_demand` solve so many more solutions. It need not be waiting yet. */
void pv_solver_allow(pv_solver *solver, int64_t count);

typedef struct pv_decision {
  enum { PV_DECIDE_ALTERNATIVE, PV_DECIDE_CONSTRAINT, PV_DECIDE_AUTO } kind;
  int64_t suggestion; /* its id; PV_DECIDE_AUTO needs none */
  int64_t alternative;
  const pv_expression *constraint; /* a Boolean in the model's scope, which must outlive the solver */
} pv_decision;

typedef enum { PV_DECISION_TAKEN, PV_DECISION_STALE, PV_DECISION_NO_SUCH_ALTERNATIVE } pv_decision_outcome;

/* Answers a guided solve. It only notes the decision, which the next step carries out. */
pv_decision_outcome pv_solver_decide(pv_solver *solver, pv_decision decision);
/* Takes time that the solve spent waiting for a slow reader off its clock. */
void pv_solver_excuse(pv_solver *solver, double seconds);

/* After the first step of a solve that is not a plan's, and between steps: a solution from elsewhere, which is dropped
 * if it is wrong or no better. It may unwind, and then no further step may be taken. */
void pv_solver_offer(pv_solver *solver, const pv_solution *solution);

/* When its time will be up, by pv_now(); INFINITY while its clock stands still. Call it between steps. */
double pv_solver_deadline(const pv_solver *solver);

/* Makes the solve end promptly with its best result. Safe from any thread and from a signal handler. */
void pv_solver_cancel(pv_solver *solver);

/* For a solver on one thread that is part of a larger solve, before its first step: that flag takes the place of
 * pv_solver_cancel. */
void pv_solver_obey(pv_solver *solver, const atomic_bool *cancelled);

/* The result so far. Call it between steps. */
const pv_result *pv_solver_result(const pv_solver *solver);

/* Under `improve`, the latest solution whose number is a power of two. Meeting it again shows that the order goes in a
 * circle, however often the solve was resumed on the way (Brent, 1980). */
typedef struct pv_landmark {
  int64_t number, hash;
} pv_landmark;

/* With the result's solution, what another solver of the same model needs to go on from the events so far. */
typedef struct pv_checkpoint {
  pv_statistics statistics;
  double stalled; /* seconds toward `stall_limit` */
  int64_t solution_count;
  pv_score objective, bound;
  int64_t suggestions; /* the last id given */
  int64_t allowance;   /* under `on_demand` */
  bool unguided;
  pv_landmark landmark;
} pv_checkpoint;

/* Call it between steps. */
pv_checkpoint pv_solver_checkpoint(const pv_solver *solver);
/* Before the first step, whose event is then PV_REPORT_PROGRESS. It trusts the solution, which is whole, or NULL if
 * there was none. Returns false without memory. */
bool pv_solver_resume(pv_solver *solver, const pv_checkpoint *checkpoint, const pv_solution *solution);
/* After that, tells an enumeration of a solution that it must not give again. Only the reported values are read.
 * Without memory for it, the solve will end at once. */
void pv_solver_exclude(pv_solver *solver, const pv_solution *solution);

#endif

/* A solver's insides, which its steps, its client's answers and its assistants share. */
#ifndef PV_SOLVING_STATE_H
#define PV_SOLVING_STATE_H

#include "engine/model/conflicts/explainer.h"
#include "engine/model/planning/replanner.h"
#include "engine/model/solving/opening.h"
#include "engine/model/solving/tidying.h"

typedef enum { PV_SOLVE_NEW, PV_SOLVE_PREPARING, PV_SOLVE_OPENING, PV_SOLVE_WORKING, PV_SOLVE_FINISHED } pv_solve_stage;

/* Assistants touch only the model, the budget, the board, the team and what is atomic. */
struct pv_solver {
  const pv_model *model;
  pv_budget budget;
  pv_replanner *replanner;   /* of a plan's model: it does all the work, and the rest here is unused */
  pv_memory memory;          /* for the whole solve */
  pv_memory recalled_memory; /* which memory_limit_mb does not count, since an unbroken solve would not need it */
  pv_memory passing;         /* for one step */
  atomic_bool cancelled;
  const atomic_bool *stop; /* that flag, unless it obeys another */
  _Atomic pv_solve_stage stage;
  double began, until, next_progress; /* `began` moves on by the time that does not count */
  double stepped_at;                  /* when the last step ended */
  pv_board board;
  pv_team team;
  pv_opening opening;
  pv_tidier tidier;
  pv_explainer *explainer; /* once the search has finished with no solution */
  pv_solution shown;
  pv_score reported_bound;
  int64_t taken; /* of the solutions that the board has found, how many have been reported or replaced */
  int64_t suggestions;
  pv_result result;
  pv_report report;
  bool has_report;

  atomic_int_fast64_t allowance; /* how many more solutions it may report */
  bool asks;                     /* its latest suggestion awaits a decision */
  const char *waiting_for;       /* as reported, until it is answered */
  bool clock_stands;

  bool is_resumed;
  pv_memory inherited; /* for `shown` then. It has no budget, so that no limit can lose the result */
  double stalled;      /* at the end of the last step, if there is a `stall_limit` */
  double grace;        /* how much longer the clock may stand while an enumeration finds its old solutions again */
  double graced_at;
  pv_landmark landmark;

  /* See hub.h. */
  bool is_hub;
  bool has_gap;        /* some solutions may be in no part, open or proved */
  pv_statistics heard; /* of the parts' work */

  atomic_int assistants; /* threads that may be touching the team */
  atomic_bool recalled;  /* they are to stop at once, which spoils the agents that they hold */
};

/* Opens the board and the team, unless it has. It may unwind. */
void pv_prepare_solver(pv_solver *solver);
/* Returns once no assistant touches the team. None does again until `recalled` is cleared. */
void pv_recall_assistants(pv_solver *solver);

/* `solution` may be NULL. */
pv_result pv_result_at(const pv_checkpoint *checkpoint, const pv_solution *solution);
/* Gives the new board of a resumed solver what the checkpoint knew. It may unwind. */
void pv_restore_board(pv_solver *solver);
/* Takes the time since the last call off the clock, as far as `grace` lasts. */
void pv_spend_grace(pv_solver *solver, double now);

#endif

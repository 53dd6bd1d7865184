/* What the agents of one solve share: the best solution, the bound, and the solutions that await their report. Any
 * thread may call these. Scores here are as in a result: a maximised objective is not negated. */
#ifndef PV_SOLVING_BOARD_H
#define PV_SOLVING_BOARD_H

#include "engine/model/solver.h"
#include "engine/support/fingerprints.h"
#include "engine/support/table.h"

#include <pthread.h>

enum { PV_LONGEST_FAULT = 512 };

typedef struct pv_board {
  const pv_model *model;
  pthread_mutex_t lock;
  pv_memory memory;
  /* A ring. An optimisation has one place, which a better solution takes over. */
  pv_solution *queue;
  int32_t capacity, room, first, waiting;
  atomic_int_fast64_t found; /* solutions accepted so far */
  int64_t wanted;            /* without objectives, it accepts no more than so many */
  atomic_bool left_out;      /* it has turned one away for that reason */
  bool is_checked_later;     /* by a hub, so that a solution which is not to be scored need not be here */
  pv_solution previous;      /* under `improve`, what the next must improve on, if `wanted` is above 1 */
  pv_score objective, bound;
  double improved_at;
  pv_table seen; /* from a hash of the reported values to 1 + their place in `seen_values` */
  PV_VECTOR(int64_t) seen_values;
  pv_fingerprints earlier;      /* of the outputs that were reported before the solve was resumed */
  char fault[PV_LONGEST_FAULT]; /* why the solver itself failed, or empty */
} pv_board;

/* Call pv_board_close even if this unwinds. */
void pv_board_open(pv_board *board, const pv_model *model, pv_budget *budget, int32_t threads);
void pv_board_close(pv_board *board);
/* Before any agent works: takes up a result that has been reported, and was last improved so many seconds ago. */
void pv_board_restore(pv_board *board, const pv_result *result, double stalled);

pv_fingerprint pv_output_fingerprint(const pv_model *model, const pv_solution *solution);
/* Whether every one of `earlier` has been submitted again. */
bool pv_board_has_caught_up(pv_board *board);

pv_solution pv_new_solution(const pv_model *model, pv_memory *memory);
void pv_copy_solution(const pv_model *model, pv_solution *to, const pv_solution *from);

typedef enum {
  PV_SUBMIT_PLAIN,
  PV_SUBMIT_MAY_REPEAT,  /* it is dropped if an earlier one that was submitted so has the same output */
  PV_SUBMIT_MAY_BE_WRONG /* likewise; and it is only a hint, so it is dropped if the checker refuses it */
} pv_submission;

/* Checks a solution, with working space from `memory`, and queues it unless it is no better than the best or among
 * `earlier`. A refusal by the checker is a fault. Returns whether it was queued. */
bool pv_submit(pv_board *board, const pv_solution *solution, pv_submission how, pv_memory *memory);
/* Whether to look for another solution: one is wanted, and the reader has kept up or may skip some. */
bool pv_board_has_room(pv_board *board);
/* Copies out the oldest solution that awaits its report, and says how many no longer wait. */
bool pv_board_take(pv_board *board, pv_solution *solution, pv_score *objective, int64_t *taken);
/* Copies the best solution and its objectives, negated where they are maximised; either place may be NULL. Returns
 * how many solutions had been found by then. */
int64_t pv_board_best(pv_board *board, pv_solution *solution, int64_t *goals);

/* Under `improve`: makes the latest solution the previous one, and wants one more. No agent is at work. Returns
 * a hash of that solution, which checkpoints keep, so it must never change. */
int64_t pv_board_next_round(pv_board *board);
/* Notes such a hash. Returns false if it has come before, so that the order goes in a circle. */
bool pv_board_visit(pv_board *board, int64_t hash);

/* No solution that is better than the best has goals below these. */
void pv_board_prove(pv_board *board, const int64_t *goals);
/* The bound, which is never past `objective`. */
pv_score pv_board_bound(pv_board *board, const pv_score *objective);
double pv_board_improved_at(pv_board *board);
/* Takes so long off the time since then. */
void pv_board_excuse(pv_board *board, double seconds);

__attribute__((format(printf, 2, 3))) void pv_board_fail(pv_board *board, const char *format, ...);
/* NULL if there is none. */
const char *pv_board_fault(pv_board *board);

#endif

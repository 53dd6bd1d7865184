/* Before a schedule is reported, its tasks move as early as they can without harm. */
#ifndef PV_SOLVING_TIDYING_H
#define PV_SOLVING_TIDYING_H

#include "engine/model/lists/workload.h"
#include "engine/model/solving/board.h"

/* Zero it, and set the budget of `memory`, which its owner clears in the end. */
typedef struct pv_tidier {
  pv_memory memory;
  bool is_open, has_given_up;
  pv_workload load;
  bool *named; /* for each task, whether an expression speaks of its times; NULL if none does */
} pv_tidier;

/* Changes a solution that was taken from the board only if the checker passes the result with the same objectives. A
 * better result goes on the board instead, and then it returns true. It never unwinds. */
bool pv_tidy(pv_tidier *tidier, pv_board *board, pv_solution *solution, const pv_score *objective);

#endif

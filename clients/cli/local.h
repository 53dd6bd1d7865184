/* A solve in this process: its memory, its threads and its signals. */
#ifndef PV_CLI_LOCAL_H
#define PV_CLI_LOCAL_H

#include "clients/cli/assistants.h"

typedef struct local_solve {
  pv_solver *solver; /* for the caller to step */
  pv_budget budget;
  assistants further;
} local_solve;

/* From now on a signal cancels the solve. Complains and returns false without memory. `self` must not move. */
bool local_solve_begin(local_solve *self, const pv_model *model);
void local_solve_end(local_solve *self);

#endif

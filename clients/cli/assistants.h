/* The further threads of a solve in this process. */
#ifndef PV_CLIENTS_CLI_ASSISTANTS_H
#define PV_CLIENTS_CLI_ASSISTANTS_H

#include "engine/model/solver.h"

#include <pthread.h>

typedef struct assistants {
  pv_solver *solver;
  atomic_bool dismissed;
  pthread_t *threads;
  int64_t count;
} assistants;

/* Starts as many of `count` threads as the system allows. The solve needs none of them to be right. */
void assistants_start(assistants *self, pv_solver *solver, int64_t count);
/* Waits for them to end. */
void assistants_stop(assistants *self);

#endif

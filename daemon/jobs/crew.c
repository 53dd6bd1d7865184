#include "daemon/jobs/crew.h"

#include "engine/support/integers.h"

#include <stdlib.h>

typedef enum { RESTING, WORKING, DISMISSED } crew_state;

struct crew {
  pool *workers;
  blame *blame;
  pv_solver *solver;
  problem *problem;
  _Atomic crew_state state;
  atomic_int inside; /* lanes that may be in the solver */
  atomic_int holders;
  atomic_bool is_needless;
  int lane_count;
  lane lanes[];
};

static void let_go(crew *self) {
  if (atomic_fetch_sub(&self->holders, 1) > 1)
    return;
  pv_solver_free(self->solver);
  problem_free(self->problem);
  free(self);
}

static lane_outcome assist(void *context, double until) {
  crew *self = context;
  atomic_fetch_add(&self->inside, 1); /* before it looks, so that crew_rest cannot miss it */
  crew_state state = atomic_load(&self->state);
  blame_enter(self->blame, &self->problem->job);
  pv_assistance outcome = state == WORKING ? pv_solver_assist(self->solver, until) : PV_ASSIST_LATER;
  blame_leave();
  atomic_fetch_sub(&self->inside, 1);
  if (outcome == PV_ASSIST_NEVER)
    atomic_store(&self->is_needless, true);
  if (state != DISMISSED)
    return outcome == PV_ASSIST_AGAIN ? LANE_AGAIN : LANE_PARK;
  let_go(self);
  return LANE_END;
}

crew *crew_new(service *backend, pv_solver *solver, problem *subject) {
  pool *workers = &backend->workers;
  int count = (int)pv_least(subject->model->options.threads, workers->thread_count) - 1;
  crew *self = malloc(sizeof *self + (size_t)count * sizeof(lane));
  if (!self)
    return NULL;
  *self = (crew){.workers = workers,
                 .blame = &backend->blame,
                 .solver = solver,
                 .problem = subject,
                 .holders = count + 1,
                 .lane_count = count};
  for (int l = 0; l < count; l++)
    pool_add(workers, &self->lanes[l], subject->rank, assist, self);
  return self;
}

static void wake_all(crew *self, crew_state state) {
  atomic_store(&self->state, state);
  for (int l = 0; l < self->lane_count; l++)
    pool_wake(self->workers, &self->lanes[l]);
}

void crew_call(crew *self) {
  if (!atomic_load(&self->is_needless))
    wake_all(self, WORKING);
}

bool crew_rest(crew *self) {
  atomic_store(&self->state, RESTING);
  return atomic_load(&self->inside) == 0;
}

void crew_dismiss(crew *self) {
  wake_all(self, DISMISSED);
  let_go(self);
}

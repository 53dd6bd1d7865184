#include "clients/cli/assistants.h"

#include "engine/support/clock.h"

#include <stdlib.h>
#include <unistd.h>

static const double slice_seconds = 0.002;
enum { NAP_MICROSECONDS = 200 };

static void *assist(void *context) {
  assistants *self = context;
  pv_assistance outcome = PV_ASSIST_AGAIN;
  while (outcome != PV_ASSIST_NEVER && !atomic_load(&self->dismissed))
    if ((outcome = pv_solver_assist(self->solver, pv_now() + slice_seconds)) == PV_ASSIST_LATER)
      usleep(NAP_MICROSECONDS);
  return NULL;
}

void assistants_start(assistants *self, pv_solver *solver, int64_t count) {
  *self = (assistants){.solver = solver, .threads = count > 0 ? calloc((size_t)count, sizeof(pthread_t)) : NULL};
  while (self->threads && self->count < count && pthread_create(&self->threads[self->count], NULL, assist, self) == 0)
    self->count++;
}

void assistants_stop(assistants *self) {
  atomic_store(&self->dismissed, true);
  for (int64_t t = 0; t < self->count; t++)
    pthread_join(self->threads[t], NULL);
  free(self->threads);
}

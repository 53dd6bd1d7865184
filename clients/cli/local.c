#include "clients/cli/local.h"

#include "clients/cli/interrupt.h"
#include "clients/cli/output.h"

#include <unistd.h>

/* In bytes, or 0 where the problem sets its own limit or the system does not say. */
static size_t default_memory_limit(const pv_model *model) {
  long pages = sysconf(_SC_PHYS_PAGES);
  if (model->options.memory_limit_mb != PV_UNLIMITED || pages <= 0)
    return 0;
  return (size_t)pages / 2 * (size_t)sysconf(_SC_PAGESIZE);
}

bool local_solve_begin(local_solve *self, const pv_model *model) {
  *self = (local_solve){.budget = {.limit = default_memory_limit(model)}};
  self->solver = pv_solver_new(model, &self->budget);
  if (!self->solver) {
    complain("out of memory");
    return false;
  }
  catch_interrupts(self->solver);
  assistants_start(&self->further, self->solver, model->options.threads - 1);
  return true;
}

void local_solve_end(local_solve *self) {
  assistants_stop(&self->further);
  catch_interrupts(NULL);
  pv_solver_free(self->solver);
}

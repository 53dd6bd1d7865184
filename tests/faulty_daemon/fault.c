/* Makes every solve end as it would if the checker had refused a solution. A problem named "crash" aborts the daemon,
 * and one named "vanish" kills it. */
#include "engine/model/solver.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>

const pv_report *real_step(pv_solver *solver, double until) __asm__("__real_pv_solver_step");
const pv_report *faulty_step(pv_solver *solver, double until) __asm__("__wrap_pv_solver_step");

const pv_report *faulty_step(pv_solver *solver, double until) {
  static const pv_result result = {.error = "a planted fault\nin two lines"};
  static const pv_report failure = {.type = PV_REPORT_DONE, .result = &result};
  const pv_report *report = real_step(solver, until);
  return report && report->type == PV_REPORT_DONE ? &failure : report;
}

pv_solver *real_new(const pv_model *model, pv_budget *budget) __asm__("__real_pv_solver_new");
pv_solver *faulty_new(const pv_model *model, pv_budget *budget) __asm__("__wrap_pv_solver_new");

pv_solver *faulty_new(const pv_model *model, pv_budget *budget) {
  if (model->name && strcmp(model->name, "crash") == 0)
    abort();
  if (model->name && strcmp(model->name, "vanish") == 0)
    (void)raise(SIGKILL);
  return real_new(model, budget);
}

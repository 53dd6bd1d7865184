/* Makes every solve end as it would if the checker had refused a solution. */
#include "engine/model/solver.h"

const pv_report *real_step(pv_solver *solver, double until) __asm__("__real_pv_solver_step");
const pv_report *faulty_step(pv_solver *solver, double until) __asm__("__wrap_pv_solver_step");

const pv_report *faulty_step(pv_solver *solver, double until) {
  static const pv_result result = {.error = "a planted fault\nin two lines"};
  static const pv_report failure = {.type = PV_REPORT_DONE, .result = &result};
  const pv_report *report = real_step(solver, until);
  return report && report->type == PV_REPORT_DONE ? &failure : report;
}

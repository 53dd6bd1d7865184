#include "tests/conflicts/support.h"

pv_solver *solve_in_slices(const pv_model *model) {
  pv_solver *solver = pv_solver_new(model, NULL);
  for (const pv_report *report = NULL; !report || report->type != PV_REPORT_DONE;) {
    bool was_proved = pv_solver_result(solver)->status == PV_STATUS_INFEASIBLE;
    report = pv_solver_step(solver, 0);
    if (was_proved && report && report->type != PV_REPORT_PROGRESS && report->type != PV_REPORT_DONE)
      cr_assert_fail("an event of type %d came while it explained", (int)report->type);
  }
  return solver;
}

int number_after(const pv_culprit *member, const char *prefix) {
  size_t length = strlen(prefix);
  return strncmp(member->pointer, prefix, length) == 0 ? (int)strtol(member->pointer + length, NULL, 10) : -1;
}

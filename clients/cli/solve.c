/* `proviso solve`, in this process. */
#include "clients/cli/follow.h"
#include "clients/cli/local.h"
#include "clients/cli/output.h"
#include "clients/cli/progress.h"
#include "clients/cli/result.h"
#include "engine/support/clock.h"
#include "protocol/report.h"
#include "protocol/steering.h"

/* Output that takes longer than this was held up by its reader. */
static const double slow_output = 0.005;

static bool list_found(invocation *call, const pv_model *model, const pv_solution *found, pv_text *line) {
  line->length = 0;
  pv_write_solution(line, model, found);
  json_t *solution = json_loadb(line->at, line->length, 0, NULL);
  if (!solution)
    pv_memory_exhausted();
  bool printed = list_solution(call, solution);
  json_decref(solution);
  return printed;
}

/* Runs to the last event, and returns false if output failed first. */
static bool search(invocation *call, const pv_model *model, pv_solver *solver) {
  progress_line progress = progress_begin(call);
  progress_note_time(&progress, 0);
  pv_text line = {.memory = &call->memory};
  int64_t seq = 0;
  for (;;) {
    const pv_report *report = pv_solver_step(solver, pv_now() + PROGRESS_TICK);
    double found_at = pv_now();
    if (report && call->flags[FLAG_NDJSON]) {
      line.length = 0;
      pv_write_report(&line, model, report, ++seq);
      if (!print_json_text(line.at, line.length))
        return false;
    }
    if (report && report->type == PV_REPORT_SOLUTION && !model->objectives.count && prints_text(call)) {
      progress_erase(&progress);
      if (!list_found(call, model, report->result->solution, &line))
        return false;
    }
    if (report && report->type == PV_REPORT_DONE)
      break;
    double printing = pv_now() - found_at;
    if (printing > slow_output && !model->objectives.count)
      pv_solver_excuse(solver, printing);
    progress.best = score_in_model(model, &pv_solver_result(solver)->objective);
    progress.bound = score_in_model(model, &pv_solver_result(solver)->bound);
    progress_show(&progress);
  }
  progress_erase(&progress);
  return true;
}

/* By way of the API's JSON, so that it looks the same as a daemon's. */
static exit_status print_outcome(invocation *call, const pv_model *model, const pv_result *outcome) {
  pv_text text = {.memory = &call->memory};
  pv_write_result(&text, model, outcome);
  json_error_t error;
  json_t *result = json_loadb(text.at, text.length, 0, &error);
  if (!result) {
    complain("cannot print the result: %s", error.text);
    return STATUS_ERROR;
  }
  exit_status status = print_result(call, result, model);
  json_decref(result);
  return status;
}

exit_status solve_model(invocation *call, const pv_model *model) {
  pv_error error;
  if (!pv_check_unattended(model, "make it a job with `proviso submit`, or take branches in `proviso explore`",
                           &error)) {
    complain_about(NULL, &error);
    return STATUS_BAD_INPUT;
  }
  local_solve local;
  if (!local_solve_begin(&local, model))
    return STATUS_ERROR;
  bool has_ended = search(call, model, local.solver);
  exit_status status = has_ended ? print_outcome(call, model, pv_solver_result(local.solver)) : STATUS_ERROR;
  local_solve_end(&local);
  return status;
}

exit_status run_solve(invocation *call) {
  if (chosen_server(call))
    return with_server(call, solve_on_server);
  pv_model *model = load_problem(call, call->operands[0], NULL);
  if (!model)
    return STATUS_BAD_INPUT;
  exit_status status = solve_model(call, model);
  pv_model_free(model);
  return status;
}

/* fzn-proviso: the FlatZinc solver that MiniZinc calls. */
#include "clients/cli/input.h"
#include "clients/cli/local.h"
#include "clients/cli/output.h"
#include "clients/fzn/answers.h"
#include "clients/fzn/flags.h"
#include "clients/fzn/reading.h"
#include "engine/model/solving/strategy.h"
#include "engine/support/clock.h"

#include <math.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

static const double step_seconds = 1;

typedef struct flat_run {
  flat_flags flags;
  pv_model *model;
  pv_text out;
  double reading_seconds;
} flat_run;

static void apply_flags(const flat_run *run) {
  const flat_flags *flags = &run->flags;
  pv_model *model = run->model;
  pv_options *options = &model->options;
  options->suggestions = options->explain = false;
  options->threads = flags->threads;
  options->seed = flags->seed;
  if (flags->milliseconds)
    options->time_limit = fmax(0, (double)flags->milliseconds / 1000 - run->reading_seconds);
  if (!model->objectives.count && (flags->all || flags->solutions >= 0))
    options->solutions = flags->solutions > 0 ? flags->solutions : PV_UNLIMITED;
  bool follows_annotation = model->phases.count && !flags->free_search;
  model->strategy = follows_annotation ? PV_STRATEGY_DEPTH_FIRST : PV_STRATEGY_AUTO;
  options->learning = follows_annotation && !pv_enumerates(model) ? PV_LEARNING_ON : PV_LEARNING_AUTO;
}

static bool prints_each_solution(const flat_run *run) {
  return !run->model->objectives.count || run->flags.all || run->flags.intermediate;
}

/* Runs to the last event, and returns false if output failed first. */
static bool search(flat_run *run, pv_solver *solver) {
  pv_text *out = &run->out;
  for (;;) {
    const pv_report *report = pv_solver_step(solver, pv_now() + step_seconds);
    if (!report)
      continue;
    if (run->flags.verbose) {
      out->length = 0;
      add_flat_log(out, run->model, report);
      write_fully(STDERR_FILENO, out->at, out->length);
    }
    if (report->type == PV_REPORT_DONE)
      return true;
    if (report->type == PV_REPORT_SOLUTION && prints_each_solution(run)) {
      out->length = 0;
      add_flat_solution(out, run->model, report->result->solution);
      if (!print_bytes(out->at, out->length))
        return false;
    }
  }
}

static exit_status conclude(flat_run *run, const pv_result *result) {
  pv_text *out = &run->out;
  out->length = 0;
  if (result->solution && !prints_each_solution(run))
    add_flat_solution(out, run->model, result->solution);
  add_flat_status(out, run->model, result);
  if (run->flags.statistics)
    add_flat_statistics(out, run->model, result, run->reading_seconds);
  if (result->error)
    complain("the solve failed: %s", result->error);
  else if (result->stopped_by && strcmp(result->stopped_by, "memory_limit_mb") == 0)
    complain("the search stopped for lack of memory");
  return print_bytes(out->at, out->length) && !result->error ? STATUS_OK : STATUS_ERROR;
}

static exit_status solve(flat_run *run) {
  local_solve local;
  apply_flags(run);
  if (!local_solve_begin(&local, run->model))
    return STATUS_ERROR;
  exit_status status = search(run, local.solver) ? conclude(run, pv_solver_result(local.solver)) : STATUS_ERROR;
  local_solve_end(&local);
  return status;
}

static exit_status solve_file(flat_run *run) {
  invocation call = {.flags = {[FLAG_FORMAT] = "flatzinc"}};
  double began = pv_now();
  run->out.memory = &call.memory;
  begin_reading(run->flags.milliseconds);
  run->model = load_problem(&call, run->flags.path, NULL);
  end_reading();
  run->reading_seconds = pv_now() - began;
  exit_status status = run->model ? solve(run) : STATUS_BAD_INPUT;
  pv_model_free(run->model);
  pv_memory_clear(&call.memory);
  run->out = (pv_text){0};
  return status;
}

int main(int count, char **words) {
  signal(SIGPIPE, SIG_IGN); /* a closed pipe is an error like any other */
  signal(SIGXFSZ, SIG_IGN);
  pv_protocol_start();
  flat_run run = {0};
  if (!read_flat_flags(&run.flags, count, words))
    return STATUS_BAD_INPUT;
  if (run.flags.path)
    return (int)solve_file(&run);
  const char *text = run.flags.version ? "fzn-proviso " PV_VERSION "\n" : flat_help;
  return print_bytes(text, strlen(text)) ? STATUS_OK : STATUS_ERROR;
}

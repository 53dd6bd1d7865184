#include "tests/resumption/lives.h"

#include "engine/support/clock.h"
#include "protocol/problem.h"
#include "protocol/report.h"
#include "tests/language/describe.h"

#include <criterion/criterion.h>
#include <math.h>
#include <unistd.h>

static void *assist(void *context) {
  run *life = context;
  while (!life->over)
    if (pv_solver_assist(life->solver, pv_now() + 0.001) != PV_ASSIST_AGAIN)
      usleep(20);
  return NULL;
}

static void lend_threads(stored_job *job) {
  run *life = &job->life;
  life->over = false;
  life->assistant_count = (int)job->model->options.threads - 1;
  for (int i = 0; i < life->assistant_count; i++)
    EXPECT(job->model, pthread_create(&life->assistants[i], NULL, assist, life) == 0, "no thread");
}

static void end_life(stored_job *job) {
  job->life.over = true;
  for (int i = 0; i < job->life.assistant_count; i++)
    pthread_join(job->life.assistants[i], NULL);
  pv_solver_free(job->life.solver);
  EXPECT(job->model, job->budget.used == 0, "%zu bytes are still charged", job->budget.used);
}

void start_job(stored_job *job, pv_model *model) {
  pv_protocol_start();
  *job = (stored_job){.model = model, .lives = 1};
  job->life.solver = pv_solver_new(model, &job->budget);
  lend_threads(job);
}

void end_job(stored_job *job) {
  end_life(job);
  pv_model_free(job->model);
}

const pv_report *next_event(stored_job *job) {
  pv_model *model = job->model;
  const pv_report *report = pv_solver_step(job->life.solver, INFINITY);
  if (!report)
    return NULL;
  EXPECT(model, !job->is_fresh || report->type == PV_REPORT_PROGRESS, "a life begins with event %d", report->type);
  EXPECT(model, report->result->statistics.seconds >= job->seconds - 1e-6, "the clock ran backwards");
  EXPECT(model, !report->result->error, "%s", report->result->error);
  job->is_fresh = false;
  job->seconds = report->result->statistics.seconds;
  job->last = report->type;
  if (report->type == PV_REPORT_SUGGESTION)
    EXPECT(model, report->suggestion.id == ++job->last_suggestion, "a suggestion has the wrong id");
  if (report->type == PV_REPORT_SOLUTION) {
    pv_text event = {.memory = &model->memory};
    pv_write_report(&event, model, report, 1);
    PV_PUSH(&model->memory, job->solution_events, (pv_slice){event.at, event.length});
    EXPECT(model, report->result->solution_count == job->solution_events.count, "solutions are miscounted");
  }
  return report;
}

const pv_result *run_to(stored_job *job, pv_report_type type) {
  for (;;) {
    const pv_report *report = next_event(job);
    EXPECT(job->model, report && (report->type == type || report->type != PV_REPORT_DONE), "no event %d", type);
    if (report->type == type)
      return report->result;
  }
}

pv_slice slice_of(const char *text) {
  return (pv_slice){text, strlen(text)};
}

const char *checkpoint_of(stored_job *job) {
  pv_text text = {.memory = &job->model->memory};
  pv_write_checkpoint(&text, job->model, job->life.solver);
  return text.at;
}

const char *solution_of(stored_job *job) {
  pv_text text = {.memory = &job->model->memory};
  const pv_solution *solution = pv_solver_result(job->life.solver)->solution;
  if (solution)
    pv_write_solution(&text, job->model, solution);
  return solution ? text.at : "";
}

static const char *result_of(stored_job *job) {
  pv_text text = {.memory = &job->model->memory};
  pv_write_result(&text, job->model, pv_solver_result(job->life.solver));
  return text.at;
}

void crash(stored_job *job) {
  pv_model *model = job->model;
  const char *checkpoint = checkpoint_of(job);
  const char *solution = solution_of(job);
  const char *result = result_of(job);
  end_life(job);
  pv_solver *solver = job->life.solver = pv_solver_new(model, &job->budget);
  pv_error error;
  EXPECT(model, pv_resume_solver(solver, model, slice_of(checkpoint), slice_of(solution), &error), "%s: %s", checkpoint,
         error.detail);
  for (int32_t i = 0; pv_must_recall(model) && i < job->solution_events.count; i++)
    EXPECT(model, pv_recall_solution(solver, model, job->solution_events.at[i], &error), "%s", error.detail);
  EXPECT(model, strcmp(checkpoint_of(job), checkpoint) == 0, "%s became %s", checkpoint, checkpoint_of(job));
  EXPECT(model, job->last == PV_REPORT_DONE || strcmp(result_of(job), result) == 0, "%s became %s", result,
         result_of(job));
  job->is_fresh = true;
  job->lives++;
  lend_threads(job);
}

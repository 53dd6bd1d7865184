#include "tests/allocation/job.h"

#include "engine/model/solving/thorough.h"
#include "engine/support/clock.h"
#include "protocol/problem.h"
#include "protocol/report.h"
#include "protocol/resumption.h"
#include "tests/allocation/failing.h"

#include <math.h>
#include <pthread.h>
#include <string.h>
#include <unistd.h>

typedef struct trial {
  const char *problem;
  bool has_answer;
  pv_result answer; /* in peace */
} trial;

typedef struct job {
  trial *test;
  pv_budget *budget;
  pv_model *model;
  pv_solver *solver;
  pthread_t assistant;
  bool is_assisted;
  atomic_bool over;
  const pv_report *report;
  pv_memory store;
  pv_text document, event, checkpoint, solution;
  PV_VECTOR(pv_slice) events;
  PV_VECTOR(const char *) solutions;
  pv_score best;
} job;

static void *assist(void *context) {
  job *life = context;
  while (!life->over)
    if (pv_solver_assist(life->solver, pv_now() + 0.001) != PV_ASSIST_AGAIN)
      usleep(20);
  return NULL;
}

static void lend_thread(job *life) {
  life->over = false;
  life->is_assisted = life->model->options.threads > 1;
  DEMAND(!life->is_assisted || pthread_create(&life->assistant, NULL, assist, life) == 0, "no thread");
}

static void end_life(job *life) {
  life->over = true;
  if (life->is_assisted)
    pthread_join(life->assistant, NULL);
  life->is_assisted = false;
  pv_solver_free(life->solver);
  pv_model_free(life->model);
  life->solver = NULL;
  life->model = NULL;
}

static bool begin_life(job *life, const char *problem, pv_text *document) {
  pv_error error;
  pv_problem_source source = {.bytes = problem, .length = strlen(problem), .format = "auto", .budget = life->budget};
  life->model = pv_read_problem(&source, document, &error);
  if (!life->model)
    demand_lack_of_memory(&error);
  life->solver = life->model ? pv_solver_new(life->model, life->budget) : NULL;
  return life->solver;
}

static bool resume(job *life) {
  pv_error error;
  end_life(life);
  if (!begin_life(life, life->document.at, NULL))
    return false;
  bool resumed = pv_resume_solver(life->solver, life->model, (pv_slice){life->checkpoint.at, life->checkpoint.length},
                                  (pv_slice){life->solution.at, life->solution.length}, &error);
  for (int32_t i = 0; resumed && pv_must_recall(life->model) && i < life->events.count; i++)
    resumed = pv_recall_solution(life->solver, life->model, life->events.at[i], &error);
  if (resumed)
    lend_thread(life);
  else
    demand_lack_of_memory(&error);
  return resumed;
}

static void write_event(void *context) {
  job *life = context;
  life->event.length = life->checkpoint.length = life->solution.length = 0;
  pv_write_report(&life->event, life->model, life->report, 1);
  pv_write_checkpoint(&life->checkpoint, life->model, life->solver);
  if (life->report->result->solution)
    pv_write_solution(&life->solution, life->model, life->report->result->solution);
}

static bool is_better(const pv_model *model, const pv_score *score, const pv_score *other) {
  for (int32_t i = 0; i < score->count && i < other->count; i++)
    if (score->at[i] != other->at[i])
      return (score->at[i] > other->at[i]) == model->objectives.at[i].maximize;
  return false;
}

static void judge_solution(job *life) {
  const pv_result *result = life->report->result;
  pv_memory scratch = {0};
  pv_verdict verdict;
  DEMAND(pv_check_thoroughly(life->model, result->solution, NULL, &scratch, &verdict), "a wrong solution: %s",
         life->event.at);
  pv_memory_clear(&scratch);
  DEMAND(life->best.count == 0 || is_better(life->model, &verdict.objective, &life->best), "no better: %s",
         life->event.at);
  life->best = verdict.objective;
  for (int32_t i = 0; life->best.count == 0 && i < life->solutions.count; i++)
    DEMAND(strcmp(life->solutions.at[i], life->solution.at) != 0, "repeated: %s", life->event.at);
  PV_PUSH(&life->store, life->solutions, pv_keep_text(&life->store, life->solution.at, life->solution.length));
  PV_PUSH(&life->store, life->events,
          (pv_slice){pv_keep_text(&life->store, life->event.at, life->event.length), life->event.length});
}

static void judge_result(job *life) {
  const pv_result *result = life->report->result;
  const pv_result *answer = &life->test->answer;
  const char *text = life->event.at;
  int32_t count = life->solutions.count;
  DEMAND(!result->error && result->solution_count == count, "%s", text);
  DEMAND(count ? result->solution && strcmp(life->solution.at, life->solutions.at[count - 1]) == 0 : !result->solution,
         "the result is not the last solution: %s", text);
  if (!life->test->has_answer)
    life->test->answer = *result;
  life->test->has_answer = true;
  if (result->complete && answer->complete)
    DEMAND(result->status == answer->status && !is_better(life->model, &answer->objective, &result->objective) &&
               (!pv_must_recall(life->model) || count == answer->solution_count),
           "a false proof: %s", text);
  else if (result->complete)
    DEMAND(result->status == PV_STATUS_OPTIMAL && !is_better(life->model, &answer->objective, &result->objective),
           "a false proof: %s", text);
  else
    DEMAND(result->status == (count ? PV_STATUS_FEASIBLE : PV_STATUS_UNKNOWN) && result->stopped_by &&
               (strcmp(result->stopped_by, "memory_limit_mb") == 0 ? has_failed()
                                                                   : result->stopped_by == answer->stopped_by),
           "a wrong ending: %s", text);
}

static void answer(job *life) {
  const pv_report *report = life->report;
  if (report->type == PV_REPORT_WAITING && strcmp(report->waiting_for, "next") == 0)
    pv_solver_allow(life->solver, 1);
  if (report->type == PV_REPORT_SUGGESTION)
    pv_solver_decide(life->solver, (pv_decision){report->suggestion.id < 12 ? PV_DECIDE_ALTERNATIVE : PV_DECIDE_AUTO,
                                                 report->suggestion.id, .alternative = report->suggestion.id % 2});
}

/* An event that could not be written is written again, so that the solver's later points are reached too. */
static void take_event(job *life) {
  life->report = pv_solver_step(life->solver, INFINITY);
  DEMAND(life->report, "it waits, and has not said so");
  bool written = pv_memory_try(write_event, life);
  spare(true);
  if (!written)
    write_event(life);
  DEMAND(!is_better(life->model, &life->test->answer.objective, &life->report->result->bound), "a false bound: %s",
         life->event.at);
  if (life->report->type == PV_REPORT_SOLUTION)
    judge_solution(life);
  if (life->report->type == PV_REPORT_DONE)
    judge_result(life);
  spare(false);
}

static void live(void *context, pv_budget *budget) {
  job life = {context, budget, .store = {.budget = budget}};
  life.document = life.event = life.checkpoint = life.solution = (pv_text){.memory = &life.store};
  bool goes_on = begin_life(&life, life.test->problem, &life.document);
  if (goes_on)
    lend_thread(&life);
  while (goes_on) {
    take_event(&life);
    answer(&life);
    goes_on = life.report->type != PV_REPORT_DONE;
    if (life.report->type == PV_REPORT_SOLUTION && life.solutions.count == 1)
      goes_on = resume(&life);
  }
  end_life(&life);
  pv_memory_clear(&life.store);
}

void try_job(const char *name, int sample, const char *problem) {
  pv_memory memory = {0};
  try_points(name, sample, live, &(trial){.problem = with_double_quotes(problem, &memory)});
  pv_memory_clear(&memory);
}

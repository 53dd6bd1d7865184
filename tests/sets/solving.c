#include "tests/sets/solving.h"

#include "engine/support/clock.h"

#include <math.h>
#include <pthread.h>
#include <sched.h>
#include <stdlib.h>

const way ways[WAYS] = {{"true", "1"}, {"false", "1"}, {"true", "2"}};

pv_model *read_model(const char *text, way how, pv_error *error) {
  pv_protocol_start();
  char *quoted = strdup(text);
  for (char *at = quoted; (at = strchr(at, '\''));)
    *at = '"';
  pv_setting settings[] = {
      {"learning", how.learning}, {"threads", how.threads}, {"time_limit", "120"}, {"explain", "false"}};
  pv_problem_source source = {.bytes = quoted, .length = strlen(quoted), .settings = settings, .setting_count = 4};
  pv_model *model = pv_read_problem(&source, NULL, error);
  free(quoted);
  return model;
}

typedef struct assistant {
  pv_solver *solver;
  atomic_bool done;
} assistant;

static void *assist(void *context) {
  assistant *lent = context;
  while (!lent->done && pv_solver_assist(lent->solver, pv_now() + 0.001) != PV_ASSIST_NEVER)
    sched_yield();
  return NULL;
}

pv_result solve(const char *text, way how, void (*see)(const pv_solution *solution, void *context), void *context) {
  pv_error error;
  pv_model *model = read_model(text, how, &error);
  if (!model)
    cr_assert_fail("%s in %s", error.detail, text);
  assistant lent = {.solver = pv_solver_new(model, NULL)};
  pthread_t thread;
  bool assisted = model->options.threads > 1 && pthread_create(&thread, NULL, assist, &lent) == 0;
  for (const pv_report *report; (report = pv_solver_step(lent.solver, INFINITY))->type != PV_REPORT_DONE;)
    if (see && report->type == PV_REPORT_SOLUTION)
      see(report->result->solution, context);
  lent.done = true;
  if (assisted)
    pthread_join(thread, NULL);
  pv_result result = *pv_solver_result(lent.solver);
  if (result.error)
    cr_assert_fail("%s in %s", result.error, text);
  result.solution = NULL;
  pv_solver_free(lent.solver);
  pv_model_free(model);
  return result;
}

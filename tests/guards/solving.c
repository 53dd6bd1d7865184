#include "tests/guards/solving.h"

#include "engine/support/clock.h"

#include <jansson.h>
#include <math.h>
#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>

const way ways[WAYS] = {{"auto", "true", "1"},           {"auto", "false", "1"},
                        {"depth_first", "true", "1"},    {"depth_first", "false", "1"},
                        {"breadth_first", "false", "1"}, {"iterative_deepening", "false", "1"},
                        {"auto", "true", "2"},           {"depth_first", "false", "2"}};

static json_t *member(json_t *object, const char *key) {
  if (!json_object_get(object, key))
    json_object_set_new(object, key, json_object());
  return json_object_get(object, key);
}

static pv_model *read_model(const char *text, way how) {
  pv_protocol_start();
  char *quoted = strdup(text);
  for (char *at = quoted; (at = strchr(at, '\''));)
    *at = '"';
  json_error_t fault;
  json_t *problem = json_loads(quoted, 0, &fault);
  if (!problem)
    cr_assert_fail("%s at %d in %s", fault.text, fault.position, quoted);
  free(quoted);
  json_object_set_new(member(problem, "search"), "strategy", json_string(how.strategy));
  pv_memory memory = {0};
  size_t length = json_dumpb(problem, NULL, 0, 0);
  char *bytes = pv_allocate(&memory, length, 1);
  json_dumpb(problem, bytes, length, 0);
  json_decref(problem);
  pv_setting settings[] = {
      {"learning", how.learning}, {"threads", how.threads}, {"time_limit", "120"}, {"explain", "false"}};
  pv_error error;
  pv_model *model = pv_read_problem(
      &(pv_problem_source){.bytes = bytes, .length = length, .settings = settings, .setting_count = 4}, NULL, &error);
  pv_memory_clear(&memory);
  if (!model)
    cr_assert_fail("%s in %s", error.detail, text);
  return model;
}

static void note_report(outcome *found, const pv_model *model, const pv_report *report) {
  int64_t place = report->result->solution_count - 1;
  for (int i = 0; report->type == PV_REPORT_SOLUTION && place < MOST_SOLUTIONS && i < MOST_VALUES; i++)
    found->solutions[place][i] = i < model->value_count ? report->result->solution->values[i] : 0;
  if (report->type != PV_REPORT_SUGGESTION || found->source[0])
    return;
  (void)snprintf(found->source, sizeof found->source, "%s", report->suggestion.source);
  for (int i = 0; i < 2; i++)
    (void)snprintf(found->alternatives[i], sizeof found->alternatives[i], "%s", report->suggestion.alternatives[i]);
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

outcome solve(const char *text, way how) {
  pv_model *model = read_model(text, how);
  outcome found = {0};
  assistant lent = {.solver = pv_solver_new(model, NULL)};
  pthread_t thread;
  bool assisted = model->options.threads > 1 && pthread_create(&thread, NULL, assist, &lent) == 0;
  for (const pv_report *report; (report = pv_solver_step(lent.solver, INFINITY))->type != PV_REPORT_DONE;)
    note_report(&found, model, report);
  lent.done = true;
  if (assisted)
    pthread_join(thread, NULL);
  found.result = *pv_solver_result(lent.solver);
  found.failed = found.result.error;
  found.result.error = NULL;
  found.result.solution = NULL;
  pv_solver_free(lent.solver);
  pv_model_free(model);
  return found;
}

root *open_root(const char *text, bool learning) {
  pv_model *model = read_model(text, ways[0]);
  root *opened = pv_keep(&model->memory, 1, sizeof *opened);
  *opened = (root){.model = model, .space = pv_space_new(learning, 0)};
  cr_assert(pv_lower_problem(&opened->problem, model, opened->space, &model->memory));
  opened->variables = opened->problem.variables;
  pv_space_propagate(opened->space);
  return opened;
}

void close_root(root *opened) {
  pv_space_free(opened->space);
  pv_model_free(opened->model);
}

pv_space_status narrow(root *opened, int variable, int64_t min, int64_t max) {
  pv_set_min(opened->space, opened->variables[variable], min, PV_UNEXPLAINED);
  pv_set_max(opened->space, opened->variables[variable], max, PV_UNEXPLAINED);
  return pv_space_propagate(opened->space);
}

bool spans(const root *opened, int variable, int64_t min, int64_t max) {
  pv_var x = opened->variables[variable];
  return !opened->space->failed && pv_min(opened->space, x) == min && pv_max(opened->space, x) == max;
}

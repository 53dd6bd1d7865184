#include "tests/strategies/run.h"

#include "engine/support/clock.h"
#include "protocol/expression.h"
#include "protocol/problem.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdarg.h>
#include <unistd.h>

pv_model *model_of(const char *format, ...) {
  pv_memory memory = {0};
  pv_text text = {.memory = &memory};
  va_list arguments;
  va_start(arguments, format);
  pv_text_format_list(&text, format, arguments);
  va_end(arguments);
  for (char *quote = text.at; (quote = strchr(quote, '\''));)
    *quote = '"';
  pv_error error;
  pv_protocol_start();
  pv_model *model = pv_read_problem(&(pv_problem_source){.bytes = text.at, .length = text.length}, NULL, &error);
  cr_assert(model, "%s: %s", text.at, error.detail);
  pv_memory_clear(&memory);
  return model;
}

pv_model *queens(int size, const char *strategy, const char *options) {
  pv_memory memory = {0};
  pv_text diagonals = {.memory = &memory};
  for (int side = 0; side < 2; side++) {
    pv_text_add(&diagonals, ",'all_different([q[0]");
    for (int i = 1; i < size; i++)
      pv_text_format(&diagonals, ",q[%d]%c%d", i, side ? '+' : '-', i);
    pv_text_add(&diagonals, "])'");
  }
  pv_model *model = model_of("{'variables':{'q':{'min':0,'max':%d,'size':%d}},'constraints':['all_different(q)'%s],"
                             "'search':{'strategy':'%s'},'options':{'solutions':'all'%s}}",
                             size - 1, size, diagonals.at, strategy, options);
  pv_memory_clear(&memory);
  return model;
}

const pv_expression *expression_of(pv_model *model, const char *text) {
  pv_error error;
  const pv_expression *expression = pv_parse_expression(
      model, &(pv_expression_source){.bytes = text, .length = strlen(text), .is_text = true}, &error);
  cr_assert(expression, "%s: %s", text, error.detail);
  return expression;
}

/* Its slices are short, so that turns are often cut in the middle. */
static void *assist(void *context) {
  run *job = context;
  pv_assistance answer = PV_ASSIST_AGAIN;
  while (!job->over && (answer = pv_solver_assist(job->solver, pv_now() + 0.001)) != PV_ASSIST_NEVER)
    if (answer == PV_ASSIST_LATER)
      usleep(20);
  return NULL;
}

void run_start(run *job, pv_model *model, int assistants) {
  *job = (run){.model = model, .solver = pv_solver_new(model, NULL), .assistant_count = assistants};
  for (int i = 0; i < assistants; i++)
    cr_assert_eq(pthread_create(&job->assistants[i], NULL, assist, job), 0);
}

const pv_report *run_until(run *job, pv_report_type type) {
  for (;;) {
    const pv_report *report = pv_solver_step(job->solver, INFINITY);
    if (report && report->type == type)
      return report;
    if (!report || report->type == PV_REPORT_DONE)
      cr_assert_fail("report %d never came", type);
  }
}

const pv_solution *run_next_solution(run *job) {
  for (;;) {
    const pv_report *report = pv_solver_step(job->solver, INFINITY);
    if (!report)
      cr_assert_fail("it waits, and has not said so");
    else if (report->type == PV_REPORT_DONE)
      return NULL;
    else if (report->type == PV_REPORT_SOLUTION)
      return report->result->solution;
    else if (report->type == PV_REPORT_WAITING && strcmp(report->waiting_for, "next") == 0)
      pv_solver_allow(job->solver, 1);
    else if (report->type == PV_REPORT_SUGGESTION && job->decide &&
             pv_solver_decide(job->solver, job->decide(job, &report->suggestion)) == PV_DECISION_TAKEN)
      job->decisions++;
  }
}

pv_result run_finish(run *job) {
  while (run_next_solution(job)) {
  }
  pv_result result = *pv_solver_result(job->solver);
  cr_assert(!result.error, "%s", result.error);
  result.solution = NULL;
  job->over = true;
  for (int i = 0; i < job->assistant_count; i++)
    pthread_join(job->assistants[i], NULL);
  pv_solver_free(job->solver);
  return result;
}

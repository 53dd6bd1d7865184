/* What a hub makes of findings that are unusual, damaged or wrong, and its limits. */
#include "protocol/parts/findings.h"
#include "protocol/parts/state.h"
#include "protocol/problem.h"
#include "tests/parts/cluster.h"
#include "tests/strategies/run.h"

#include <criterion/criterion.h>
#include <math.h>

TestSuite(hub, .timeout = 600);

typedef struct listener {
  pv_model *model;
  pv_solver *solver;
  pv_text findings;
  bool is_done;
} listener;

static listener listen_to(pv_model *model) {
  listener hub = {model, pv_solver_new(model, NULL), .findings = {.memory = &model->memory}};
  pv_hub_begin(hub.solver);
  cr_assert_eq(pv_solver_step(hub.solver, INFINITY)->type, PV_REPORT_STARTED);
  cr_assert_null(pv_solver_step(hub.solver, INFINITY));
  return hub;
}

static listener listen_for_best(const char *options) {
  return listen_to(model_of("{'variables':{'x':{'min':0,'max':100}},'constraints':['x != 7'],"
                            "'objective':{'maximize':'x'},'options':{%s}}",
                            options));
}

static const pv_result *settle(listener *hub) {
  for (const pv_report *report = NULL; !hub->is_done && (report = pv_solver_step(hub->solver, INFINITY));)
    hub->is_done = report->type == PV_REPORT_DONE;
  return pv_solver_result(hub->solver);
}

static const pv_result *hear(listener *hub) {
  for (size_t offset = 0; offset < hub->findings.length; settle(hub))
    pv_hub_hear(hub->solver, hub->model, slice_of(&hub->findings), &offset);
  hub->findings.length = 0;
  return settle(hub);
}

static const pv_result *hear_line(listener *hub, pv_line_kind kind, int64_t number) {
  pv_write_line(&hub->findings, kind, &number, kind != PV_LINE_GAP && kind != PV_LINE_MEMORY);
  return hear(hub);
}

/* A negative bound stands for none. */
static const pv_result *hear_parts(listener *hub, const int64_t *bounds, int32_t count) {
  pv_slice slices[2];
  for (int32_t i = 0; i < count; i++) {
    pv_text text = {.memory = &hub->model->memory};
    if (bounds[i] >= 0)
      pv_write_line(&text, PV_LINE_BOUND, &bounds[i], 1);
    slices[i] = slice_of(&text);
  }
  pv_hub_hear_parts(hub->solver, hub->model, slices, count);
  return settle(hub);
}

static void end(listener *hub) {
  pv_solver_free(hub->solver);
  pv_model_free(hub->model);
}

static void expect_stop(listener *hub, const char *cause) {
  const pv_result *result = settle(hub);
  cr_expect(hub->is_done && !result->complete && !result->error);
  cr_expect_str_eq(result->stopped_by, cause);
  end(hub);
}

static void expect_failure(listener *hub, const char *words) {
  const pv_result *result = hear_parts(hub, NULL, 0);
  cr_expect(hub->is_done && !result->complete && result->error && strstr(result->error, words), "%s", result->error);
  end(hub);
}

Test(hub, reads_the_lines_that_stores_hold) {
  listener hub = listen_for_best("");
  pv_text_add(&hub.findings, "1s 42 26175fc1\n1w 5 3 90 4096 93635adf\n1p 42 2f3fda0e\n");
  const pv_result *result = hear(&hub);
  cr_expect(result->objective.at[0] == 42 && result->statistics.nodes == 5 && result->statistics.failures == 3);
  cr_expect_eq(hear_parts(&hub, NULL, 0)->status, PV_STATUS_OPTIMAL);
  end(&hub);
}

Test(hub, its_bound_is_the_weakest_of_all_parts) {
  listener hub = listen_for_best("");
  hear_line(&hub, PV_LINE_SOLUTION, 40);
  cr_expect_eq(hear_parts(&hub, (int64_t[]){50, -1}, 2)->bound.count, 0);
  cr_expect_eq(hear_parts(&hub, (int64_t[]){50, 90}, 2)->bound.at[0], 90);
  cr_expect_eq(hear_parts(&hub, (int64_t[]){95, 50}, 2)->bound.at[0], 90);
  cr_expect_eq(hear_parts(&hub, (int64_t[]){30, 35}, 2)->status, PV_STATUS_OPTIMAL);
  cr_expect(hub.is_done && settle(&hub)->bound.at[0] == 40);
  end(&hub);
}

Test(hub, a_gap_leaves_no_proof_and_no_further_bound) {
  listener hub = listen_for_best("");
  hear_line(&hub, PV_LINE_SOLUTION, 40);
  hear_parts(&hub, (int64_t[]){50, 90}, 2);
  hear_line(&hub, PV_LINE_GAP, 0);
  cr_expect(hear_parts(&hub, (int64_t[]){40}, 1)->bound.at[0] == 90 && !hub.is_done);
  const pv_result *result = hear_parts(&hub, NULL, 0);
  cr_expect(hub.is_done && result->status == PV_STATUS_FEASIBLE && !result->complete && result->bound.at[0] == 90);
  end(&hub);
}

Test(hub, a_proof_of_the_whole_needs_no_other_part) {
  listener hub = listen_for_best("");
  hear_line(&hub, PV_LINE_SOLUTION, 100);
  cr_expect(hear_line(&hub, PV_LINE_WHOLE, 100)->status == PV_STATUS_OPTIMAL && hub.is_done);
  end(&hub);
}

Test(hub, keeps_the_limits) {
  listener hub = listen_for_best("'gap':0.1");
  hear_line(&hub, PV_LINE_SOLUTION, 50);
  hear_parts(&hub, (int64_t[]){56}, 1);
  cr_expect_not(hub.is_done);
  hear_parts(&hub, (int64_t[]){55}, 1);
  expect_stop(&hub, "gap");
  hub = listen_for_best("'failure_limit':10");
  for (int i = 0; i < 2; i++) {
    cr_expect_not(hub.is_done);
    pv_write_line(&hub.findings, PV_LINE_WORK, (int64_t[]){9, 5, 9, 9}, 4);
    hear(&hub);
  }
  expect_stop(&hub, "failure_limit");
  hub = listen_for_best("");
  hear_line(&hub, PV_LINE_MEMORY, 0);
  expect_stop(&hub, "memory_limit_mb");
  hub = listen_for_best("");
  pv_solver_cancel(hub.solver);
  expect_stop(&hub, "cancel");
  hub = listen_for_best("");
  hub.model->options.time_limit = 0;
  expect_stop(&hub, "time_limit");
  hub = listen_for_best("");
  hub.model->options.stall_limit = 0;
  expect_stop(&hub, "stall_limit");
}

Test(hub, is_busy_while_it_explains) {
  listener hub = listen_to(
      model_of("{'variables':{'x':{'min':0,'max':3,'size':5}},'constraints':['all_different(x)','x[0] > 0']}"));
  cr_expect_not(pv_hub_is_busy(hub.solver));
  pv_hub_hear_parts(hub.solver, hub.model, NULL, 0);
  const pv_report *report = NULL;
  while (!(report = pv_solver_step(hub.solver, 0)) || report->type != PV_REPORT_DONE)
    cr_assert(pv_hub_is_busy(hub.solver));
  cr_expect(report->result->status == PV_STATUS_INFEASIBLE && report->result->conflict->count == 1);
  cr_expect_not(pv_hub_is_busy(hub.solver));
  end(&hub);
}

Test(hub, wrong_findings_fail_the_solve) {
  static const struct {
    pv_line_kind kind;
    int64_t number;
    const char *words;
  } cases[] = {{PV_LINE_SOLUTION, 7, "failed its check"},
               {PV_LINE_SOLUTION, 101, "failed its check"},
               {PV_LINE_SOLUTION, INT64_MIN, "does not fit"},
               {PV_LINE_WORK, 1, "does not fit"},
               {PV_LINE_BOUND, 1, "does not fit"},
               {PV_LINE_PROOF, 6, "missing"},
               {PV_LINE_WHOLE, 6, "missing"}};
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    listener hub = listen_for_best("");
    hear_line(&hub, PV_LINE_SOLUTION, 5);
    cr_expect_eq(hear_line(&hub, cases[i].kind, cases[i].number)->objective.at[0], 5);
    expect_failure(&hub, cases[i].words);
  }
  listener hub = listen_for_best("");
  pv_part_write_failure(&hub.findings, "no such\nplugin");
  hear(&hub);
  expect_failure(&hub, "has failed: no such plugin");
  hub = listen_for_best("");
  pv_hub_hear_parts(hub.solver, hub.model, &(pv_slice){"1b 3 00000000\n", 14}, 1);
  expect_failure(&hub, "a bound");
}

Test(hub, any_damaged_or_missing_byte_fails_the_solve) {
  for (size_t i = 0; i < 2 * strlen("1s 42 01234567\n") - 1; i++) {
    listener hub = listen_for_best("");
    pv_write_line(&hub.findings, PV_LINE_SOLUTION, (int64_t[]){42}, 1);
    if (i < hub.findings.length)
      hub.findings.at[i] ^= 1;
    else
      hub.findings.length = i - hub.findings.length + 1;
    cr_expect_null(hear(&hub)->solution);
    expect_failure(&hub, "is damaged");
  }
}

static pv_model *read_flatzinc(const void *text) {
  pv_error error;
  pv_model *model = pv_read_problem(&(pv_problem_source){text, strlen(text), .format = "flatzinc"}, NULL, &error);
  cr_assert(model, "%s", error.detail);
  if (model->objectives.count == 0)
    model->options.solutions = PV_UNLIMITED;
  return model;
}

Test(hub, proves_nothing_under_an_assumed_bound) {
  cluster nodes = {read_flatzinc,
                   "var 1..4: x :: output_var; var 1..4: y :: output_var; constraint int_lt(x, y); solve satisfy;",
                   .most_splits = 5};
  const pv_result *result = run_cluster(&nodes);
  cr_expect(result->complete && result->solution_count == 6 && nodes.splits > 0);
  end_cluster(&nodes);
  nodes = (cluster){read_flatzinc,
                    "var int: x; var int: y; var 1..2: a :: output_var; var 1..2: b :: output_var; var 1..2: c;  "
                    "constraint int_ne(x, y); "
                    "constraint int_ne(a, b); constraint int_ne(a, c); constraint int_ne(b, c); solve satisfy;",
                    .most_splits = 5};
  result = run_cluster(&nodes);
  cr_expect(nodes.model->assumes_bounds && !result->complete && result->status == PV_STATUS_UNKNOWN);
  end_cluster(&nodes);
}

Test(hub, only_some_problems_want_nodes) {
  static const char *const others[] = {"'options':{'nodes':1}", "'options':{'nodes':2,'on_demand':true}",
                                       "'options':{'nodes':2},'search':{'strategy':'guided'}",
                                       "'options':{'nodes':2},'search':{'strategy':'breadth_first'}",
                                       "'options':{'nodes':2},'objective':{'improve':'x < previous(x)'}"};
  for (size_t i = 0; i < sizeof others / sizeof *others; i++) {
    pv_model *model = model_of("{'variables':{'x':{'min':0,'max':3}},%s}", others[i]);
    cr_expect_not(pv_wants_nodes(model), "%s", others[i]);
    pv_model_free(model);
  }
  pv_model *model = model_of("{'variables':{'x':{'type':'real','min':0,'max':3}},'options':{'nodes':2}}");
  cr_expect_not(pv_wants_nodes(model));
  pv_model_free(model);
}

Test(hub, a_part_refuses_damaged_constraints_and_an_early_split) {
  static const char *const texts[] = {"[\"q[0] <", "{}", "[\"r < 1\"]", "[\"q[0] + 1\"]", "[3]"};
  pv_error error;
  pv_model *model = queens(8, "auto", "");
  for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
    cr_expect(!pv_part_new(model, NULL, (pv_slice){texts[i], strlen(texts[i])}, 2, NULL, &error) &&
              error.status != 413);
  cr_expect(!pv_part_new(model, NULL, (pv_slice){0}, 1, &(pv_budget){.limit = 1}, &error) && error.status == 413);
  pv_part *part = pv_part_new(model, NULL, (pv_slice){0}, 1, NULL, &error);
  pv_text text = {.memory = &model->memory};
  cr_expect(!pv_part_split(part, &text, &text) && text.length == 0);
  pv_part_free(part);
  pv_model_free(model);
}

/* Both halves of each split are searched, the given ones without a limit. */
static void search_within(listener *hub, pv_slice constraints, pv_budget *budget, const char *options) {
  pv_model *model = queens(6, "auto", options);
  pv_error error;
  pv_part *part = pv_part_new(model, NULL, constraints, 1, budget, &error);
  cr_assert(part || error.status == 413);
  if (part)
    part->patience = budget ? 0 : INFINITY;
  else
    pv_write_line(&hub->findings, PV_LINE_MEMORY, NULL, 0);
  while (part && pv_part_work(part, 0, &hub->findings)) {
    pv_text halves[] = {{.memory = &hub->model->memory}, {.memory = &hub->model->memory}};
    if (budget && pv_part_split(part, &halves[0], &halves[1]))
      search_within(hub, slice_of(&halves[1]), NULL, options);
  }
  pv_part_free(part);
  pv_model_free(model);
}

Test(hub, a_part_without_memory_proves_nothing) {
  for (int learning = 0; learning < 2; learning++) {
    bool is_complete = false;
    for (size_t limit = 100; !is_complete; limit += limit / 16) {
      listener hub = listen_to(queens(6, "auto", ""));
      pv_budget budget = {.limit = limit};
      search_within(&hub, (pv_slice){0}, &budget, learning ? ",'learning':true" : "");
      hear(&hub);
      const pv_result *result = hear_parts(&hub, NULL, 0);
      is_complete = result->complete;
      cr_assert(budget.used == 0 &&
                (is_complete ? result->solution_count == 4 : !strcmp(result->stopped_by, "memory_limit_mb")));
      end(&hub);
    }
  }
}

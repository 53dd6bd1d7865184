/* Whole files, through the solver and back to output lines. */
#include "engine/model/solver.h"
#include "protocol/flatzinc/flatzinc.h"
#include "protocol/problem.h"
#include "protocol/report.h"
#include "protocol/session.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

static pv_memory memory;

static void forget(void) {
  pv_memory_clear(&memory);
}

TestSuite(reader, .init = pv_protocol_start, .fini = forget, .timeout = 60);

static pv_model *try_reading(const char *format, const char *text, pv_text *document, pv_error *error) {
  pv_setting limit = {"failure_limit", "100000"};
  pv_problem_source source = {
      .bytes = text, .length = strlen(text), .format = format, .settings = &limit, .setting_count = 1};
  return pv_read_problem(&source, document, error);
}

static pv_model *read_as(const char *format, const char *text, pv_text *document) {
  pv_error error;
  pv_model *model = try_reading(format, text, document, &error);
  if (!model)
    cr_assert_fail("%s in %s", error.detail, text);
  return model;
}

/* The last solution, and then what is claimed. It frees the model. */
static const char *outcome(pv_model *model) {
  static const char *const statuses[] = {[PV_STATUS_UNKNOWN] = "unknown",
                                         [PV_STATUS_FEASIBLE] = "feasible",
                                         [PV_STATUS_OPTIMAL] = "optimal",
                                         [PV_STATUS_INFEASIBLE] = "infeasible"};
  pv_text out = {.memory = &memory};
  if (model->objectives.count == 0 && !model->is_approximate)
    model->options.solutions = 100;
  pv_solver *solver = pv_solver_new(model, NULL);
  while (pv_solver_step(solver, INFINITY)->type != PV_REPORT_DONE)
    continue;
  const pv_result *result = pv_solver_result(solver);
  cr_assert_null(result->error, "%s", result->error);
  if (result->solution && (model->objectives.count > 0 || result->solution_count == 1))
    pv_write_flat_solution(&out, model, result->solution);
  else if (result->solution)
    pv_text_format(&out, "%d ", (int)result->solution_count);
  pv_text_format(&out, "%s%s%s", statuses[result->status], result->complete ? " complete" : "",
                 result->bound.count && !result->complete ? " bounded" : "");
  pv_solver_free(solver);
  pv_model_free(model);
  return out.at;
}

/* Of the file, and of the document that a job would keep. */
static void expect(const char *text, const char *expected) {
  pv_text document = {.memory = &memory};
  const char *direct = outcome(read_as("auto", text, &document));
  cr_expect_str_eq(direct, expected, "%s gives %s", text, direct);
  cr_expect_str_eq(outcome(read_as(NULL, document.at, NULL)), direct);
}

Test(reader, prints_every_kind_of_output) {
  expect("%caf\xe9\npredicate p(array [int] of var 1..2: a, var set of {1,2}: s, 1.0..2.0: f);\n"
         "int: n = 0x1F; array [1..2] of int: c = [0o17, -2]; set of int: k = {3, 1, 1};\n"
         "var 4..4: x :: output_var :: mine(\"a\\\")\", [f({1}), 2.0..3.0]); var bool: b :: output_var = true;\n"
         "var set of {2, 5}: s :: output_var; var set of 1..0: e :: output_var; var 0.0..9.0: f :: output_var;\n"
         "array [1..4] of var int: a :: output_array([0..1, 1..2]) = [x, n, c[1], x];\n"
         "array [1..3] of var set of int: t :: output_array([1..3]) = [s, k, 2..4];\n"
         "array [1..0] of var bool: z :: output_array([1..0]) = [];\n"
         "constraint set_card(s, 2); constraint float_eq(f, 2.5e0); solve satisfy;",
         "x = 4;\nb = true;\ns = {2,5};\ne = {};\nf = 2.5;\na = array2d(0..1, 1..2, [4, 31, 15, 4]);\n"
         "t = array1d(1..3, [{2,5}, {1,3}, 2..4]);\nz = array1d(1..0, []);\nfeasible complete");
}

Test(reader, solutions_differ_in_their_output) {
  expect("var {1, 5, 6}: x :: output_var; var 1..9: hidden; solve satisfy;", "3 feasible complete");
  expect("var 1..2: x; var 1..9: hidden; array [1..1] of var int: a :: output_array([1..1]) = [x]; solve satisfy;",
         "2 feasible complete");
}

Test(reader, declared_domains_bind) {
  expect("var 1..9: x; var {2, 4, 12}: y :: output_var = x; solve maximize x;", "y = 4;\noptimal complete");
  expect("var 1..9: x :: output_var; array [1..1] of var 3..5: a = [x]; solve minimize x;", "x = 3;\noptimal complete");
  expect("var set of 1..3: s :: output_var; var set of 2..9: t = s; solve satisfy;", "4 feasible complete");
  static const char *const empty[] = {"var 1..3: x = 4;", "var 3..1: x;",           "var {}: x; var int: y;",
                                      "var 2.0..1.0: x;", "var 0.0..1.0: x = 1.5;", "var set of 1..2: x = {3};"};
  for (size_t i = 0; i < sizeof empty / sizeof *empty; i++) {
    pv_text text = {.memory = &memory};
    pv_text_format(&text, "%s solve satisfy;", empty[i]);
    expect(text.at, "infeasible complete");
  }
}

Test(reader, an_assumed_bound_proves_nothing) {
  expect("var int: x :: output_var; solve maximize x;", "x = 1000000000;\nfeasible");
  expect("var 0..99999999999999999999: x :: output_var; solve maximize x;", "x = 1000000000;\nfeasible");
  expect("var int: x; constraint int_le_reif(5000000000, x, true); solve satisfy;", "unknown");
  expect("var float: x; constraint float_le_reif(1e20, x, true); solve satisfy;", "unknown");
  expect("var int: x :: output_var; constraint int_le_reif(1000000000, x, true); solve satisfy;",
         "x = 1000000000;\nfeasible");
}

Test(reader, an_assumed_worst_objective_still_proves_an_optimum) {
  expect("var int: x :: output_var; constraint int_le(3, x); solve minimize x;", "x = 3;\noptimal complete");
  expect("var int: x :: output_var; constraint int_le(x, 3); solve maximize x;", "x = 3;\noptimal complete");
  expect("var int: x :: output_var; constraint int_le(3, x); solve maximize x;", "x = 1000000000;\nfeasible");
  expect("var int: x; constraint int_le(3, x); constraint int_le_reif(5000000000, x, true); solve minimize x;",
         "unknown");
  expect("var int: x :: output_var; var int: y; constraint int_le(3, x); constraint int_ne(x, y); solve minimize x;",
         "x = 3;\nfeasible");
}

Test(reader, an_assumed_bound_shrinks_to_avoid_overflow) {
  expect("var int: x :: output_var; var int: y; constraint int_lin_eq([10000000000, 1], [x, y], 30000000007);"
         "solve satisfy;",
         "x = 3;\nfeasible");
  expect("var 1000000000000..1000000000000: k; var int: x :: output_var;"
         "constraint int_times(k, x, -4000000000000); solve satisfy;",
         "x = -4;\nfeasible");
  expect("var int: x; var int: y; constraint int_lin_eq([1000000000000000, -1000000000000000], [x, y], 0);"
         "constraint int_le_reif(5000, x, true); solve satisfy;",
         "unknown");
}

Test(reader, a_power_of_floats_takes_any_base) {
  static const struct {
    const char *exponent, *call, *expected;
  } cases[] = {{"0.0..0.0", "x, 2.0, 4.0", "x = -2.0;\nfeasible"}, {"0.0..0.0", "x, -1.0, -0.5", "x = -2.0;\nfeasible"},
               {"0.0..0.0", "x, -1, -0.5", "x = -2.0;\nfeasible"}, {"0.0..0.0", "x, 0.5, 0.0", "x = 0.0;\nfeasible"},
               {"0.0..0.0", "x, 0.5, 1.0", "infeasible"},          {"0.0..0.0", "x, -0.5, 0.0", "infeasible"},
               {"2.5..3.5", "x, y, -8.0", "x = -2.0;\nfeasible"},  {"2.2..2.8", "x, y, -8.0", "infeasible"},
               {"1.5..2.5", "x, y, -4.0", "infeasible"},           {"0.0..0.0", "0.0, y, 1.0", "feasible"}};
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    pv_text text = {.memory = &memory};
    pv_text_format(&text, "var -3.0..0.0: x%s; var %s: y; constraint float_pow(%s); solve satisfy;",
                   *cases[i].call == 'x' ? " :: output_var" : "", cases[i].exponent, cases[i].call);
    const char *found = outcome(read_as("flatzinc", text.at, NULL));
    cr_expect(strncmp(found, cases[i].expected, strlen(cases[i].expected)) == 0, "%s gives %s", text.at, found);
  }
}

Test(reader, an_inferred_bound_proves) {
  expect("var -3..90000: x; var int: y; var int: z :: output_var; array [1..2] of var int: a = [y, z];"
         "constraint int_lin_eq([3, -1], a, 1); constraint int_times(x, x, y); solve maximize z;",
         "z = 24299999999;\noptimal complete");
  expect(
      "var int: i; var int: v :: output_var; constraint array_int_element(i, [7, -5000000000], v); solve minimize v;",
      "v = -5000000000;\noptimal complete");
  expect("var int: x :: output_var; constraint int_lin_le([-2], [x], 7); constraint int_le(x, 2); solve satisfy;",
         "6 feasible complete");
  expect("var int: x; constraint int_le(x, 2); constraint int_le(3, x); solve satisfy;", "infeasible complete");
  expect("var 1..4: n :: output_var; var float: f; constraint int2float(n, f); solve maximize n;",
         "n = 4;\noptimal complete");
  expect("var -2000..-1: n :: output_var; var float: f; var float: cube; constraint int2float(n, f);"
         "constraint float_pow(f, 3.0, cube); solve minimize n;",
         "n = -2000;\noptimal complete");
  expect("var 1..4: n :: output_var; var float: f; var float: power; constraint int2float(n, f);"
         "constraint float_pow(f, -1.5, power); solve minimize n;",
         "n = 1;\noptimal complete");
}

Test(reader, a_chain_of_many_names_is_bounded) {
  enum { LENGTH = 300 };
  pv_text text = {.memory = &memory};
  pv_text_add(&text, "var 0..5: link_number_0;");
  for (int i = 1; i <= LENGTH; i++)
    pv_text_format(&text, "var int: link_number_%d%s;", i, i == LENGTH ? " :: output_var" : "");
  for (int i = LENGTH; i > 0; i--)
    pv_text_format(&text, "constraint int_plus(link_number_%d, 2, link_number_%d);", i - 1, i);
  pv_text_add(&text, "solve maximize link_number_0;");
  expect(text.at, "link_number_300 = 605;\noptimal complete");
}

Test(reader, annotations_reach_the_model) {
  pv_model *model =
      read_as("flatzinc",
              "var 1..3: x; var 1..3: y; var 0.0..1.0: f;"
              "array [1..2] of var int: q :: output_array([4..4, 0..1]) = [7, y];"
              "constraint int_ne(x, y) :: domain; constraint int_le(x, y) :: defines_var(x) :: bounds;"
              "solve :: restart_luby(100) :: seq_search([int_search([x, 2, y], dom_w_deg, indomain_max,"
              "complete), other, seq_search([float_search([f], 0.1, smallest, indomain_split, complete)])])"
              ":: warm_start_array([warm_start([y], [3])]) minimize x;",
              NULL);
  cr_assert_eq(model->phases.count, 2);
  cr_expect(model->phases.at[0].variables->count == 2 && model->phases.at[0].select == PV_SELECT_ACTIVITY &&
            model->phases.at[0].value == PV_VALUE_MAX && model->phases.at[1].value == PV_VALUE_SPLIT);
  cr_expect(model->hint.values[0] == PV_NOT_GIVEN && model->hint.values[1] == 3);
  cr_expect(model->constraints.at[0].consistency == PV_CONSISTENCY_DOMAIN &&
            model->constraints.at[1].consistency == PV_CONSISTENCY_BOUNDS);
  cr_expect_str_eq(model->declarations.at[1].name, "q[4,1]");
  cr_expect_not_null(strstr(outcome(model), "optimal"));
}

Test(reader, restarts_and_the_rarer_orders_reach_the_model) {
  static const struct {
    const char *restarts, *choices;
    pv_restart_rule rule;
    pv_selection select;
    pv_value_order value;
  } cases[] = {
      {"constant(0)", "max_regret, indomain_median", {PV_RESTART_CONSTANT, 1, 1}, PV_SELECT_REGRET, PV_VALUE_MEDIAN},
      {"linear(7)", "smallest, indomain_middle", {PV_RESTART_LINEAR, 7, 1}, PV_SELECT_SMALLEST, PV_VALUE_MIDDLE},
      {"geometric(1.5, 20)", "largest, indomain", {PV_RESTART_GEOMETRIC, 20, 1.5}, PV_SELECT_LARGEST, PV_VALUE_MIN},
      {"luby(9)", "anti_first_fail, indomain_max", {PV_RESTART_LUBY, 9, 1}, PV_SELECT_MOST_VALUES, PV_VALUE_MAX},
      {"luby(n)", "smallest, indomain_reverse_split", {0}, PV_SELECT_SMALLEST, PV_VALUE_UPPER_HALF},
  };
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    pv_text text = {.memory = &memory};
    pv_text_format(&text, "int: n = 3; var 1..3: x; solve :: restart_%s :: int_search([x], %s, complete) satisfy;",
                   cases[i].restarts, cases[i].choices);
    pv_model *model = read_as("flatzinc", text.at, NULL);
    pv_restart_rule rule = model->restart_rule;
    cr_expect(rule.kind == cases[i].rule.kind && rule.scale == cases[i].rule.scale && rule.base == cases[i].rule.base &&
                  model->phases.at[0].select == cases[i].select && model->phases.at[0].value == cases[i].value,
              "%s", text.at);
    pv_model_free(model);
  }
}

static void expect_refusal(const char *text, const char *expected) {
  pv_error error;
  cr_assert_null(try_reading("flatzinc", text, NULL, &error), "%s", text);
  pv_text found = {.memory = &memory};
  pv_text_format(&found, "%d %d:%d %s", error.status, (int)error.line, (int)error.column, error.detail);
  cr_expect(strncmp(found.at, expected, strlen(expected)) == 0, "%s gives %s", text, found.at);
}

Test(reader, a_refusal_names_the_place_and_the_cause) {
  expect_refusal("var 1..3: x;\nconstraint my_own(x);", "422 2:12 unknown predicate \"my_own\"");
  expect_refusal("var 1..3: x\nsolve satisfy;", "400 2:1 expected \";\", not \"solve\"");
  expect_refusal("var bool: x; var bool: x;", "422 1:24 \"x\" already has a meaning");
  expect_refusal("var bool: x = 1;", "422 1:15 the declaration needs a Boolean, not an integer");
  expect_refusal("array [1..2] of int: a = [1];", "422 1:26 the declaration needs an array of length 2");
  expect_refusal("array [1..1] of int: a :: output_array([1..2]) = [1];", "422 1:22 the index sets");
  expect_refusal("int: n = 9007199254740992;", "422 1:10 an integer must lie within");
  expect_refusal("var 1.5e308..1.6e308: f;", "422 1:5 a float's domain must reach inside");
  expect_refusal("var set of int: s;", "422 1:17 a set variable needs its possible members");
  expect_refusal("var set of 1..999999: s;", "422 1:23 a set may have at most");
  expect_refusal("var int: x; constraint int_le(x, y);", "422 1:34 \"y\" has not been declared");
  expect_refusal("var int: x; constraint int_le(x, [x]);", "422 1:34 int_le needs an integer as argument 2");
  expect_refusal("var 0..2000000000: x; var int: y; constraint int_times(x, x, y);", "422 1:46 mul may overflow");
  expect_refusal("var bool: x :: a(\"b);", "400 1:18 expected \")\", not a string that is not closed");
  expect_refusal("solve satisfy; solve satisfy;", "400 1:16 expected nothing after");
  pv_text deep = {.memory = &memory};
  pv_text_add(&deep, "solve :: ");
  for (int i = 0; i < 1000; i++)
    pv_text_add(&deep, "seq_search([");
  expect_refusal(deep.at, "422 1:778 search annotations are nested");
  deep.at[9] = 'x';
  expect_refusal(deep.at, "422 1:1220 brackets are nested");
}

Test(reader, spaces_and_plans_refuse_it) {
  static const char *const texts[] = {"var 1..3: x; solve satisfy;", "{\"flatzinc\": \"var 1..3: x; solve satisfy;\"}"};
  for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
    pv_problem_source source = {.bytes = texts[i], .length = strlen(texts[i]), .format = "auto"};
    pv_error error;
    cr_assert_null(pv_session_new(&source, &(pv_session_request){0}, &error));
    cr_expect(error.status == 422 && strstr(error.detail, "a space cannot be made from FlatZinc"), "%s", error.detail);
    source.is_for_plan = true;
    cr_assert_null(pv_read_problem(&source, NULL, &error));
    cr_expect(error.status == 422 && strstr(error.detail, "a plan needs tasks"), "%s", error.detail);
  }
}

Test(reader, a_file_that_is_cut_short_is_refused) {
  const char *whole =
      "predicate p(int: a); var int: x :: output_var; array [1..2] of var int: a = [x, 1];"
      "constraint int_lin_le([1, 2], a, 3); solve :: int_search(a, smallest, indomain, complete) satisfy;";
  for (size_t length = 0; length < strlen(whole); length++) {
    pv_error error;
    cr_expect_null(try_reading("flatzinc", pv_keep_text(&memory, whole, length), NULL, &error));
    cr_expect_eq(error.line, 1);
  }
}

/* The builder and the checker against values worked by hand: everything else is measured against these two. */
#include "engine/model/check.h"
#include "engine/model/language/range.h"
#include "engine/support/random.h"
#include "protocol/problem.h"

#include <criterion/criterion.h>
#include <proviso/library.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

static pv_memory memory;

static void clear_memory(void) {
  pv_memory_clear(&memory);
}

TestSuite(meaning, .init = pv_protocol_start, .fini = clear_memory, .timeout = 900);

/* In `solution`: x = 7, y = -2, z = 0, p and not q, a = [3, 1, 3], wide = 2^52; cut runs 1 to 4 and fit 5 to 7. */
static const char opening[] =
    "{\"variables\":{\"x\":{\"min\":-9,\"max\":9},\"y\":{\"min\":-9,\"max\":9},\"z\":{\"values\":[-1,0,4]},"
    "\"p\":{\"type\":\"bool\"},\"q\":{\"type\":\"bool\"},\"a\":{\"min\":0,\"max\":3,\"size\":3},"
    "\"wide\":{\"min\":0,\"max\":4503599627370496}},"
    "\"tasks\":[{\"id\":\"cut\",\"duration\":3},{\"id\":\"fit\",\"duration\":2}],";
static int64_t values[] = {7, -2, 0, 1, 0, 3, 1, 3, INT64_C(1) << 52};
static pv_placement placements[] = {{1, 4, 0, true}, {5, 7, 0, true}};
static const pv_solution solution = {.tasks = placements, values};

static pv_model *read_with(const char *before, const char *expression, const char *after, pv_error *error) {
  pv_text text = {.memory = &memory};
  pv_text_format(&text, "%s%s\"%s\"%s}", opening, before, expression, after);
  return pv_read_problem(&(pv_problem_source){.bytes = text.at, .length = text.length}, NULL, error);
}

static pv_model *model_with(const char *before, const char *expression, const char *after) {
  pv_error error;
  pv_model *model = read_with(before, expression, after, &error);
  cr_assert_not_null(model, "%s: %s", expression, error.detail);
  return model;
}

#define MINIMIZE "\"objective\":{\"minimize\":"
#define UNDEFINED INT64_MIN

/* clang-format off */
static const struct {
  const char *text;
  int64_t value;
} worked[] = {
  {"x + y + p", 6}, {"x - y", 9}, {"mul(x, y, y)", 28}, {"-y", 2}, {"abs(y)", 2}, {"abs(x)", 7},
  {"div(x, y)", -3}, {"div(-x, 2)", -3}, {"div(-x, y)", 3}, {"div(x, z)", UNDEFINED}, {"div(-7, 2)", -3},
  {"mod(x, y)", 1}, {"mod(-x, 4)", -3}, {"mod(x, z)", UNDEFINED}, {"mod(-7, -4)", -3}, {"mod(1, 0)", UNDEFINED},
  {"pow(y, 3)", -8}, {"pow(z, z)", 1}, {"pow(z, 2)", 0}, {"pow(1, y)", UNDEFINED}, {"pow(-p, wide)", 1},
  {"pow(-p, wide - 1)", -1}, {"pow(2, 60)", INT64_C(1) << 60},
  {"min(a, x)", 1}, {"max([[y], []], z)", 0}, {"min([])", UNDEFINED}, {"max(x, div(1, z))", UNDEFINED},
  {"sum(a, [a, [p]])", 15}, {"sum([])", 0}, {"sum([x, div(1, z)])", UNDEFINED}, {"dot([2, y, x], a)", 25},
  {"0 * div(1, z)", UNDEFINED},
  {"x == 7", 1}, {"x != 7", 0}, {"x < 7", 0}, {"y < x", 1}, {"x <= 7", 1}, {"x <= y", 0}, {"x > 7", 0}, {"x > y", 1},
  {"x >= 7", 1}, {"y >= x", 0}, {"in(3, a)", 1}, {"in(2, a)", 0}, {"in(x, [])", 0}, {"in(x, [7, div(1, z)])", 0},
  {"div(1, z) == 0", 0}, {"div(1, z) != 0", 0}, {"not(div(1, z) == 0)", 1},
  {"not(p)", 0}, {"p and q", 0}, {"and([])", 1}, {"p or q", 1}, {"or([])", 0}, {"xor(p, q)", 1}, {"xor(p, p)", 0},
  {"p -> q", 0}, {"q -> p", 1}, {"q -> q", 1}, {"p <-> q", 0}, {"q <-> q", 1},
  {"if(p, x, div(1, z))", 7}, {"if(q, x, div(1, z))", UNDEFINED}, {"if(q, x, y)", -2},
  {"a[p]", 1}, {"a[x]", UNDEFINED}, {"a[y]", UNDEFINED}, {"a[3]", UNDEFINED}, {"[x, div(1, z)][0]", UNDEFINED},
  {"[x, div(1, p)][0]", 7}, {"[p, p][x]", 0}, {"[[x, y], [z]][0][p]", -2},
  {"count(a, 3)", 2}, {"count([x, div(1, z)], 7)", UNDEFINED}, {"nvalue(a)", 2}, {"nvalue([])", 0},
  {"all_different(x, y, [z])", 1}, {"all_different(a)", 0}, {"all_different(x, div(1, z))", 0},
  {"all_different_except_0(z, q, x)", 1}, {"all_different_except_0(a)", 0},
  {"all_equal(z, q)", 1}, {"all_equal(a)", 0}, {"all_equal([])", 1}, {"increasing(y, z, q, x)", 1}, {"increasing(a)", 0},
  {"lex_le(a, a)", 1}, {"lex_lt(a, a)", 0}, {"lex_lt([3, 1], a)", 1}, {"lex_le(a, [3, 1])", 0}, {"lex_lt(a, [4])", 1},
  {"global_cardinality(a, [3, 2, 3], [2, 0, 2])", 1}, {"global_cardinality(a, [3], [1])", 0},
  {"table(a, [[3, 1, 2], [3, 1, 3]])", 1}, {"table(a, [[3, 1, 2]])", 0}, {"table([], [[]])", 1}, {"table([], [])", 0},
  {"regular(a, [[0, 3, 1], [0, 3, 2], [2, 1, 0]], 0, [1])", 1}, {"regular(a, [[0, 3, 1], [1, 1, 0]], 0, [0])", 0},
  {"regular([], [], 5, [5])", 1}, {"regular(a, [], 5, [5])", 0},
  {"circuit([1, 2, 0])", 1}, {"circuit([1, 0, 3, 2])", 0}, {"circuit([0])", 1}, {"circuit([])", 1},
  {"circuit([1, 2, 1])", 0}, {"circuit([1, 2])", 0}, {"circuit([0, 1])", 0},
  {"subcircuit([0, 1])", 1}, {"subcircuit([2, 1, 0])", 1}, {"subcircuit([1, 0, 3, 2])", 0}, {"subcircuit([1, 1])", 0},
  {"subcircuit([1, 2, 1])", 0}, {"subcircuit([-1])", 0}, {"subcircuit([])", 1},
  {"inverse([1, 2, 0], [2, 0, 1])", 1}, {"inverse([1, 2, 0], [1, 2, 0])", 0}, {"inverse([1], [0])", 0},
  {"bin_packing([1, 6], [1, 0, 1], a)", 1}, {"bin_packing([2, 6], [1, 0, 1], a)", 0}, {"bin_packing([0], [1], [0])", 0},
  {"bin_packing([0], [0, 0], [-1, 1])", 0},
  {"no_overlap([0, 3, 4], a)", 1}, {"no_overlap([0, 2, 4], a)", 0}, {"no_overlap([0, 1], [3, 0])", 1},
  {"no_overlap([0], [y])", 0},
  {"cumulative([0, 2, 3], a, [2, 1, 3], 3)", 1}, {"cumulative([0, 2, 2], a, [2, 1, 1], 3)", 0},
  {"cumulative([0], [0], [9], 1)", 1}, {"cumulative([], [], [], y)", 0}, {"cumulative([0], [0], [y], 1)", 0},
  {"no_overlap_2d([0, 2], [0, 1], [2, 2], [2, 2])", 1}, {"no_overlap_2d([0, 1], [0, 1], [2, 2], [2, 2])", 0},
  {"no_overlap_2d([0, 1], [0, 1], [3, 0], [3, 1])", 1}, {"no_overlap_2d([0], [0], [0], [y])", 0},
  {"start(fit)", 5}, {"end(cut)", 4}, {"duration(cut)", 3}, {"present(cut)", 1}, {"mode(fit)", 0}, {"makespan()", 7},
};
/* clang-format on */

Test(meaning, values_worked_by_hand) {
  for (size_t i = 0; i < COUNT(worked); i++) {
    pv_model *model = model_with(MINIMIZE, worked[i].text, "}");
    const pv_expression *node = model->objectives.at[0].expression;
    pv_verdict verdict;
    int64_t value = pv_check_solution(model, &solution, &memory, &verdict) ? verdict.objective.at[0] : UNDEFINED;
    cr_expect_eq(value, worked[i].value, "%s is %ld", worked[i].text, value);
    if (value == UNDEFINED)
      cr_expect(node->partial && strcmp(verdict.pointer, "/objective") == 0, "%s", worked[i].text);
    else if (node->trend == PV_TIMELESS)
      cr_expect(node->low <= value && value <= node->high, "%s is outside its range", worked[i].text);
    pv_model_free(model);
  }
}

Test(meaning, a_sum_is_exact_although_its_running_total_is_not_small) {
  pv_text text = {.memory = &memory};
  for (int i = 0; i < 40; i++)
    pv_text_add(&text, i == 0 ? "sum(pow(2, 60), " : i < 20 ? "pow(2, 60), " : "-pow(2, 60), ");
  pv_text_add(&text, "x)");
  pv_model *model = model_with(MINIMIZE, text.at, "}");
  pv_verdict verdict;
  cr_expect(pv_check_solution(model, &solution, &memory, &verdict) && verdict.objective.at[0] == 7);
  pv_model_free(model);
}

Test(meaning, refusals_name_their_cause) {
  static const char *const refused[][2] = {
      {"wide * 257", "mul may overflow"},
      {"pow(2, 61)", "pow may overflow"},
      {"pow(x, wide)", "pow may overflow"},
      {"wide * 256 + 1", "may overflow"},
      {"dot([512, -512], [wide, wide])", "dot may overflow"},
      {"abs(x, y)", "abs takes 1 argument, not 2"},
      {"add(x, a)", "needs an integer here, not an array"},
      {"not(x)", "not needs a Boolean here, not an integer"},
      {"or(a)", "or needs Booleans here"},
      {"count([a], 1)", "needs a flat array here, not an array of arrays"},
      {"[a, a][x]", "needs a constant index from 0 to 1"},
      {"dot([1], a)", "differ in length: 1 and 3"},
      {"table(a, a)", "needs an array of rows here"},
      {"table(a, [a, [1]])", "row 1 has length 1"},
      {"table(a, [a, 1])", "row 1 is an integer"},
      {"table(a, [[1]])", "the rows and the array differ in length"},
      {"regular(a, [[1, 2]], 0, [])", "[state, symbol, next]"},
      {"global_cardinality(a, a, [])", "differ in length"},
      {"inverse(a, [])", "differ in length"},
      {"bin_packing(a, a, [])", "differ in length"},
      {"no_overlap(a, [])", "differ in length"},
      {"cumulative(a, [], a, 1)", "differ in length"},
      {"no_overlap_2d(a, a, [], a)", "differ in length"},
  };
  for (size_t i = 0; i < COUNT(refused); i++) {
    pv_error error;
    cr_assert_null(read_with(MINIMIZE, refused[i][0], "}", &error), "%s was accepted", refused[i][0]);
    cr_expect_not_null(strstr(error.detail, refused[i][1]), "%s: %s", refused[i][0], error.detail);
  }
}

static void expect_fault(const pv_model *model, const pv_solution *wrong, const char *pointer, const char *detail) {
  pv_verdict verdict;
  cr_assert_not(pv_check_solution(model, wrong, &memory, &verdict), "passed: %s", detail);
  cr_expect_str_eq(verdict.pointer, pointer);
  cr_expect_str_eq(verdict.detail, detail);
}

Test(meaning, the_checker_names_what_is_broken) {
  pv_model *model =
      model_with("\"constraints\":[{\"name\":\"lit\",\"require\":\"p\"},", "div(end(cut) * end(fit), y) < x", "]");
  static const struct {
    int place;
    int64_t value;
    const char *pointer, *detail;
  } faults[] = {
      {0, 10, "/variables/x", "variable \"x\" is 10, outside its range from -9 to 9"},
      {0, PV_NOT_GIVEN, "/variables/x", "variable \"x\" has no value"},
      {2, 1, "/variables/z", "variable \"z\" is 1, which is not one of its values"},
      {7, -1, "/variables/a", "item 2 of variable \"a\" is -1, outside its range from 0 to 3"},
      {3, 0, "/constraints/0", "constraint \"lit\" does not hold"},
      {1, 4, "/constraints/1", "constraint 1 does not hold: its left side is 7, and its right side 7"},
      {1, 0, "/constraints/1", "constraint 1 does not hold: its left side is undefined, and its right side 7"},
  };
  for (size_t i = 0; i < COUNT(faults); i++) {
    int64_t changed[COUNT(values)];
    memcpy(changed, values, sizeof values);
    changed[faults[i].place] = faults[i].value;
    expect_fault(model, &(pv_solution){.tasks = placements, changed}, faults[i].pointer, faults[i].detail);
  }
  pv_placement late[] = {placements[0], {(1 << 30) - 2, 1 << 30, 0, true}};
  expect_fault(model, &(pv_solution){.tasks = late, values}, "/tasks/1",
               "task \"fit\" ends at 1073741824, after 1073741823, the latest time that this problem can hold");
  pv_model_free(model);
}

Test(meaning, the_horizon_widens_only_where_later_can_be_better) {
  static const struct {
    const char *before, *text;
    int64_t horizon;
  } cases[] = {
      {MINIMIZE, "max(0, end(cut) - 2) * 3 + div(start(fit), 2)", 5},
      {MINIMIZE, "if(p, end(cut), makespan()) + (end(fit) > 4)", 5},
      {MINIMIZE, "dot(a, [end(cut), end(fit), 1])", 5},
      {MINIMIZE, "-end(cut)", PV_JSON_MAX},
      {MINIMIZE, "x * end(cut)", PV_JSON_MAX},
      {MINIMIZE, "abs(end(cut) - 100) * 1024", PV_JSON_MAX >> 3},
      {MINIMIZE, "a[start(cut)]", PV_JSON_MAX},
      {"\"objective\":{\"maximize\":", "x - end(cut)", 5},
      {"\"objective\":{\"maximize\":", "end(cut)", PV_JSON_MAX},
      {"\"constraints\":[{\"require\":", "end(cut) <= 4 or not(start(fit) > x)", 5},
      {"\"constraints\":[{\"require\":", "start(cut) > 2 -> p", 5},
      {"\"constraints\":[{\"require\":", "start(cut) < 2 -> p", PV_JSON_MAX},
      {"\"constraints\":[{\"require\":", "start(fit) >= end(cut) + 9", PV_JSON_MAX},
      {"\"constraints\":[{\"require\":", "start(cut) * start(fit) == 12", PV_JSON_MAX >> 23},
  };
  for (size_t i = 0; i < COUNT(cases); i++) {
    pv_model *model = model_with(cases[i].before, cases[i].text, strchr(cases[i].before, '[') ? "}]" : "}");
    cr_expect_eq(model->horizon, cases[i].horizon, "%s: %ld", cases[i].text, model->horizon);
    pv_model_free(model);
  }
}

static int64_t result_of(pv_op op, int64_t x, int64_t y) {
  if (op != PV_OP_POW)
    return op == PV_OP_MUL ? x * y : y == 0 ? UNDEFINED : op == PV_OP_DIV ? x / y : x % y;
  return y < 0 ? UNDEFINED : y == 0 ? 1 : x * result_of(op, x, y - 1);
}

static void expect_range(pv_op op, pv_range left, pv_range right) {
  pv_range hull = {INT64_MAX, INT64_MIN};
  for (int64_t x = left.low; x <= left.high; x++)
    for (int64_t y = right.low; y <= right.high; y++) {
      int64_t value = result_of(op, x, y);
      hull.low = value != UNDEFINED && value < hull.low ? value : hull.low;
      hull.high = value > hull.high ? value : hull.high;
    }
  hull = hull.low > hull.high ? (pv_range){0, 0} : hull;
  pv_range found;
  if (!pv_range_of(op, left, right, &found) || found.low > hull.low || found.high < hull.high ||
      (op != PV_OP_MOD && (found.low != hull.low || found.high != hull.high)))
    cr_assert_fail("operator %d on %ld..%ld and %ld..%ld", op, left.low, left.high, right.low, right.high);
}

Test(meaning, ranges_hold_every_result) {
  static const pv_op ops[] = {PV_OP_MUL, PV_OP_DIV, PV_OP_MOD, PV_OP_POW};
  for (size_t i = 0; i < COUNT(ops); i++)
    for (int64_t a = 0; a < 100; a++)
      for (int64_t b = 0; b < 100; b++)
        if (a / 10 <= a % 10 && b / 10 <= b % 10)
          expect_range(ops[i], (pv_range){a / 10 - 4, a % 10 - 4}, (pv_range){b / 10 - 4, b % 10 - 4});
}

Test(meaning, the_sweep_for_rectangles_agrees_with_covering_cells) {
  enum { MOST = 7, TRIALS = 4000 };
  pv_random random = {1};
  int apart = 0;
  for (int trial = 0; trial < TRIALS; trial++) {
    int64_t sides[4][MOST];
    int cover[10][10] = {0};
    bool expected = true;
    for (int i = 0; i < MOST; i++) {
      for (int k = 0; k < 4; k++)
        sides[k][i] = k < 2 ? pv_random_between(&random, -3, 3) : pv_random_between(&random, 0, 3);
      for (int64_t cell = 0; cell < sides[2][i] * sides[3][i]; cell++)
        expected &= cover[3 + sides[0][i] + cell % sides[2][i]][3 + sides[1][i] + cell / sides[2][i]]++ == 0;
    }
    pv_argument arguments[4];
    for (int k = 0; k < 4; k++)
      arguments[k] = (pv_argument){.values = sides[k], .count = MOST};
    int64_t scratch[8 * MOST];
    if (pv_find_relation("no_overlap_2d")->holds(arguments, scratch) != expected)
      cr_assert_fail("trial %d", trial);
    apart += expected;
  }
  cr_expect(apart > TRIALS / 10 && apart < TRIALS * 9 / 10);
}

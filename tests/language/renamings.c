/* Variables that rename another, or test one for a value, and so become views. */
#include "tests/language/enumeration.h"
#include "tests/language/sketch.h"
#include "tests/strategies/run.h"

#include <criterion/criterion.h>

TestSuite(renamings, .timeout = 900);

enum { BOOLEANS = 3, VARIABLES = 6 };

/* Mostly 0, so that the planted values meet the constraint. */
static int64_t slip(sketch *draft) {
  return roll(draft, 0, 11) ? 0 : roll(draft, -2, 2);
}

static void rename_integer(sketch *draft, int32_t x, int32_t y) {
  int64_t sum = draft->planted[x] + draft->planted[y] + slip(draft);
  int64_t difference = draft->planted[x] - draft->planted[y] + slip(draft);
  int32_t form = roll(draft, 0, 4);
  if (llabs(difference) <= 1 && roll(draft, 0, 1))
    sketch_constraint(draft, "v%d == v%d", x, y);
  else if (form == 0)
    sketch_constraint(draft, "v%d == v%d + %ld", x, y, difference);
  else if (form == 1)
    sketch_constraint(draft, "v%d == %ld - v%d", x, sum, y);
  else if (form == 2)
    sketch_constraint(draft, "-v%d - v%d == %ld", x, y, -sum);
  else if (form == 3)
    sketch_constraint(draft, "dot([1, -1], [v%d, v%d]) == %ld", x, y, difference);
  else
    sketch_constraint(draft, "%ld == sum([v%d, v%d])", sum, x, y);
}

static void rename_boolean(sketch *draft, int32_t p, int32_t q) {
  static const char *const forms[2][4] = {{"xor", "<-> not", "!=", "== 1 -"}, {"<->", "xor not", "==", "!= 1 -"}};
  bool same = draft->planted[p] == draft->planted[q] + slip(draft);
  sketch_constraint(draft, "v%d %s v%d", p, forms[same][roll(draft, 0, 3)], q);
}

static void test_for_value(sketch *draft, int32_t p, int32_t x) {
  int64_t value = draft->planted[x] + (roll(draft, 0, 1) ? 0 : roll(draft, -2, 2));
  const char *comparison = (value == draft->planted[x]) == draft->planted[p] + slip(draft) ? "==" : "!=";
  if (roll(draft, 0, 1))
    sketch_constraint(draft, "v%d <-> v%d %s %ld", p, x, comparison, value);
  else
    sketch_constraint(draft, "%ld %s 3 - v%d <-> v%d", 3 - value, comparison, x, p);
}

/* Some are too wide for a bit set, and some too far apart to become views of each other. */
static pv_model *random_renamings(uint64_t seed) {
  static const int64_t places[] = {0, 0, 1 << 24, -(INT64_C(1) << 51)};
  sketch draft;
  begin_sketch(&draft, seed);
  bool is_small = seed % 4 > 0;
  int32_t booleans[BOOLEANS];
  int32_t made = 0;
  for (int32_t i = 0; i < VARIABLES; i++)
    if (roll(&draft, 1, VARIABLES - i) <= BOOLEANS - made)
      booleans[made++] = sketch_boolean(&draft);
    else
      sketch_integer(&draft, (is_small ? 0 : places[roll(&draft, 0, 3)]) + roll(&draft, -2, 1), roll(&draft, 2, 5),
                     roll(&draft, 0, 7) ? roll(&draft, 1, 2) : 40000);
  for (int32_t left = roll(&draft, 2, 7); left > 0; left--) {
    int32_t x = roll(&draft, 0, VARIABLES - 1);
    int32_t y = roll(&draft, 0, VARIABLES - 1);
    int32_t p = booleans[roll(&draft, 0, BOOLEANS - 1)];
    int32_t form = roll(&draft, !is_small, 11);
    if (form == 0)
      sketch_constraint(&draft, "v%d == v%d * v%d", roll(&draft, 0, VARIABLES - 1), x, y);
    else if (form == 1)
      sketch_constraint(&draft, "all_different([v%d, v%d, v%d + 2])", x, (x + 1) % VARIABLES, y);
    else if (form <= 5)
      rename_integer(&draft, x, y);
    else if (form <= 7)
      rename_boolean(&draft, p, booleans[roll(&draft, 0, BOOLEANS - 1)]);
    else
      test_for_value(&draft, p, x);
  }
  static const char *const members[] = {"", "", ",'output':['v1','v4']", ",'objective':{'maximize':'v2 - v5 + v3'}",
                                        ",'objective':[{'minimize':'v4'},{'maximize':'v0'}]"};
  return end_sketch(&draft, members[roll(&draft, 0, 4)]);
}

/* Returns how many solutions it has, and frees it. */
static int32_t expect_both_ways(pv_model *model) {
  enumeration all = enumerate(model);
  for (int learning = 0; learning < 2; learning++) {
    model->options.learning = learning ? PV_LEARNING_ON : PV_LEARNING_OFF;
    expect_same_answers(&all);
  }
  pv_model_free(model);
  return all.solutions.count;
}

Test(renamings, agree_with_enumeration) {
  uint64_t trials = seeds(200);
  uint64_t solvable = 0;
  for (uint64_t seed = 0; seed < trials; seed++)
    solvable += expect_both_ways(random_renamings(seed)) > 0;
  cr_expect(solvable > trials / 3 && solvable < trials);
}

static int32_t solutions_of(const char *constraints) {
  return expect_both_ways(
      model_of("{'variables':{'x':{'min':-2,'max':2},'y':{'min':-2,'max':2}},'constraints':[%s]}", constraints));
}

Test(renamings, a_plain_equality_that_closes_a_cycle_still_holds) {
  cr_expect_eq(solutions_of("'x == y + 1', 'x == y'"), 0);
  cr_expect_eq(solutions_of("'x == 2 - y', 'y == x'"), 1);
  cr_expect_eq(solutions_of("'x - y == 0', 'y == x'"), 5);
}

Test(renamings, leave_one_variable_and_no_propagator) {
  pv_model *model = model_of("{'variables':{'x':{'min':0,'max':9},'y':{'values':[1,2,5,30]},'z':{'min':-9,'max':9},"
                             "'p':{'type':'bool'},'q':{'type':'bool'}},"
                             "'constraints':['y == x + 1','z == 3 - y','p xor q','q <-> z != 1']}");
  pv_problem problem;
  pv_space *space = lower_model(model, true, &problem);
  const pv_var *v = problem.variables;
  cr_expect(v[1].index == v[0].index && v[2].index == (v[0].index ^ 1) && pv_size(space, v[0]) == 3);
  cr_expect_eq(pv_is_true(v[3]).index, pv_equals(space, v[0], 1).index);
  cr_expect_eq(pv_space_propagators(space), 0);
  pv_space_free(space);
  pv_model_free(model);
}

Test(renamings, a_hint_for_a_test_is_followed) {
  pv_model *model = model_of("{'variables':{'x':{'min':0,'max':9},'p':{'type':'bool'}},"
                             "'constraints':['p <-> x == 6'],'hint':{'values':{'p':true}}}");
  run job;
  run_start(&job, model, 0);
  cr_expect_eq(run_next_solution(&job)->values[0], 6);
  run_finish(&job);
  pv_model_free(model);
}

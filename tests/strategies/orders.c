/* The selections, value orders and restarts that FlatZinc can ask for. */
#include "tests/language/enumeration.h"
#include "tests/language/sketch.h"
#include "tests/strategies/run.h"

#include <criterion/criterion.h>

TestSuite(orders, .timeout = 600);

enum { VARIABLES = 3, MOST_VALUES = 5 };

typedef struct domain {
  int64_t values[MOST_VALUES];
  int32_t count;
} domain;

typedef struct box {
  domain of[VARIABLES];
} box;

/* A search on paper, of variables without constraints, beside a real one. */
typedef struct comparison {
  pv_selection select;
  pv_value_order order;
  pv_search *search;
  pv_var variables[VARIABLES];
  int32_t left; /* how many more solutions to compare */
} comparison;

static int32_t select_on_paper(const box *open, pv_selection select) {
  int32_t chosen = -1;
  int64_t most = 0;
  for (int32_t i = 0; i < VARIABLES; i++) {
    const domain *x = &open->of[i];
    int64_t merit = x->count < 2 ? 0 : select == PV_SELECT_REGRET ? x->values[1] - x->values[0] : x->count;
    if (merit > most) {
      most = merit;
      chosen = i;
    }
  }
  return chosen;
}

static bool comes_first(const domain *x, pv_value_order order, int32_t position) {
  int64_t twice_mean = x->values[0] + x->values[x->count - 1];
  int32_t nearest = 0;
  for (int32_t i = 1; i < x->count; i++)
    if (llabs(2 * x->values[i] - twice_mean) < llabs(2 * x->values[nearest] - twice_mean))
      nearest = i;
  if (order == PV_VALUE_UPPER_HALF)
    return 2 * x->values[position] > twice_mean;
  return position == (order == PV_VALUE_MEDIAN ? (x->count - 1) / 2 : nearest);
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by the number of values */
static void compare_below(comparison *both, const box *open) {
  int32_t chosen = select_on_paper(open, both->select);
  if (chosen < 0) {
    bool same = pv_search_next(both->search, 600) == PV_FOUND_SOLUTION;
    for (int32_t i = 0; same && i < VARIABLES; i++)
      same = pv_min(pv_search_space(both->search), both->variables[i]) == open->of[i].values[0];
    if (!same)
      cr_assert_fail("selection %d and order %d go another way", both->select, both->order);
    both->left--;
    return;
  }
  for (int first = 1; first >= 0 && both->left > 0; first--) {
    box part = *open;
    part.of[chosen].count = 0;
    for (int32_t i = 0; i < open->of[chosen].count; i++)
      if (comes_first(&open->of[chosen], both->order, i) == first)
        part.of[chosen].values[part.of[chosen].count++] = open->of[chosen].values[i];
    compare_below(both, &part);
  }
}

/* A learning search goes its own way after the first solution. */
static void expect_order(uint64_t seed, bool learning) {
  static const int64_t widest_steps[] = {1, 4, 4, 100, INT64_C(1) << 50};
  pv_random random = {pv_mix(seed)};
  comparison both = {.select = seed % 2 ? PV_SELECT_REGRET : PV_SELECT_MOST_VALUES,
                     .order = (pv_value_order)(PV_VALUE_UPPER_HALF + seed % 3),
                     .left = learning ? 1 : INT32_MAX};
  pv_space *space = pv_space_new(learning, 0);
  box open;
  for (int32_t v = 0; v < VARIABLES; v++) {
    domain *x = &open.of[v];
    x->count = 1 + pv_random_below(&random, MOST_VALUES);
    for (int32_t i = 0; i < x->count; i++)
      x->values[i] = (i ? x->values[i - 1] : -6) + pv_random_between(&random, 1, widest_steps[seed % 5]);
    pv_var own = pv_shift(pv_new_int(space, -PV_MAX_VALUE / 2, PV_MAX_VALUE / 2), v);
    both.variables[v] = pv_random_below(&random, 2) ? own : pv_negate(own);
    pv_restrict(space, both.variables[v], x->values, x->count, PV_UNEXPLAINED);
  }
  both.search = pv_search_new(space, seed);
  pv_search_branch(both.search, both.variables, VARIABLES, both.select, both.order);
  compare_below(&both, &open);
  cr_assert(learning || pv_search_next(both.search, 600) == PV_FOUND_ALL);
  pv_search_free(both.search);
  pv_space_free(space);
}

Test(orders, solutions_come_as_on_paper) {
  for (uint64_t seed = 0; seed < seeds(300); seed++) {
    expect_order(seed, false);
    /* Its values have Booleans only in a narrow domain. */
    if (seed % 5 < 4)
      expect_order(seed, true);
  }
}

enum { GAPS = 15 };

static const struct {
  pv_restart_rule rule;
  int64_t gaps[GAPS];
} schedules[] = {
    {{PV_RESTART_CONSTANT, 1, 1}, {1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1}},
    {{PV_RESTART_LINEAR, 2, 1}, {2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30}},
    {{PV_RESTART_GEOMETRIC, 2, 1.5}, {2, 3, 4, 6, 10, 15, 22, 34, 51, 76, 115, 172, 259, 389, 583}},
    {{PV_RESTART_LUBY, 3, 1}, {3, 3, 6, 3, 3, 6, 12, 3, 3, 6, 3, 3, 6, 12, 24}},
};

Test(orders, restarts_have_their_gaps) {
  for (int kind = 0; kind < 4; kind++)
    for (int i = 0; i < GAPS; i++)
      cr_expect_eq(pv_restart_gap(schedules[kind].rule, i), schedules[kind].gaps[i], "rule %d, gap %d", kind, i);
  cr_expect_eq(pv_restart_gap((pv_restart_rule){PV_RESTART_GEOMETRIC, 1e300, 1e300}, 9), INT64_C(1) << 60);
}

/* It restarts in the first stable space after a gap has passed. Returns how often it did. */
static int64_t restarts_among_pigeons(pv_strategy strategy, pv_restart_rule rule) {
  pv_model *model = model_of("{'variables':{'x':{'min':0,'max':4,'size':6}},'constraints':['count(x, 0) < 2',"
                             "'count(x, 1) < 2','count(x, 2) < 2','count(x, 3) < 2','count(x, 4) < 2'],"
                             "'search':{'branch':[{'variables':'x'}]}}");
  model->strategy = strategy;
  model->restart_rule = rule;
  pv_problem problem;
  pv_search search;
  pv_search_start(&search, lower_model(model, true, &problem), 0);
  pv_direct_search(&problem, &search);
  int64_t restarts = 0;
  int64_t due = pv_restart_gap(rule, 0);
  for (pv_search_event event; (event = pv_search_run(&search, search.space->scheduler.work)) != PV_SEARCH_EXHAUSTED;) {
    cr_assert_eq(event, PV_SEARCH_PAUSED);
    if (search.restarts > restarts) {
      cr_assert(search.failure_count >= due && search.failure_count <= due + 6);
      due = search.failure_count + pv_restart_gap(rule, ++restarts);
    }
  }
  pv_space_free(search.space);
  pv_model_free(model);
  return restarts;
}

Test(orders, only_depth_first_search_restarts_by_the_rule) {
  for (int kind = 0; kind < 4; kind++)
    cr_expect_gt(restarts_among_pigeons(PV_STRATEGY_DEPTH_FIRST, schedules[kind].rule), 2, "rule %d", kind);
  cr_expect_eq(restarts_among_pigeons(PV_STRATEGY_GUIDED, schedules[0].rule), 0);
}

Test(orders, constant_restarts_lose_and_repeat_no_solution) {
  pv_model *model = queens(7, "depth_first", ",'learning':true");
  model->restart_rule = schedules[0].rule;
  run job;
  run_start(&job, model, 0);
  pv_result result = run_finish(&job);
  cr_expect(result.complete && result.solution_count == 40);
  pv_model_free(model);
}

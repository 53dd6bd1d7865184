/* Every function against enumeration: alone and in company, posted at the root, inside search and in a local space,
 * with and without learning. The checking build verifies each reason on the way. */
#include "tests/arithmetic/constraint.h"
#include "tests/engine/searching.h"

#include <criterion/criterion.h>

enum { SEEDS = 150, MOST_CONSTRAINTS = 3, MOST_VALUES = 5 };

/* The last three take a trigger, a bound on one of the variables. */
typedef enum { AT_ROOT, WHEN_TRIGGERED, REIFIED, UNIFYING } placement;

typedef struct placed {
  constraint made;
  placement place;
  int trigger;
  int64_t threshold;
} placed;

typedef struct problem {
  uint64_t seed;
  int64_t values[VARIABLES][MOST_VALUES];
  int sizes[VARIABLES];
  placed parts[MOST_CONSTRAINTS];
  int count;
  pv_var variables[VARIABLES];
} problem;

/* Beside a UNIFYING constraint, the trigger unifies the first two variables. */
static bool part_holds(const placed *part, const int64_t *values) {
  bool triggered = values[part->trigger] >= part->threshold;
  bool holds = constraint_holds(&part->made, values);
  if (part->place == WHEN_TRIGGERED || part->place == REIFIED)
    return triggered ? holds : !(part->place == REIFIED && holds);
  return holds && (part->place == AT_ROOT || !triggered || values[0] == values[1]);
}

static bool is_solution(const problem *whole, const int64_t *values) {
  for (int i = 0; i < whole->count; i++)
    if (!part_holds(&whole->parts[i], values))
      return false;
  return true;
}

static int64_t count_solutions(const problem *whole) {
  int64_t solutions = 0;
  for (int64_t number = 0;; number++) {
    int64_t values[VARIABLES];
    int64_t rest = number;
    for (int i = 0; i < VARIABLES; rest /= whole->sizes[i++])
      values[i] = whole->values[i][rest % whole->sizes[i]];
    if (rest > 0)
      return solutions;
    solutions += is_solution(whole, values);
  }
}

static problem random_problem(function name, uint64_t seed) {
  static const int64_t extremes[] = {PV_MAX_VALUE - 12, -PV_MAX_VALUE, (1 << 30) - 6, -(1 << 30), PV_MAX_VALUE / 2, 58};
  pv_random random = {seed};
  problem whole = {.seed = seed, .count = 1 + pv_random_below(&random, MOST_CONSTRAINTS)};
  int64_t sample[VARIABLES];
  for (int i = 0; i < VARIABLES; i++) {
    bool boolean = pv_random_below(&random, 5) == 0;
    bool extreme = seed % 4 == 0 && pv_random_below(&random, 2);
    int64_t value = extreme ? extremes[pv_random_below(&random, 6)] : pv_random_between(&random, -4, 1);
    whole.sizes[i] = boolean ? 2 : 3 + pv_random_below(&random, MOST_VALUES - 2);
    for (int k = 0; k < whole.sizes[i]; k++, value += pv_random_below(&random, 3) ? 1 : 3)
      whole.values[i][k] = boolean ? k : value;
    sample[i] = whole.values[i][pv_random_below(&random, whole.sizes[i])];
  }
  for (int i = 0; i < whole.count; i++) {
    int trigger = pv_random_below(&random, VARIABLES);
    constraint made = random_constraint(&random, i ? (function)pv_random_below(&random, UNEQUAL + 1) : name, sample);
    placement place = pv_random_below(&random, 2) ? AT_ROOT : (placement)pv_random_between(&random, 1, UNIFYING);
    whole.parts[i] = (placed){made, place, trigger, sample[trigger]};
  }
  return whole;
}

static void post_locally(pv_space *space, const void *context) {
  const pv_propagator *self = context;
  post_constraint(space, &((const placed *)self->data)->made, self->parameters);
}

static pv_outcome await_trigger(pv_space *space, pv_propagator *self) {
  const placed *part = self->data;
  pv_literal trigger = pv_at_least(self->parameters[part->trigger], part->threshold);
  if (pv_holds(space, trigger)) {
    if (part->place == UNIFYING)
      return pv_unify(space, self->parameters[0], self->parameters[1], pv_given(trigger)) ? PV_ENTAILED : PV_FAILED;
    pv_post_because(space, pv_given(trigger));
    post_locally(space, self);
    return PV_ENTAILED;
  }
  if (part->place != REIFIED)
    return pv_is_refuted(space, trigger) ? PV_ENTAILED : PV_SLEEP;
  pv_answer answer = pv_ask(space, post_locally, self, false);
  if (answer == PV_ASKED_UNKNOWN)
    return PV_SLEEP;
  return pv_tell(space, answer == PV_ASKED_ENTAILED ? trigger : pv_not(trigger), PV_UNEXPLAINED) ? PV_ENTAILED
                                                                                                 : PV_FAILED;
}

static const pv_kind trigger_kind = {.name = "trigger", .propagate = await_trigger, .events = PV_ON_BOUNDS};

static void check_solution(const pv_space *space, void *context) {
  const problem *whole = context;
  int64_t values[VARIABLES];
  for (int i = 0; i < VARIABLES; i++)
    values[i] = pv_min(space, whole->variables[i]);
  if (!is_solution(whole, values) || pv_space_propagators(space) != 0)
    cr_assert_fail("seed %lu: a wrong solution, or one with propagators left", whole->seed);
}

static int64_t search_all(problem *whole, bool learning) {
  pv_space *space = pv_space_new(learning, 0);
  for (int i = 0; i < VARIABLES; i++) {
    whole->variables[i] = pv_new_int(space, whole->values[i][0], whole->values[i][whole->sizes[i] - 1]);
    pv_restrict(space, whole->variables[i], whole->values[i], whole->sizes[i], PV_UNEXPLAINED);
  }
  for (const placed *part = whole->parts; part < whole->parts + whole->count; part++) {
    if (part->place == AT_ROOT || part->place == UNIFYING)
      post_constraint(space, &part->made, whole->variables);
    if (part->place != AT_ROOT)
      *(placed *)pv_post(space, &trigger_kind, whole->variables, VARIABLES, sizeof *part, 0)->data = *part;
  }
  census all = {.variables = whole->variables, .count = VARIABLES, .visit = check_solution, .context = whole};
  take_census(space, &all, pv_mix(whole->seed));
  pv_space_free(space);
  return all.solutions;
}

static void compare(function name) {
  int solvable = 0;
  for (uint64_t seed = 1; seed <= SEEDS; seed++) {
    problem whole = random_problem(name, seed * (FUNCTIONS + 1) + name);
    int64_t expected = count_solutions(&whole);
    solvable += expected > 0;
    cr_assert_eq(search_all(&whole, false), expected, "seed %lu, without learning", whole.seed);
    cr_assert_eq(search_all(&whole, true), expected, "seed %lu, with learning", whole.seed);
  }
  cr_assert_gt(solvable, SEEDS / 4);
}

Test(enumeration, at_most) {
  compare(AT_MOST);
}

Test(enumeration, equal) {
  compare(EQUAL);
}

Test(enumeration, unequal) {
  compare(UNEQUAL);
}

Test(enumeration, product) {
  compare(PRODUCT);
}

Test(enumeration, quotient) {
  compare(QUOTIENT);
}

Test(enumeration, remainder) {
  compare(REMAINDER);
}

Test(enumeration, power) {
  compare(POWER);
}

Test(enumeration, absolute) {
  compare(ABSOLUTE);
}

Test(enumeration, maximum) {
  compare(MAXIMUM);
}

Test(enumeration, element) {
  compare(ELEMENT);
}

Test(enumeration, membership) {
  compare(MEMBERSHIP);
}

Test(enumeration, nvalue) {
  compare(NVALUE);
}

#include "tests/globals/sampling.h"

#include "engine/support/integers.h"

#include <proviso/search.h>

#include <criterion/criterion.h>
#include <math.h>

enum { MOST_UNKNOWNS = SAMPLE_ARRAYS * SAMPLE_LENGTH, MOST_VALUES = 12, MOST_ASSIGNMENTS = 20000 };

typedef struct unknown {
  int64_t values[MOST_VALUES];
  int32_t count;
  uint64_t supported; /* a bit for each value that is in a solution */
} unknown;

/* An unknown times `sign`, plus `offset`. */
typedef struct view {
  int32_t unknown;
  int64_t sign, offset;
} view;

typedef struct sample {
  const sampled_relation *relation;
  int32_t seed, unknown_count;
  sample_array arrays[SAMPLE_ARRAYS];
  view views[SAMPLE_ARRAYS][SAMPLE_LENGTH];
  unknown unknowns[MOST_UNKNOWNS];
  bool repeats;
  int64_t assignments, solutions;
} sample;

static view draw_view(sample *drawn, pv_random *random, const sample_array *array, int64_t scale) {
  if (!array->constant && drawn->seed % 5 == 0 && drawn->unknown_count > 0 && pv_random_below(random, 4) == 0) {
    drawn->repeats = true;
    bool negated = pv_random_below(random, 4) == 0;
    return (view){pv_random_below(random, drawn->unknown_count), negated ? -1 : 1,
                  scale * (negated ? array->max : pv_random_below(random, 3) / 2)};
  }
  view made = {drawn->unknown_count++, pv_random_below(random, 4) ? 1 : -1, pv_random_between(random, -1, 1)};
  unknown *own = &drawn->unknowns[made.unknown];
  bool open = !array->constant && pv_random_below(random, 10) > 0;
  int32_t density = 4 + pv_random_below(random, 6);
  for (int64_t k = 0; open && k <= array->max - array->min; k++)
    if (pv_random_below(random, 10) < density && drawn->assignments * (own->count + 1) <= MOST_ASSIGNMENTS)
      own->values[own->count++] = made.sign > 0 ? array->min + k : array->max - k;
  if (own->count == 0)
    own->values[own->count++] = pv_random_between(random, array->min, array->max);
  for (int32_t k = 0; k < own->count; k++)
    own->values[k] = made.sign * (scale * own->values[k] - made.offset);
  drawn->assignments *= own->count;
  return made;
}

static void draw(sample *drawn) {
  pv_random random = {(uint64_t)drawn->seed};
  drawn->relation->choose(&random, drawn->arrays);
  int64_t scale = drawn->relation->stretches && drawn->seed % 7 == 0 ? INT64_C(100000000000000) : 1;
  for (int32_t a = 0; a < drawn->relation->array_count; a++)
    for (int32_t i = 0; i < drawn->arrays[a].count; i++)
      drawn->views[a][i] = draw_view(drawn, &random, &drawn->arrays[a], scale);
}

static bool holds_for(const sample *drawn, const int64_t *assignment) {
  int64_t values[SAMPLE_ARRAYS][SAMPLE_LENGTH];
  pv_argument arguments[SAMPLE_ARRAYS];
  for (int32_t a = 0; a < drawn->relation->array_count; a++) {
    arguments[a] = (pv_argument){.values = values[a], .count = drawn->arrays[a].count};
    for (int32_t i = 0; i < drawn->arrays[a].count; i++)
      values[a][i] = drawn->views[a][i].sign * assignment[drawn->views[a][i].unknown] + drawn->views[a][i].offset;
  }
  return drawn->relation->holds(arguments, NULL);
}

static void enumerate(sample *drawn) {
  for (int64_t number = 0; number < drawn->assignments; number++) {
    int64_t assignment[MOST_UNKNOWNS] = {0};
    int choices[MOST_UNKNOWNS] = {0};
    for (int64_t u = 0, rest = number; u < drawn->unknown_count; rest /= drawn->unknowns[u++].count) {
      choices[u] = (int)(rest % drawn->unknowns[u].count);
      assignment[u] = drawn->unknowns[u].values[choices[u]];
    }
    if (!holds_for(drawn, assignment))
      continue;
    drawn->solutions++;
    for (int32_t u = 0; u < drawn->unknown_count; u++)
      drawn->unknowns[u].supported |= pv_bit(choices[u]);
  }
}

static void impose(pv_space *space, const sample *drawn, pv_var *unknowns, pv_consistency consistency,
                   pv_literal truth) {
  for (int32_t u = 0; u < drawn->unknown_count; u++) {
    const unknown *own = &drawn->unknowns[u];
    unknowns[u] =
        own->count == 1 ? pv_constant(own->values[0]) : pv_new_int(space, own->values[0], own->values[own->count - 1]);
    pv_restrict(space, unknowns[u], own->values, own->count, PV_UNEXPLAINED);
  }
  /* A reified relation is read for as long as its space lives. */
  static pv_relation relation;
  relation = (pv_relation){.post = drawn->relation->post};
  pv_var variables[SAMPLE_ARRAYS][SAMPLE_LENGTH];
  pv_argument arguments[SAMPLE_ARRAYS];
  for (int32_t a = 0; a < drawn->relation->array_count; a++) {
    relation.parameters[a] = (pv_parameter){"array", PV_ARRAY, drawn->arrays[a].constant};
    arguments[a] = (pv_argument){.variables = variables[a], .count = drawn->arrays[a].count};
    for (int32_t i = 0; i < drawn->arrays[a].count; i++) {
      view seen = drawn->views[a][i];
      variables[a][i] =
          pv_shift(seen.sign > 0 ? unknowns[seen.unknown] : pv_negate(unknowns[seen.unknown]), seen.offset);
    }
  }
  cr_assert_null(pv_impose_reified(space, &relation, arguments, drawn->relation->array_count, consistency, truth));
}

static void assert_supported(pv_space *space, const sample *drawn, const pv_var *unknowns) {
  bool stable = pv_space_propagate(space) == PV_SPACE_STABLE;
  cr_assert_eq(stable, drawn->solutions > 0, "seed %d", drawn->seed);
  for (int32_t u = 0; stable && u < drawn->unknown_count; u++)
    cr_assert_eq(pv_size(space, unknowns[u]), __builtin_popcountll(drawn->unknowns[u].supported), "seed %d",
                 drawn->seed);
}

static void search_sample(const sample *drawn, bool learning, pv_consistency consistency, bool reified) {
  pv_space *space = pv_space_new(learning, 0);
  pv_var unknowns[MOST_UNKNOWNS + 1];
  pv_literal truth = reified ? pv_new_bool(space) : PV_TRUE;
  unknowns[drawn->unknown_count] = pv_witness(truth);
  impose(space, drawn, unknowns, consistency, truth);
  if (drawn->relation->domain_consistent && consistency == PV_CONSISTENCY_DOMAIN && !reified && !drawn->repeats)
    assert_supported(space, drawn, unknowns);
  pv_search *search = pv_search_new(space, (uint64_t)drawn->seed);
  pv_random random = {(uint64_t)drawn->seed};
  for (int32_t k = 0; k <= drawn->unknown_count; k++)
    pv_search_branch(search,
                     &unknowns[k == 1 ? drawn->unknown_count : pv_random_below(&random, drawn->unknown_count + 1)], 1,
                     PV_SELECT_INPUT_ORDER, (pv_value_order)pv_random_below(&random, 4));
  int64_t found = 0;
  int64_t wrong = 0;
  for (; pv_search_next(search, INFINITY) == PV_FOUND_SOLUTION; found++) {
    const pv_space *solved = pv_search_space(search);
    int64_t assignment[MOST_UNKNOWNS] = {0};
    for (int32_t u = 0; u < drawn->unknown_count; u++)
      assignment[u] = pv_min(solved, unknowns[u]);
    wrong += holds_for(drawn, assignment) != pv_holds(solved, truth) || pv_space_propagators(solved) > 0;
  }
  cr_assert_eq(wrong, 0, "seed %d, learning %d", drawn->seed, learning);
  cr_assert_eq(found, reified ? drawn->assignments : drawn->solutions, "seed %d, learning %d", drawn->seed, learning);
  pv_search_free(search);
  pv_space_free(space);
}

void compare_samples(const sampled_relation *relation, int32_t samples) {
  enum { MOST_VISITED = 300 };
  int32_t solvable = 0;
  for (int32_t seed = 0; seed < samples; seed++) {
    sample drawn = {.relation = relation, .seed = seed, .assignments = 1};
    draw(&drawn);
    enumerate(&drawn);
    if (drawn.solutions > MOST_VISITED)
      continue;
    solvable += drawn.solutions > 0;
    for (int learning = 0; learning < 2; learning++) {
      search_sample(&drawn, learning, (pv_consistency)(seed % 3), false);
      if (drawn.assignments <= MOST_VISITED && seed % 2)
        search_sample(&drawn, learning, (pv_consistency)(seed % 3), true);
    }
  }
  cr_assert_gt(solvable, samples / 10);
}

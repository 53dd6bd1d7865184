/* The kernel on random mixes: its solutions, its clones, and its end when memory runs out. */
#include "tests/engine/mix.h"
#include "tests/engine/searching.h"

#include <criterion/criterion.h>

TestSuite(kernel, .timeout = 120);

typedef struct trial {
  mix problem;
  uint64_t seed;
  int found[MIX_ASSIGNMENTS];
  int64_t failures;
} trial;

static void note_solution(const pv_space *space, void *context) {
  trial *run = context;
  int assignment = 0;
  for (int v = MIX_VARIABLES - 1; v >= 0; v--) {
    int place = 0;
    while (place < MIX_VALUES && run->problem.domains[v][place] != pv_min(space, mix_variable(v)))
      place++;
    if (place == MIX_VALUES)
      cr_assert_fail("seed %lu: variable %d took a value that it lacks", run->seed, v);
    assignment = assignment * MIX_VALUES + place;
  }
  run->found[assignment]++;
}

static void search_and_compare(pv_space *space, void *context) {
  trial *run = context;
  pv_var variables[MIX_VARIABLES];
  for (int v = 0; v < MIX_VARIABLES; v++)
    variables[v] = mix_variable(v);
  census all = {.variables = variables, .count = MIX_VARIABLES, .visit = note_solution, .context = run};
  take_census(space, &all, run->seed);
  run->failures = all.failures;
  for (int assignment = 0; assignment < MIX_ASSIGNMENTS; assignment++)
    if (run->found[assignment] != mix_allows(&run->problem, assignment))
      cr_assert_fail("seed %lu: assignment %d came %d times", run->seed, assignment, run->found[assignment]);
}

static void compare_mixes(bool learning) {
  int64_t failures = 0;
  for (uint64_t seed = 0; seed < (learning ? 500 : 1500); seed++) {
    trial run = {.problem = random_mix(seed), .seed = seed};
    pv_space *space = pv_space_new(learning, 0);
    post_mix(space, &run.problem);
    search_and_compare(space, &run);
    failures += run.failures;
    pv_space_free(space);
  }
  cr_assert_gt(failures, 1000);
}

Test(kernel, depth_first_search_finds_each_solution_once) {
  compare_mixes(false);
}

Test(kernel, learning_search_finds_each_solution_once) {
  compare_mixes(true);
}

static uint64_t digest_domains(const pv_space *space) {
  uint64_t digest = (uint64_t)pv_space_propagators(space);
  for (int v = 0; v < MIX_VARIABLES; v++)
    PV_EACH_VALUE (space, mix_variable(v), value)
      digest = pv_mix(digest + (uint64_t)value) + (uint64_t)pv_representative(space, mix_variable(v)).index;
  return digest;
}

/* Decides at random, and recovers from failures. Returns a digest of all that it saw, or 0 if the root failed. */
static uint64_t wander(pv_space *space, const mix *problem, uint64_t seed, int steps) {
  pv_random random = {seed};
  uint64_t digest = 1;
  for (int step = 0; step < steps; step++) {
    pv_literal literal = random_literal(problem, &random);
    if (pv_random_below(&random, 5) == 0)
      pv_backtrack(space, pv_random_below(&random, pv_level_of(space) + 1));
    if (!pv_is_refuted(space, literal) && !decide(space, literal) && !space->learning)
      pv_backtrack(space, pv_level_of(space) - 1);
    while (pv_space_propagate(space) == PV_SPACE_FAILED)
      if (!pv_learn(space))
        return 0;
    digest = pv_mix(digest + digest_domains(space));
  }
  return digest;
}

Test(kernel, a_clone_behaves_as_its_original_and_outlives_it) {
  int deep = 0;
  for (uint64_t seed = 0; seed < 800; seed++) {
    trial run = {.problem = random_mix(seed), .seed = seed};
    pv_space *space = pv_space_new(seed % 2, 0);
    post_mix(space, &run.problem);
    if (pv_space_propagate(space) != PV_SPACE_STABLE || !wander(space, &run.problem, seed, (int)(seed % 9))) {
      pv_space_free(space);
      continue;
    }
    deep += pv_level_of(space) > 1;
    pv_space *clone = pv_space_clone(space);
    uint64_t original = wander(space, &run.problem, ~seed, 20);
    pv_space_free(space);
    cr_assert_eq(wander(clone, &run.problem, ~seed, 20), original, "seed %lu", seed);
    pv_backtrack(clone, 0);
    if (seed % 4 < 2)
      search_and_compare(clone, &run);
    pv_space_free(clone);
  }
  cr_assert_gt(deep, 150);
}

static bool fits_in(size_t limit, uint64_t seed) {
  trial run = {.problem = random_mix(seed), .seed = seed};
  pv_space *space = pv_space_new(seed % 2, limit);
  if (!space)
    return false;
  bool fits = pv_space_try(space, post_mix, &run.problem) && pv_space_try(space, search_and_compare, &run);
  cr_assert(fits || (pv_space_propagate(space) == PV_SPACE_EXHAUSTED && !pv_space_clone(space)));
  pv_space_free(space);
  return fits;
}

Test(kernel, any_memory_limit_exhausts_the_space_or_changes_nothing) {
  for (uint64_t seed = 0; seed < 8; seed++) {
    size_t limit = 1;
    while (!fits_in(limit, seed))
      limit += 64 + limit / 50;
    cr_assert_gt(limit, 4000);
  }
}

/* Every vector path that the processor has narrows as the portable one does. */
#include "engine/scheduling/disjunctive/paired.h"
#include "tests/engine/machine.h"

#include <criterion/criterion.h>

TestSuite(vector_paths, .timeout = 120);

static uint64_t digest_bounds(const pv_space *space) {
  uint64_t digest = 0;
  for (int32_t side = 0; side < 2 * pv_variable_count(space); side++)
    digest = digest * 1000003 + (uint64_t)pv_max(space, (pv_var){side, 0});
  return digest;
}

static pv_literal random_decision(const machine *shop, pv_random *random) {
  int32_t i = pv_random_below(random, shop->count);
  int32_t j = pv_random_below(random, shop->count);
  if (i != j && pv_random_below(random, 2))
    return is_before(shop, i, j);
  pv_var x = pv_random_below(random, 2) ? shop->starts[i] : pv_negate(shop->starts[i]);
  return pv_at_most(x, pv_random_between(random, pv_min(shop->space, x), pv_max(shop->space, x)));
}

static bool runs_portably(const machine *shop) {
  return ((const pv_machine *)shop->space->scheduler.slots.at[0].record->self.data)->kernel == &pv_machine_portable;
}

/* The deadlines come late: first inside search, where the machine must keep its wide lanes, and then for good. */
static machine *new_wide_machine(const job *jobs, int32_t count, pv_vector_path path, bool learning) {
  job wide[PV_MOST_PAIRED];
  for (int32_t i = 0; i < count; i++)
    wide[i] = (job){jobs[i].release, jobs[i].duration, INT64_C(1) << 50};
  machine *shop = new_machine(wide, count, path, learning);
  cr_assert_eq(pv_space_propagate(shop->space), PV_SPACE_STABLE);
  for (int32_t i = 0; i < count; i++)
    cr_assert(decide(shop->space, pv_at_most(shop->ends[i], jobs[i].deadline)));
  cr_assert(runs_portably(shop));
  pv_backtrack(shop->space, 0);
  for (int32_t i = 0; i < count; i++) {
    cr_assert(runs_portably(shop));
    pv_set_max(shop->space, shop->ends[i], jobs[i].deadline, PV_UNEXPLAINED);
    cr_assert_eq(pv_space_propagate(shop->space), PV_SPACE_STABLE);
  }
  return shop;
}

/* Returns a digest of the bounds after each of a seed's decisions. From seed 6 on, the horizon starts wide. */
static uint64_t walk(int32_t count, pv_vector_path path, uint64_t seed, int *failures) {
  pv_random random = {seed};
  job jobs[PV_MOST_PAIRED];
  int64_t scale = seed % 3 ? 1 : (INT64_C(1) << 29) / (9 * count + 50);
  int64_t time = seed % 2 ? 0 : -3 * count;
  for (int32_t i = 0; i < count; i++) {
    int64_t duration = pv_random_between(&random, 1, 9);
    int32_t place = pv_random_below(&random, i + 1);
    job added = {(time - pv_random_between(&random, 0, 16)) * scale, duration * scale, 0};
    time += duration;
    added.deadline = (time + pv_random_between(&random, 0, 16)) * scale;
    jobs[i] = added;
    jobs[i] = jobs[place];
    jobs[place] = added;
  }
  machine *shop = (seed < 6 ? new_machine : new_wide_machine)(jobs, count, path, count < 10 && seed % 6 < 2);
  pv_space *space = shop->space;
  cr_assert_eq(pv_space_propagate(space), PV_SPACE_STABLE);
  cr_assert_eq(runs_portably(shop), path == PV_PATH_PORTABLE);
  uint64_t digest = digest_bounds(space);
  for (int step = 0; step < 80; step++) {
    pv_literal literal = random_decision(shop, &random);
    if (pv_is_refuted(space, literal))
      continue;
    if (!decide(space, literal)) {
      ++*failures;
      pv_backtrack(space, pv_level_of(space) - 1);
    }
    if (pv_random_below(&random, 12) == 0)
      pv_backtrack(space, pv_random_below(&random, pv_level_of(space) + 1));
    digest = pv_mix(digest + digest_bounds(space));
  }
  free_machine(shop);
  return digest;
}

Test(vector_paths, narrow_alike_across_lane_boundaries) {
  static const int32_t counts[] = {2, 3, 7, 8, 9, 15, 16, 17, 24, 25, 31, 32, 33, 48, 49, 56};
  if (pv_path_resolve(PV_PATH_BEST) == PV_PATH_PORTABLE)
    cr_skip_test("this processor has the portable path only");
  int failures = 0;
  for (size_t i = 0; i < sizeof counts / sizeof *counts; i++)
    for (uint64_t seed = 0; seed < 8; seed++) {
      uint64_t portable = walk(counts[i], PV_PATH_PORTABLE, seed, &failures);
      EACH_PATH (path)
        cr_assert(path == PV_PATH_PORTABLE || walk(counts[i], path, seed, &failures) == portable,
                  "%s, %d tasks, seed %lu", pv_path_name(path), counts[i], seed);
    }
  cr_assert_gt(failures, 50, "only %d decisions failed", failures);
}

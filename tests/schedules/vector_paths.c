/* A machine with optional operations and gaps narrows alike on every vector path that the processor has. */
#include "engine/kernel/space.h"
#include "engine/scheduling/disjunctive/disjunctive.h"
#include "engine/support/random.h"

#include <criterion/criterion.h>
#include <inttypes.h>

enum { CELLS = PV_MOST_PAIRED * PV_MOST_PAIRED };

static void make_orders(pv_space *space, pv_literal one, pv_literal other, pv_literal *forwards,
                        pv_literal *backwards) {
  *forwards = pv_new_bool(space);
  *backwards = pv_holds(space, one) && pv_holds(space, other) ? pv_not(*forwards) : pv_new_bool(space);
  pv_post_clause(space, (pv_literal[]){pv_not(*forwards), pv_not(*backwards)}, 2);
  pv_post_clause(space, (pv_literal[]){*forwards, *backwards, pv_not(one), pv_not(other)}, 4);
  for (int k = 0; k < 4; k++)
    pv_post_clause(space, (pv_literal[]){pv_not(k & 1 ? *forwards : *backwards), k & 2 ? one : other}, 2);
}

/* It has a solution: the operations in their order, all present. */
static void post_machine(pv_space *space, pv_random *random, int32_t count, pv_vector_path path,
                         pv_machine_task *operations) {
  pv_literal before[CELLS];
  int64_t gaps[CELLS];
  int64_t scale = pv_random_below(random, 3) ? 1 : (INT64_C(1) << 29) / (12 * count + 50);
  int64_t longest_gap = pv_random_below(random, 4);
  for (int32_t i = 0, time = 0; i < count; i++) {
    int32_t duration = 1 + pv_random_below(random, 9);
    int64_t earliest = time - pv_random_below(random, 14);
    pv_var start = pv_new_int(space, earliest * scale, (time + pv_random_below(random, 14)) * scale);
    operations[i] = (pv_machine_task){start, pv_shift(start, duration * scale), duration * scale,
                                      pv_random_below(random, 2) ? pv_new_bool(space) : PV_TRUE};
    time += duration + (int32_t)longest_gap;
    before[i * count + i] = PV_FALSE;
    for (int32_t j = 0; j < i; j++)
      make_orders(space, operations[i].presence, operations[j].presence, &before[i * count + j],
                  &before[j * count + i]);
  }
  for (int32_t i = 0; i < count * count; i++)
    gaps[i] = pv_random_between(random, 0, longest_gap) * scale;
  pv_post_paired_machine(space, operations, count, before, longest_gap ? gaps : NULL, path);
}

/* Returns a digest of the bounds after each of a seed's decisions. */
static uint64_t walk(int32_t count, pv_vector_path path, uint64_t seed, int *failures) {
  pv_random random = {seed * 64 + (uint64_t)count};
  pv_machine_task operations[PV_MOST_PAIRED];
  pv_space *space = pv_space_new(count < 10 && seed % 2, 0);
  post_machine(space, &random, count, path, operations);
  cr_assert_eq(pv_space_propagate(space), PV_SPACE_STABLE);
  uint64_t digest = 0;
  for (int step = 0; step < 80; step++) {
    pv_machine_task chosen = operations[pv_random_below(&random, count)];
    pv_var x = pv_random_below(&random, 3) ? chosen.start : pv_witness(chosen.presence);
    x = pv_random_below(&random, 2) ? x : pv_negate(x);
    if (pv_is_fixed(space, x))
      continue;
    pv_push_level(space);
    pv_set_max(space, x, pv_random_between(&random, pv_min(space, x), pv_max(space, x) - 1), PV_UNEXPLAINED);
    if (pv_propagate(space) != PV_SPACE_STABLE) {
      ++*failures;
      pv_backtrack(space, pv_level_of(space) - 1);
    }
    if (pv_random_below(&random, 20) == 0)
      pv_backtrack(space, pv_random_below(&random, pv_level_of(space) + 1));
    for (int32_t side = 0; side < 2 * pv_variable_count(space); side++)
      digest = digest * 1000003 + (uint64_t)pv_max(space, (pv_var){side, 0});
  }
  pv_space_free(space);
  return digest;
}

Test(vector_paths, narrow_alike_with_options_and_gaps, .timeout = 900) {
  static const int32_t counts[] = {2, 3, 7, 8, 9, 15, 16, 17, 25, 32, 33, 49, 56};
  if (pv_path_resolve(PV_PATH_BEST) == PV_PATH_PORTABLE)
    cr_skip_test("this processor has the portable path only");
  int failures = 0;
  for (size_t i = 0; i < sizeof counts / sizeof *counts; i++)
    for (uint64_t seed = 0; seed < 12; seed++) {
      uint64_t portable = walk(counts[i], PV_PATH_PORTABLE, seed, &failures);
      for (pv_vector_path path = PV_PATH_AVX2; path < PV_PATH_COUNT; path++)
        cr_assert(!pv_path_is_available(path) || walk(counts[i], path, seed, &failures) == portable,
                  "%s, %d operations, seed %" PRIu64, pv_path_name(path), counts[i], seed);
    }
  cr_assert_gt(failures, 5, "only %d decisions failed", failures);
}

/* A thousand seeded problems against enumeration, under every strategy. PROVISO_TEST_EFFORT multiplies their number. */
#include "tests/guards/formula.h"
#include "tests/guards/solving.h"

#include <stdlib.h>

enum { PROBLEMS = 1000, ASSIGNMENTS = VALUES * VALUES * VALUES };
_Static_assert(ASSIGNMENTS <= 64, "a set of assignments is one word");

typedef enum { ALL, PROJECTED, BEST, AIMS } aim;

static const char *const aims[] = {[ALL] = "'options':{'solutions':'all'}",
                                   [PROJECTED] = "'options':{'solutions':'all'},'output':['x0','x1']",
                                   [BEST] = "'objective':{'maximize':'x0 + 4 * x1 + 16 * x2'}"};

static uint64_t member(const int64_t *values, aim wanted) {
  return UINT64_C(1) << (values[0] + VALUES * (values[1] + VALUES * (wanted == PROJECTED ? 0 : values[2])));
}

static uint64_t enumerate(const sample *made, aim wanted) {
  uint64_t solutions = 0;
  for (int n = 0; n < ASSIGNMENTS; n++) {
    int64_t values[] = {n % VALUES, n / VALUES % VALUES, n / VALUES / VALUES};
    solutions |= is_solution(made, values) ? member(values, wanted) : 0;
  }
  return solutions;
}

static bool agrees(const outcome *found, aim wanted, uint64_t solutions) {
  const pv_result *result = &found->result;
  if (found->failed || !result->complete || (result->status == PV_STATUS_INFEASIBLE) != (solutions == 0))
    return false;
  if (wanted == BEST)
    return !solutions || result->objective.at[0] == 63 - __builtin_clzll(solutions);
  if (result->solution_count != __builtin_popcountll(solutions))
    return false;
  for (int i = 0; i < result->solution_count; i++)
    solutions &= ~member(found->solutions[i], wanted);
  return solutions == 0;
}

/* Returns whether some assignments are solutions and some are not. */
static bool try_seed(uint64_t seed) {
  sample made = {.random = {seed}};
  make_sample(&made);
  aim wanted = (aim)(seed % AIMS);
  pv_text text = {.memory = &made.memory};
  pv_text_format(&text, "{%s,", aims[wanted]);
  write_sample(&text, &made);
  pv_text_add(&text, "}");
  uint64_t solutions = enumerate(&made, wanted);
  for (int w = 0; w < WAYS; w++) {
    outcome found = solve(text.at, ways[w]);
    if (!agrees(&found, wanted, solutions))
      cr_assert_fail("seed %lu, way %d: %ld solutions, expected %lx%s, in %s", seed, w, found.result.solution_count,
                     solutions, found.failed ? ", an error" : "", text.at);
  }
  pv_memory_clear(&made.memory);
  return solutions != 0 && ~solutions != 0;
}

static void try_half(uint64_t half) {
  const char *effort = getenv("PROVISO_TEST_EFFORT");
  uint64_t count = PROBLEMS * (effort ? strtoull(effort, NULL, 10) : 1);
  uint64_t telling = 0;
  for (uint64_t seed = half; seed < count; seed += 2)
    telling += try_seed(seed);
  cr_expect_gt(telling, count / 4, "only %lu problems tell anything", telling);
}

Test(random, even_seeds, .timeout = 900) {
  try_half(0);
}

Test(random, odd_seeds, .timeout = 900) {
  try_half(1);
}

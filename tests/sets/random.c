/* Seeded problems against enumeration. PROVISO_TEST_EFFORT multiplies their number. */
#include "tests/sets/formula.h"
#include "tests/sets/solving.h"

#include <stdlib.h>

enum { PROBLEMS = 90, MOST_SOLUTIONS = 120, MOST_CONSTRAINTS = 8, PROJECTION = 0x338 /* b and x */ };

typedef enum { ALL, PROJECTED, BEST, AIMS } aim;

typedef struct tally {
  int mask;
  int times[ASSIGNMENTS];
} tally;

static void note_solution(const pv_solution *solution, void *context) {
  static const int bits[3][4] = {{1, 2, 4, 0}, {0, 8, 16, 32}, {64, 0, 0, 128}};
  tally *seen = context;
  int assignment = (int)(solution->values[3] + 1) << 8;
  for (int set = 0; set < 3; set++) {
    pv_attribute value = pv_open_value(solution, set);
    for (int32_t i = 1; i < value.count; i++)
      assignment |= bits[set][value.words[i]];
  }
  seen->times[assignment & seen->mask]++;
}

/* Adds constraints until few solutions are left. Most of those that would leave none are taken back. */
static meaning write_constraints(generator *made) {
  meaning holds;
  for (int n = 0; n < ASSIGNMENTS; n++)
    holds.at[n] = true;
  pv_text_add(&made->text, "'constraints':[true");
  for (int count = 0, left = ASSIGNMENTS; count < MOST_CONSTRAINTS && left > MOST_SOLUTIONS; count++) {
    size_t length = made->text.length;
    pv_text_add(&made->text, ",");
    meaning next = random_constraint(made);
    int kept = 0;
    for (int n = 0; n < ASSIGNMENTS; n++)
      kept += next.at[n] &= holds.at[n];
    if (kept == 0 && pv_random_below(&made->random, 3)) {
      made->text.length = length;
      continue;
    }
    holds = next;
    left = kept;
  }
  pv_text_add(&made->text, "],");
  return holds;
}

static void write_search(generator *made) {
  static const char *const strategies[] = {"auto", "depth_first"};
  static const char *const selections[] = {"input_order", "first_fail", "smallest", "activity"};
  static const char *const values[] = {"min", "max", "split", "random"};
  pv_text_format(&made->text, "'search':{'strategy':'%s'", strategies[pv_random_below(&made->random, 2)]);
  int order = pv_random_below(&made->random, 24);
  if (order < 16)
    pv_text_format(&made->text, ",'branch':[{'variables':['c','b','x','a'],'select':'%s','value':'%s'}]",
                   selections[order / 4], values[order % 4]);
  pv_text_add(&made->text, "},");
}

static void check_enumeration(generator *made, const meaning *holds, aim wanted) {
  pv_text_add(&made->text, wanted == ALL ? "" : "'output':['b','x'],");
  pv_text_add(&made->text, "'options':{'solutions':'all'}}");
  tally expected = {.mask = wanted == ALL ? ASSIGNMENTS - 1 : PROJECTION};
  for (int n = 0; n < ASSIGNMENTS; n++)
    expected.times[n & expected.mask] |= holds->at[n];
  for (int w = 0; w < WAYS; w++) {
    tally seen = {.mask = expected.mask};
    pv_result result = solve(made->text.at, ways[w], note_solution, &seen);
    if (!result.complete || memcmp(&seen, &expected, sizeof seen) != 0)
      cr_assert_fail("way %d: %ld solutions in %s", w, result.solution_count, made->text.at);
  }
}

static void check_optimum(generator *made, const meaning *holds) {
  pv_text_add(&made->text, "'objective':{'maximize':'2 * ");
  meaning gain = random_size(made, 2);
  pv_text_add(&made->text, " - ");
  meaning loss = random_size(made, 1);
  pv_text_add(&made->text, "'}}");
  int best = UNDEFINED;
  for (int n = 0; n < ASSIGNMENTS; n++)
    if (holds->at[n] && gain.at[n] != UNDEFINED && loss.at[n] != UNDEFINED && 2 * gain.at[n] - loss.at[n] > best)
      best = 2 * gain.at[n] - loss.at[n];
  for (int w = 0; w < WAYS; w++) {
    pv_result result = solve(made->text.at, ways[w], NULL, NULL);
    if (best == UNDEFINED ? result.status != PV_STATUS_INFEASIBLE
                          : result.status != PV_STATUS_OPTIMAL || result.objective.at[0] != best)
      cr_assert_fail("way %d: the best is %d in %s", w, best, made->text.at);
  }
}

/* Returns whether it has a solution. */
static bool try_seed(uint64_t seed) {
  pv_memory memory = {0};
  generator made = {{seed}, {.memory = &memory}};
  pv_text_add(&made.text, "{" VARIABLES "," DEFINITIONS ",");
  meaning holds = write_constraints(&made);
  write_search(&made);
  if (seed % AIMS == BEST)
    check_optimum(&made, &holds);
  else
    check_enumeration(&made, &holds, (aim)(seed % AIMS));
  pv_memory_clear(&memory);
  return memcmp(&holds, &(meaning){{0}}, sizeof holds) != 0;
}

static void try_half(uint64_t half) {
  const char *effort = getenv("PROVISO_TEST_EFFORT");
  uint64_t count = PROBLEMS * (effort ? strtoull(effort, NULL, 10) : 1);
  uint64_t feasible = 0;
  for (uint64_t seed = half; seed < count; seed += 2)
    feasible += try_seed(seed);
  cr_expect_gt(feasible, count / 4, "only %lu problems have a solution", feasible);
}

Test(random, even_seeds, .timeout = 900) {
  try_half(0);
}

Test(random, odd_seeds, .timeout = 900) {
  try_half(1);
}

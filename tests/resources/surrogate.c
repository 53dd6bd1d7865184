/* A surrogate resource's weights, against every set of modes. */
#include "engine/scheduling/cumulative/surrogate.h"
#include "engine/support/random.h"

#include <criterion/criterion.h>

TestSuite(surrogate, .timeout = 120);

enum { MODES = 10, CAPACITY = 9, AMPLE = 1000000 };

static void draw(pv_surrogate *made, pv_random *random) {
  *made = (pv_surrogate){.count = MODES, .resource_count = 2, .budget_count = 1, .capacities = {CAPACITY, CAPACITY}};
  made->budgets[0] = pv_random_below(random, 30);
  for (int32_t i = 0, task = 0; i < MODES; i++, task += pv_random_below(random, 2)) {
    pv_weighed_mode *mode = &made->modes[i];
    *mode = (pv_weighed_mode){.task = task, .duration = pv_random_below(random, 9)};
    mode->spending[0] = pv_random_below(random, (int32_t)made->budgets[0] / 3 + 1);
    for (int32_t r = 0; r < made->resource_count; r++)
      mode->demands[r] = pv_random_below(random, CAPACITY + 1);
    for (int32_t k = 0; k <= i; k++)
      if (made->modes[k].task == task || pv_random_below(random, 8) == 0) {
        mode->apart |= (pv_mode_set)1 << k;
        made->modes[k].apart |= (pv_mode_set)1 << i;
      }
  }
}

/* Or 0 if they cannot run together. */
static int64_t weight_of(const pv_surrogate *made, unsigned set) {
  int64_t weight = 0;
  int64_t demands[2] = {0};
  for (int32_t i = 0; i < MODES; i++) {
    const pv_weighed_mode *mode = &made->modes[i];
    if (!(set >> i & 1))
      continue;
    weight += mode->weight;
    demands[0] += mode->demands[0];
    demands[1] += mode->demands[1];
    if (mode->apart & (set ^ 1U << i) || demands[0] > CAPACITY || demands[1] > CAPACITY)
      return 0;
  }
  return weight;
}

Test(surrogate, no_set_that_can_run_is_too_heavy_whatever_the_allowance) {
  pv_memory memory = {0};
  pv_surrogate *made = pv_allocate(&memory, 1, sizeof *made);
  int given_up = 0;
  for (uint64_t seed = 0; seed < 400; seed++) {
    pv_random random = {seed};
    draw(made, &random);
    int64_t allowance = seed % 2 ? AMPLE : pv_random_below(&random, 1500);
    bool is_weighed = pv_weigh_modes(made, &allowance, &memory);
    cr_assert(is_weighed || seed % 2 == 0, "seed %d", (int)seed);
    given_up += !is_weighed;
    int64_t heaviest = 0;
    for (unsigned set = 0; is_weighed && set < 1U << MODES; set++)
      heaviest = weight_of(made, set) > heaviest ? weight_of(made, set) : heaviest;
    cr_assert_leq(heaviest, PV_SURROGATE_CAPACITY, "seed %d", (int)seed);
  }
  cr_assert_gt(given_up, 20);
  pv_memory_clear(&memory);
}

/* Their work would fit in 24 units of time, but only two run at once. */
Test(surrogate, it_sees_the_room_that_is_wasted) {
  pv_memory memory = {0};
  pv_surrogate *made = pv_allocate(&memory, 1, sizeof *made);
  *made = (pv_surrogate){.count = 5, .resource_count = 1, .capacities = {10}};
  for (int32_t i = 0; i < made->count; i++)
    made->modes[i] = (pv_weighed_mode){.task = i, .duration = 12, .demands = {4}, .apart = (pv_mode_set)1 << i};
  cr_assert(pv_weigh_modes(made, &(int64_t){AMPLE}, &memory));
  cr_assert_float_eq(made->makespan, 30, 1e-3);
  for (int32_t i = 0; i < made->count; i++)
    cr_assert_eq(made->modes[i].weight, PV_SURROGATE_CAPACITY / 2);
  pv_memory_clear(&memory);
}

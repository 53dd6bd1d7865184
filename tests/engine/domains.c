/* Reading domains with holes, through views and across backtracking, against an array of flags. */
#include "tests/engine/searching.h"

#include <criterion/criterion.h>

enum { WIDTH = 200, LOWEST = -70, DEPTH = 8 };

typedef struct flags {
  bool has[WIDTH];
} flags;

/* The place among the flags of a view's value. */
static int64_t place_of(pv_var view, int64_t value) {
  return (view.index & 1 ? view.offset - value : value - view.offset) - LOWEST;
}

static bool has(const flags *domain, pv_var view, int64_t value) {
  int64_t place = place_of(view, value);
  return place >= 0 && place < WIDTH && domain->has[place];
}

static bool reads_alike(const pv_space *space, const flags *domain, pv_var view) {
  int64_t next = INT64_MAX;
  int64_t gap = WIDTH + 1;
  int64_t size = 0;
  for (int64_t value = WIDTH; value >= -WIDTH; value--) {
    bool present = has(domain, view, value);
    if (pv_contains(space, view, value) != present || pv_next_value(space, view, value) != next ||
        pv_next_gap(space, view, value) != gap || (present && size == 0 && pv_max(space, view) != value))
      return false;
    *(present ? &next : &gap) = value;
    size += present;
  }
  return pv_min(space, view) == next && pv_size(space, view) == size;
}

/* Returns false if that leaves no value. */
static bool remove_at_random(pv_space *space, flags *domain, pv_var view, pv_random *random) {
  int64_t low = pv_random_between(random, pv_min(space, view) - 5, pv_max(space, view));
  int64_t high = low + pv_random_between(random, 0, pv_random_below(random, 2) ? 2 : 90);
  for (int64_t value = low; value <= high; value++)
    if (has(domain, view, value))
      domain->has[place_of(view, value)] = false;
  bool left = memchr(domain->has, true, WIDTH) != NULL;
  cr_assert_eq(pv_remove_range(space, view, low, high, PV_UNEXPLAINED), left);
  return left && pv_space_propagate(space) == PV_SPACE_STABLE;
}

/* A twin that was unified with the variable must follow it. */
Test(domains, read_as_the_values_that_are_left) {
  for (uint64_t seed = 0; seed < 120; seed++) {
    pv_random random = {seed};
    pv_space *space = pv_space_new(seed % 2, 0);
    pv_var x = pv_new_int(space, LOWEST, LOWEST + WIDTH - 1);
    pv_var twin = pv_new_int(space, -1000000, 1000000);
    flags levels[DEPTH];
    memset(levels, true, sizeof levels);
    if (seed % 3 == 0)
      pv_expect_holes(space, x);
    if (seed % 3 == 1)
      pv_unify(space, x, twin, PV_UNEXPLAINED);
    for (int step = 0; step < 30; step++) {
      int32_t level = pv_level_of(space);
      pv_var view = pv_shift(step % 2 ? pv_negate(x) : x, step - 15);
      if (step > 0) {
        levels[level + 1] = levels[level];
        pv_push_level(space);
        level++;
      }
      if (!remove_at_random(space, &levels[level], view, &random) || level == DEPTH - 1)
        pv_backtrack(space, level = pv_random_below(&random, level));
      cr_assert(reads_alike(space, &levels[level], view), "seed %lu, step %d", seed, step);
      cr_assert(seed % 3 != 1 || reads_alike(space, &levels[level], twin), "seed %lu, step %d", seed, step);
    }
    pv_space_free(space);
  }
}

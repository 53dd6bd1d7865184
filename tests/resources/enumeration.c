/* The relations about time and room, against their definitions. */
#include "engine/scheduling/cumulative/cumulative.h"
#include "engine/scheduling/globals.h"
#include "engine/scheduling/relations/spans.h"
#include "tests/tables/trial.h"

#include <criterion/criterion.h>

TestSuite(enumeration, .timeout = 120);

static bool none_negative(const pv_argument *argument) {
  for (int32_t i = 0; i < argument->count; i++)
    if (argument->values[i] < 0)
      return false;
  return true;
}

/* Either may be NULL, for all ones. */
static bool stays_within(const pv_argument *arguments, const int64_t *demands, const int64_t *presences,
                         int64_t capacity) {
  const int64_t *starts = arguments[0].values;
  for (int32_t i = 0; i < arguments[0].count; i++) {
    int64_t load = 0;
    for (int32_t j = 0; j < arguments[0].count; j++)
      if (starts[j] <= starts[i] && starts[i] < starts[j] + arguments[1].values[j] && (!presences || presences[j] > 0))
        load += demands ? demands[j] : 1;
    if (load > capacity)
      return false;
  }
  return capacity >= 0 && none_negative(&arguments[1]);
}

static bool never_overlap(const pv_argument *arguments, void *scratch) {
  (void)scratch;
  return stays_within(arguments, NULL, NULL, 1);
}

static bool all_fit(const pv_argument *arguments, void *scratch) {
  (void)scratch;
  return none_negative(&arguments[2]) && stays_within(arguments, arguments[2].values, NULL, arguments[3].values[0]);
}

static bool present_ones_fit(const pv_argument *arguments, void *scratch) {
  (void)scratch;
  return none_negative(&arguments[2]) &&
         stays_within(arguments, arguments[2].values, arguments[4].values, arguments[3].values[0]);
}

static bool meet(const int64_t *starts, const int64_t *sizes, int32_t i, int32_t j) {
  return sizes[i] > 0 && sizes[j] > 0 && starts[i] < starts[j] + sizes[j] && starts[j] < starts[i] + sizes[i];
}

static bool lie_apart(const pv_argument *arguments, void *scratch) {
  (void)scratch;
  for (int32_t i = 0; i < arguments[0].count; i++)
    for (int32_t j = 0; j < i; j++)
      if (meet(arguments[0].values, arguments[2].values, i, j) && meet(arguments[1].values, arguments[3].values, i, j))
        return false;
  return none_negative(&arguments[2]) && none_negative(&arguments[3]);
}

/* The propagator alone, with no machine beside it. */
static void post_optional(pv_space *space, const pv_argument *arguments, pv_consistency consistency) {
  (void)consistency;
  pv_claim *claims = pv_claim_spans(space, &arguments[0], &arguments[1], &arguments[2]);
  for (int32_t i = 0; claims && i < arguments[0].count; i++)
    claims[i].presence = pv_is_true(arguments[4].variables[i]);
  if (claims)
    pv_post_cumulative_resource(space, claims, arguments[0].count, arguments[3].variables[0]);
}

#define ARRAY(name)                                                                                                    \
  { name, PV_ARRAY, false }
#define TASKS                                                                                                          \
  ARRAY("starts"), ARRAY("durations"), ARRAY("demands"), {                                                             \
    "capacity", PV_SCALAR, false                                                                                       \
  }

static const pv_relation no_overlap = {
    .parameters = {ARRAY("starts"), ARRAY("durations")}, .holds = never_overlap, .post = pv_post_no_overlap};
static const pv_relation cumulative = {.parameters = {TASKS}, .holds = all_fit, .post = pv_post_cumulative};
static const pv_relation optional = {
    .parameters = {TASKS, ARRAY("presences")}, .holds = present_ones_fit, .post = post_optional};
static const pv_relation no_overlap_2d = {.parameters = {ARRAY("xs"), ARRAY("ys"), ARRAY("widths"), ARRAY("heights")},
                                          .holds = lie_apart,
                                          .post = pv_post_no_overlap_2d};

static int64_t scale_of(const trial *made) {
  return made->seed % 5 ? 1 : INT64_C(100000000000000);
}

static void add_starts(trial *made, int32_t count, int64_t width) {
  begin_argument(made, 0, 0);
  for (int32_t i = 0; i < count; i++) {
    int64_t low = draw(made, -2, 2);
    add_any(made, low, low + draw(made, 0, width), scale_of(made));
  }
}

/* One in so many varies, and may then be negative. */
static void add_sizes(trial *made, int32_t count, int64_t low, int64_t high, int64_t rarity, int64_t scale) {
  begin_argument(made, 0, 0);
  for (int32_t i = 0; i < count; i++) {
    int64_t size = draw(made, low, high);
    if (draw(made, 1, rarity) == 1)
      add_any(made, size - 1, size + 1, scale);
    else
      add_constant(made, size * scale);
  }
}

static void any_machine(trial *made) {
  int32_t count = (int32_t)draw(made, 0, 4);
  add_starts(made, count, 5);
  add_sizes(made, count, 0, 3, 3, scale_of(made));
}

static void add_resource(trial *made, int32_t count, int64_t width, int64_t rarity) {
  int64_t scale = made->seed % 7 ? 1 : INT64_C(100000000000000000);
  add_starts(made, count, width);
  add_sizes(made, count, 0, 4, rarity, scale_of(made));
  add_sizes(made, count, 0, 3, rarity, scale);
  add_sizes(made, 1, 2, 5, 2, scale);
}

static void any_resource(trial *made) {
  add_resource(made, (int32_t)draw(made, 0, 4), 3, 3);
}

static void add_presences(trial *made, int32_t count, int64_t rarity) {
  begin_argument(made, 0, 0);
  for (int32_t i = 0; i < count; i++)
    if (draw(made, 1, rarity) == 1)
      add_any(made, 0, 1, 1);
    else
      add_constant(made, 1);
}

static void plain_resource(trial *made) {
  add_resource(made, 6, 5, 1000);
  add_presences(made, 6, 1000);
}

static void optional_tasks(trial *made) {
  add_resource(made, 4, 3, 6);
  add_presences(made, 4, 2);
}

/* Short tasks among long fixed ones, over which they leap. */
static void long_obstacles(trial *made) {
  begin_argument(made, 0, 0);
  add_unknown(made, 0, 24, 1);
  for (int32_t i = 0; i < 3; i++)
    add_unknown(made, i, i + 1, 5);
  begin_argument(made, 0, 0);
  for (int32_t i = 0; i < 4; i++)
    if (i == 0 && made->seed % 2)
      add_unknown(made, 0, 2, 1);
    else
      add_constant(made, i ? draw(made, 7, 16) : 1);
  add_sizes(made, 4, 1, 2, 1000, 1);
  add_sizes(made, 1, 3, 4, 1000, 1);
  add_presences(made, 4, 5);
}

/* More tasks than the profile takes one at a time. */
static void crowded_resource(trial *made) {
  enum { COUNT = 70 };
  begin_argument(made, 0, 0);
  for (int32_t i = 0; i < COUNT; i++)
    if (i % 20 == 0)
      add_unknown(made, i / 2, i / 2 + 3, 1);
    else
      add_constant(made, i / 2);
  add_sizes(made, COUNT, 2, 3, 1000, 1);
  add_sizes(made, COUNT, 1, 1, 1000, 1);
  add_sizes(made, 1, 6, 7, 2, 1);
}

static void any_rectangles(trial *made) {
  int32_t count = (int32_t)draw(made, 0, 3) + (made->seed % 2 == 0);
  add_starts(made, count, 2);
  add_starts(made, count, 2);
  add_sizes(made, count, 0, 4, 4, scale_of(made));
  add_sizes(made, count, 1, 4, 4, scale_of(made));
}

/* Too many for a Boolean for each pair. All but the first few lie in a row, out of the way. */
static void many_rectangles(trial *made) {
  enum { COUNT = 104 };
  for (int32_t axis = 0; axis < 2; axis++) {
    begin_argument(made, 0, 0);
    for (int32_t i = 0; i < COUNT; i++)
      if (i < 3)
        add_any(made, 0, 2, 1);
      else
        add_constant(made, axis ? 0 : 10 * i);
  }
  for (int32_t axis = 0; axis < 2; axis++) {
    begin_argument(made, 0, 0);
    add_unknown(made, 0, 2, 1);
    for (int32_t i = 1; i < COUNT; i++)
      add_constant(made, draw(made, 1, 3));
  }
}

Test(enumeration, no_overlap) {
  try_family((family){&no_overlap, any_machine, 300, 400, false});
}

Test(enumeration, cumulative) {
  try_family((family){&cumulative, any_resource, 300, 400, false});
}

Test(enumeration, cumulative_with_fixed_sizes) {
  try_family((family){&optional, plain_resource, 200, 2000, false});
}

Test(enumeration, cumulative_with_optional_tasks) {
  try_family((family){&optional, optional_tasks, 300, 400, false});
}

Test(enumeration, cumulative_with_long_obstacles) {
  try_family((family){&optional, long_obstacles, 60, 1200, false});
}

Test(enumeration, cumulative_with_many_tasks) {
  try_family((family){&cumulative, crowded_resource, 16, 300, false});
}

Test(enumeration, no_overlap_2d) {
  try_family((family){&no_overlap_2d, any_rectangles, 300, 400, false});
}

Test(enumeration, no_overlap_2d_with_many_rectangles) {
  try_family((family){&no_overlap_2d, many_rectangles, 6, 2000, false});
}

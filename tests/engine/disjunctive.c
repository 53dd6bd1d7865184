/* A machine's rules, each on a case that only it decides, and its solutions against enumeration. */
#include "tests/engine/machine.h"

#include <criterion/criterion.h>

TestSuite(disjunctive, .timeout = 120);

/* The same case on every kernel, in both directions of time. `check` gets the machine as if time ran forwards. */
static void on_every_kernel(const job *jobs, int32_t count, void (*check)(machine *shop, bool paired)) {
  for (pv_vector_path path = PV_PATH_PORTABLE; path <= LARGE_MACHINE; path++)
    for (int mirror = 0; mirror < 2 && (path == LARGE_MACHINE || pv_path_is_available(path)); mirror++) {
      job seen[PV_MOST_PAIRED];
      for (int32_t i = 0; i < count; i++)
        seen[i] = mirror ? (job){-jobs[i].deadline, jobs[i].duration, -jobs[i].release} : jobs[i];
      machine *shop = new_machine(seen, count, path, true);
      for (int32_t i = 0; i < count && mirror; i++)
        shop->starts[i] = pv_negate(shop->ends[i]);
      check(shop, path != LARGE_MACHINE);
      free_machine(shop);
    }
}

static void expect_failure(machine *shop, bool paired) {
  cr_assert_eq(pv_space_propagate(shop->space), PV_SPACE_FAILED, "paired: %d", paired);
}

static void expect_no_narrowing(machine *shop, bool paired) {
  cr_assert_eq(pv_space_propagate(shop->space), PV_SPACE_STABLE, "paired: %d", paired);
  cr_assert_eq(pv_min(shop->space, shop->starts[0]), 0, "paired: %d", paired);
}

static void expect_first_delayed_to_8(machine *shop, bool paired) {
  cr_assert_eq(pv_space_propagate(shop->space), PV_SPACE_STABLE, "paired: %d", paired);
  cr_assert_eq(pv_min(shop->space, shop->starts[0]), 8, "paired: %d", paired);
}

/* Any two fit either way round, and none is due later than another. */
Test(disjunctive, overload_fails_a_window_that_is_one_too_short) {
  on_every_kernel((job[]){{0, 3, 8}, {0, 3, 8}, {0, 3, 8}}, 3, expect_failure);
  on_every_kernel((job[]){{0, 3, 9}, {0, 3, 9}, {0, 3, 9}}, 3, expect_no_narrowing);
}

/* The first follows each of the others, which pair by pair ends at 4. All three fit by 14, so no edge is found. */
Test(disjunctive, a_task_starts_after_all_its_predecessors) {
  on_every_kernel((job[]){{6, 5, 40}, {0, 4, 14}, {0, 4, 14}}, 3, expect_first_delayed_to_8);
}

/* The first could precede either of the others, but not join both. */
Test(disjunctive, edge_finding_puts_a_task_after_a_set) {
  on_every_kernel((job[]){{0, 3, 40}, {0, 4, 10}, {0, 4, 10}}, 3, expect_first_delayed_to_8);
  on_every_kernel((job[]){{0, 3, 40}, {0, 4, 11}, {0, 4, 11}}, 3, expect_no_narrowing);
}

enum { MOST_JOBS = 6 };

typedef struct timetable {
  job jobs[MOST_JOBS];
  int32_t count;
  int64_t starts[MOST_JOBS];
  const machine *shop;
  uint64_t sum; /* of a digest for each schedule */
} timetable;

static void add_schedule(timetable *table) {
  uint64_t digest = 0;
  for (int32_t i = 0; i < table->count; i++)
    digest = pv_mix(digest + 1 + (uint64_t)table->starts[i]);
  table->sum += digest;
}

static void enumerate(timetable *table, int32_t next) {
  if (next == table->count) {
    add_schedule(table);
    return;
  }
  job placed = table->jobs[next];
  for (int64_t start = placed.release; start + placed.duration <= placed.deadline; start++) {
    bool fits = true;
    for (int32_t i = 0; i < next; i++)
      fits &= start + placed.duration <= table->starts[i] || table->starts[i] + table->jobs[i].duration <= start;
    table->starts[next] = start;
    if (fits)
      enumerate(table, next + 1);
  }
}

static void visit(const pv_space *space, void *context) {
  timetable *table = context;
  for (int32_t i = 0; i < table->count; i++)
    table->starts[i] = pv_min(space, table->shop->starts[i]);
  add_schedule(table);
}

static void compare_with_enumeration(pv_vector_path path, bool learning, uint64_t seeds) {
  int64_t solutions = 0;
  for (uint64_t seed = 0; seed < seeds; seed++) {
    pv_random random = {seed};
    timetable table = {.count = 2 + pv_random_below(&random, MOST_JOBS - 1)};
    int64_t work = 0;
    for (int32_t i = 0; i < table.count; i++)
      work += table.jobs[i].duration = pv_random_between(&random, 1, 4);
    for (job *each = table.jobs; each < table.jobs + table.count; each++) {
      each->release = pv_random_between(&random, 0, work - each->duration) * pv_random_below(&random, 3) / 2;
      each->deadline = pv_random_between(&random, each->release + each->duration, work + 6);
      each->deadline = each->deadline > work ? work + 1 : each->deadline;
    }
    enumerate(&table, 0);
    uint64_t expected = table.sum;
    machine *shop = new_machine(table.jobs, table.count, path, learning);
    table.shop = shop;
    table.sum = 0;
    census all = {.variables = shop->starts, .count = table.count, .visit = visit, .context = &table};
    take_census(shop->space, &all, seed % 2 ? seed : 0);
    cr_assert_eq(table.sum, expected, "seed %lu", seed);
    solutions += all.solutions;
    free_machine(shop);
  }
  cr_assert_gt(solutions, 3 * (int64_t)seeds);
}

Test(disjunctive, the_large_machine_matches_enumeration) {
  compare_with_enumeration(LARGE_MACHINE, false, 600);
  compare_with_enumeration(LARGE_MACHINE, true, 300);
}

Test(disjunctive, the_paired_machine_matches_enumeration) {
  EACH_PATH (path) {
    compare_with_enumeration(path, false, 200);
    compare_with_enumeration(path, true, 80);
  }
}

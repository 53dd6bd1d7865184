/* Setups on a machine with no matrix of orders. */
#include "engine/scheduling/sequence/sequence.h"
#include "engine/kernel/space.h"
#include "engine/support/random.h"

#include <criterion/criterion.h>

TestSuite(sequence, .timeout = 900);

enum { MOST_OPERATIONS = 150 };

typedef struct line {
  pv_space *space;
  int32_t count, families[MOST_OPERATIONS];
  pv_machine_task operations[MOST_OPERATIONS];
  pv_changeovers changeovers;
  int64_t unit; /* of setups */
  pv_var total;
} line;

static int64_t setup_time(const void *context, int32_t from, int32_t to) {
  return (int64_t)(pv_mix((uint64_t)from * 1000 + (uint64_t)to) % 7) * ((const line *)context)->unit;
}

static int64_t setup_between(const line *machine, int32_t i, int32_t j) {
  return i < 0 ? 0 : setup_time(machine, machine->families[i], machine->families[j]);
}

/* The operations are optional where the horizon is short. */
static void post_line(line *machine, pv_random *random, int64_t horizon) {
  pv_space *space = machine->space = pv_space_new(true, 0);
  for (int32_t i = 0; i < machine->count; i++) {
    int64_t duration = pv_random_between(random, 1, 2);
    pv_var start = pv_new_int(space, 0, horizon);
    machine->families[i] = pv_random_below(random, 1000);
    machine->operations[i] = (pv_machine_task){start, pv_shift(start, duration), duration,
                                               horizon < 100 && i % 2 ? pv_new_bool(space) : PV_TRUE};
  }
  machine->changeovers = (pv_changeovers){machine->families, setup_time, machine};
  machine->total = pv_new_int(space, 0, horizon);
  pv_post_sequence(space, machine->operations, machine->count, &machine->changeovers, NULL, &machine->total);
  cr_assert_eq(pv_space_propagate(space), PV_SPACE_STABLE);
}

static bool decide(pv_space *space, pv_literal literal) {
  pv_push_level(space);
  return pv_tell(space, literal, PV_UNEXPLAINED) && pv_propagate(space) == PV_SPACE_STABLE;
}

/* The one that may be present and can start first, from `time` on; or -1. */
static int32_t first_from(const line *machine, int64_t time) {
  int32_t first = -1;
  for (int32_t i = 0; i < machine->count; i++) {
    int64_t start = pv_min(machine->space, machine->operations[i].start);
    if (start >= time && !pv_is_refuted(machine->space, machine->operations[i].presence) &&
        (first < 0 || start < pv_min(machine->space, machine->operations[first].start)))
      first = i;
  }
  return first;
}

Test(sequence, left_to_right_meets_no_failure_however_long_the_setups) {
  line machine = {.count = MOST_OPERATIONS, .unit = 1000000000};
  post_line(&machine, &(pv_random){1}, INT64_C(1) << 50);
  int64_t time = 0;
  int64_t total = 0;
  for (int32_t placed = 0, last = -1; placed < machine.count; placed++) {
    int32_t next = first_from(&machine, time);
    int64_t setup = setup_between(&machine, last, next);
    cr_assert_eq(pv_min(machine.space, machine.operations[next].start), time + setup);
    cr_assert(decide(machine.space, pv_at_most(machine.operations[next].start, time + setup)));
    time += setup + machine.operations[next].duration;
    total += setup;
    last = next;
  }
  cr_assert_gt(total, 0);
  cr_assert(pv_is_fixed(machine.space, machine.total) && pv_min(machine.space, machine.total) == total);
  pv_space_free(machine.space);
}

static bool is_valid(const line *machine) {
  int32_t unplaced = 0;
  for (int32_t i = 0; i < machine->count; i++)
    unplaced += pv_holds(machine->space, machine->operations[i].presence);
  int64_t time = 0;
  int64_t total = 0;
  for (int32_t last = -1, next = 0; (next = first_from(machine, time)) >= 0; last = next, unplaced--) {
    if (pv_min(machine->space, machine->operations[next].start) < time + setup_between(machine, last, next))
      return false;
    total += setup_between(machine, last, next);
    time = pv_min(machine->space, machine->operations[next].end);
  }
  return unplaced == 0 && pv_min(machine->space, machine->total) == total;
}

/* Returns whether it fixed them all. A checking build verifies each reason on the way. */
static bool narrow_at_random(const line *machine, pv_random *random) {
  for (int32_t open = 1; open > 0;) {
    open = 0;
    for (int32_t i = 0; i < 2 * machine->count; i++) {
      pv_var x = i % 2 ? machine->operations[i / 2].start : pv_witness(machine->operations[i / 2].presence);
      x = pv_random_below(random, 2) ? x : pv_negate(x);
      open += !pv_is_fixed(machine->space, x);
      if (!pv_is_fixed(machine->space, x) && pv_random_below(random, 2) &&
          !decide(machine->space,
                  pv_at_most(x, pv_random_between(random, pv_min(machine->space, x), pv_max(machine->space, x) - 1))))
        return false;
    }
  }
  return true;
}

Test(sequence, accepts_only_valid_sequences) {
  int solved = 0;
  for (uint64_t seed = 0; seed < 300; seed++) {
    pv_random random = {seed};
    line machine = {.count = 3 + (int32_t)(seed % 3), .unit = 1};
    post_line(&machine, &random, 12);
    if (narrow_at_random(&machine, &random)) {
      solved++;
      cr_assert(is_valid(&machine), "seed %d", (int)seed);
    }
    pv_space_free(machine.space);
  }
  cr_assert_gt(solved, 100);
}

/* What the kernel does for a propagator: waking it, ordering it, and keeping its state. */
#include "tests/engine/searching.h"

#include <criterion/criterion.h>

TestSuite(scheduler, .timeout = 120);

typedef struct diary {
  int runs, saved_runs;
  unsigned changed; /* a bit for each parameter */
} diary;

static pv_outcome keep_diary(pv_space *space, pv_propagator *self) {
  diary *kept = self->data;
  kept->runs++;
  pv_save(space, &kept->saved_runs, sizeof kept->saved_runs);
  kept->saved_runs++;
  ++*(int *)self->state;
  int32_t count = 0;
  const int32_t *changed = pv_changed(self, &count);
  kept->changed = 0;
  for (int32_t i = 0; i < count; i++)
    kept->changed += 1U << changed[i];
  return PV_SLEEP;
}

static const pv_kind diarist = {.propagate = keep_diary, .events = PV_ON_BOUNDS, .tracks_changes = true};

static pv_propagator *post_diarist(pv_space *space, const pv_kind *kind, const pv_var *parameters, int32_t count) {
  pv_propagator *self = pv_post(space, kind, parameters, count, sizeof(diary), sizeof(int));
  cr_assert_eq(pv_space_propagate(space), PV_SPACE_STABLE);
  return self;
}

static diary diary_of(const pv_propagator *self) {
  return *(const diary *)self->data;
}

static pv_space *space_with(pv_var *variables, int count) {
  pv_space *space = pv_space_new(true, 0);
  for (int i = 0; i < count; i++)
    variables[i] = pv_new_int(space, 0, 9);
  return space;
}

Test(scheduler, a_propagator_wakes_on_its_own_events_only) {
  /* Whether it wakes for a minimum, a maximum, a hole, being unified, and being fixed from above. */
  static const struct {
    int events;
    const char *wakes;
  } cases[] = {{PV_ON_MIN, "10000"},   {PV_ON_MAX, "01001"},    {PV_ON_BOUNDS, "11001"},
               {PV_ON_FIXED, "00001"}, {PV_ON_DOMAIN, "11101"}, {PV_ON_UNIFIED, "00010"}};
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
    for (int change = 0; change < 5; change++) {
      pv_var x[2];
      pv_space *space = space_with(x, 2);
      pv_kind kind = {.propagate = keep_diary, .events = cases[i].events};
      const pv_propagator *self = post_diarist(space, &kind, x, 2);
      const int64_t removed[][2] = {{0, 0}, {9, 9}, {4, 5}, {1, 0}, {1, 9}};
      pv_remove_range(space, x[0], removed[change][0], removed[change][1], PV_UNEXPLAINED);
      if (change == 3)
        pv_unify(space, x[0], x[1], PV_UNEXPLAINED);
      pv_space_propagate(space);
      cr_assert_eq(diary_of(self).runs - 1, cases[i].wakes[change] - '0', "case %zu, change %d", i, change);
      pv_space_free(space);
    }
}

Test(scheduler, state_and_saved_data_are_restored_in_a_space_and_its_clone) {
  pv_var x;
  pv_space *spaces[2] = {space_with(&x, 1)};
  post_diarist(spaces[0], &diarist, &x, 1);
  for (int level = 1; level <= 3; level++)
    cr_assert(decide(spaces[0], pv_at_least(x, level)));
  spaces[1] = pv_space_clone(spaces[0]);
  for (int i = 0; i < 2; i++) {
    const pv_propagator *self = &spaces[i]->scheduler.slots.at[0].record->self;
    for (int level = 3; level >= 0; level--) {
      pv_backtrack(spaces[i], level);
      cr_assert(*(int *)self->state == level + 1 && diary_of(self).saved_runs == level + 1 && diary_of(self).runs == 4);
    }
    pv_space_free(spaces[i]);
  }
}

Test(scheduler, changed_lists_each_parameter_once_and_forgets_on_backtracking) {
  pv_var x[4];
  pv_space *space = space_with(x, 4);
  const pv_propagator *self = post_diarist(space, &diarist, x, 4);
  cr_assert_eq(diary_of(self).changed, 15);
  pv_post_difference(space, x[1], x[3], PV_TRUE);
  pv_post_clause(space, (pv_literal[]){pv_at_most(x[1], 0), pv_at_most(x[1], 5), pv_at_most(x[3], 8)}, 3);
  pv_post_clause(space, (pv_literal[]){pv_at_most(x[0], 4), pv_at_most(x[2], 4)}, 2);
  pv_post_clause(space, (pv_literal[]){pv_at_most(x[0], 4), pv_at_least(x[2], 5)}, 2);
  cr_assert_not(decide(space, pv_at_least(x[0], 5)));
  pv_backtrack(space, 0);
  cr_assert(decide(space, pv_at_least(x[1], 6)));
  cr_assert_eq(diary_of(self).changed, 2 + 8);
  pv_space_free(space);
}

Test(scheduler, added_parameters_last_until_backtracking) {
  pv_var x[12];
  pv_space *space = space_with(x, 12);
  pv_propagator *self = post_diarist(space, &diarist, x, 1);
  for (int round = 0; round < 2; round++) {
    for (int32_t i = 1; i < 12; i++) {
      pv_push_level(space);
      cr_assert_eq(pv_add_parameter(space, self, x[i], PV_ON_MIN), i);
      cr_assert(decide(space, pv_at_least(x[i], 1)));
      cr_assert_eq(diary_of(self).changed, 1U << i);
    }
    pv_backtrack(space, 4);
    cr_assert(self->count == 3 && pv_same(space, self->parameters[2], x[2]));
    int runs = diary_of(self).runs;
    cr_assert(decide(space, pv_at_least(x[3], 2)) && decide(space, pv_at_least(x[2], 2)));
    cr_assert(diary_of(self).runs == runs + 1 && diary_of(self).changed == 4);
    pv_backtrack(space, 0);
  }
  pv_space_free(space);
}

/* Raises the first parameter by one, and leaves its old minimum in the data. */
static pv_outcome take_ticket(pv_space *space, pv_propagator *self) {
  int64_t ticket = *(int64_t *)self->data = pv_min(space, self->parameters[0]);
  return pv_set_min(space, self->parameters[0], ticket + 1, PV_UNEXPLAINED) ? PV_ENTAILED : PV_FAILED;
}

static const pv_kind ticket_takers[] = {{.propagate = take_ticket, .cost = PV_COST_CONSTANT},
                                        {.propagate = take_ticket, .cost = PV_COST_LINEAR},
                                        {.propagate = take_ticket, .cost = PV_COST_QUADRATIC},
                                        {.propagate = take_ticket, .cost = PV_COST_HIGH}};

Test(scheduler, cheap_propagators_run_first) {
  pv_var x;
  pv_space *space = space_with(&x, 1);
  const int64_t *tickets[4];
  for (int cost = 3; cost >= 0; cost--)
    tickets[cost] = pv_post(space, &ticket_takers[cost], &x, 1, sizeof(int64_t), 0)->data;
  cr_assert_eq(pv_space_propagators(space), 4);
  cr_assert_eq(pv_space_propagate(space), PV_SPACE_STABLE);
  for (int cost = 0; cost < 4; cost++)
    cr_assert_eq(*tickets[cost], cost);
  cr_assert_eq(pv_space_propagators(space), 0);
  pv_space_free(space);
}

static pv_outcome spin_until_three(pv_space *space, pv_propagator *self) {
  if (++*(int *)self->data > 100000)
    return PV_FAILED;
  return pv_min(space, self->parameters[0]) < 3 ? PV_RUNNABLE : PV_ENTAILED;
}

Test(scheduler, a_busy_cheap_propagator_starves_no_other) {
  static const pv_kind spinner = {.propagate = spin_until_three};
  pv_var x;
  pv_space *space = space_with(&x, 1);
  pv_post(space, &spinner, &x, 1, sizeof(int), 0);
  for (int cost = 1; cost < 4; cost++)
    pv_post(space, &ticket_takers[cost], &x, 1, sizeof(int64_t), 0);
  cr_assert_eq(pv_space_propagate(space), PV_SPACE_STABLE);
  pv_space_free(space);
}

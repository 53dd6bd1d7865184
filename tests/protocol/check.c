/* The solution checker. */
#include "engine/model/check.h"
#include "engine/support/random.h"
#include "tests/protocol/support.h"

PROTOCOL_SUITE(check);

#define AT(from, to)                                                                                                   \
  { .start = (from), .end = (to), .present = true }

static const char workshop[] = "{'resources':[{'id':'crew'},{'id':'saw'}],'tasks':["
                               "{'id':'cut','duration':3,'uses':{'saw':1},'release':1},"
                               "{'id':'trim','duration':2,'uses':{'crew':1,'saw':1},'deadline':9},"
                               "{'id':'fit','duration':4,'after':['cut','trim']}]}";

static pv_verdict judge(const pv_model *model, pv_placement *placements) {
  pv_verdict verdict;
  bool valid = pv_check_solution(model, &(pv_solution){.tasks = placements}, &test_memory, &verdict);
  cr_assert_eq(valid, !verdict.pointer);
  return verdict;
}

Test(check, gives_the_makespan_of_a_valid_schedule) {
  pv_verdict tight = judge(accept_json(workshop), (pv_placement[]){AT(1, 4), AT(4, 6), AT(6, 10)});
  cr_expect(!tight.pointer && tight.objective.count == 1 && tight.objective.at[0] == 10);
  pv_verdict late = judge(accept_json(workshop), (pv_placement[]){AT(9, 12), AT(7, 9), AT(20, 24)});
  cr_expect(!late.pointer && late.objective.at[0] == 24);
  pv_verdict empty = judge(accept_json("{}"), NULL);
  cr_expect(!empty.pointer && empty.objective.count == 0);
}

Test(check, names_each_kind_of_fault) {
  struct {
    pv_placement placements[3];
    const char *pointer, *detail;
  } cases[] = {
      {{AT(1, 4), {0}, AT(6, 10)}, "/tasks/1", "task 'trim' is absent, but is not optional"},
      {{{1, 4, 1, true}, AT(4, 6), AT(6, 10)}, "/tasks/0", "task 'cut' has no mode 1"},
      {{{1, 4, -1, true}, AT(4, 6), AT(6, 10)}, "/tasks/0", "task 'cut' has no mode -1"},
      {{AT(1, 3), AT(4, 6), AT(6, 10)}, "/tasks/0/duration", "task 'cut' runs from 1 to 3, but its duration is 3"},
      {{AT(INT64_MAX, INT64_MIN + 2), AT(4, 6), AT(6, 10)},
       "/tasks/0/duration",
       "task 'cut' runs from 9223372036854775807 to -9223372036854775806, but its duration is 3"},
      {{AT(1, 4), AT(-1, 1), AT(6, 10)}, "/tasks/1", "task 'trim' starts at -1, before time 0"},
      {{AT(0, 3), AT(4, 6), AT(6, 10)}, "/tasks/0/release", "task 'cut' starts at 0, before its release at 1"},
      {{AT(1, 4), AT(8, 10), AT(10, 14)}, "/tasks/1/deadline", "task 'trim' ends at 10, after its deadline at 9"},
      {{AT(1, 4), AT(4, 6), AT(5, 9)}, "/tasks/2/after/1", "task 'fit' starts at 5, before 'trim' ends at 6"},
      {{AT(1, 4), AT(3, 5), AT(6, 10)},
       "/resources/1",
       "task 'trim' overlaps 'cut' and overloads 'saw' at time 3: the load is 2, and the capacity 1"},
  };
  for (size_t i = 0; i < COUNT(cases); i++) {
    pv_verdict verdict = judge(accept_json(workshop), cases[i].placements);
    cr_assert_not_null(verdict.pointer, "passed: %s", cases[i].detail);
    cr_expect_str_eq(verdict.pointer, cases[i].pointer);
    cr_expect_str_eq(verdict.detail, requote(cases[i].detail));
  }
}

static bool fits_inside_another(int duration, int amount, int64_t start) {
  pv_text text = {.memory = &test_memory};
  pv_text_format(&text,
                 "{'resources':[{'id':'m'}],'tasks':[{'id':'long','duration':9,'uses':{'m':1}},"
                 "{'id':'other','duration':%d,'uses':{'m':%d}}]}",
                 duration, amount);
  return !judge(accept_json(text.at), (pv_placement[]){AT(0, 9), AT(start, start + duration)}).pointer;
}

Test(check, only_a_task_with_length_and_amount_takes_room) {
  cr_expect(fits_inside_another(0, 1, 4));
  cr_expect(fits_inside_another(0, 2, 4));
  cr_expect(fits_inside_another(1, 0, 4));
  cr_expect_not(fits_inside_another(1, 1, 4));
  cr_expect(fits_inside_another(1, 1, 9));
  cr_expect_not(fits_inside_another(1, 2, 9));
}

enum { TASKS = 5, RESOURCES = 2, HORIZON = 12 };

static bool fits_at_every_instant(const pv_model *model, const pv_placement *placements) {
  int64_t load[RESOURCES][HORIZON] = {0};
  for (int t = 0; t < TASKS; t++)
    for (int r = 0; r < RESOURCES; r++)
      for (int64_t time = placements[t].start; time < placements[t].end; time++)
        if ((load[r][time] += model->tasks.at[t].modes->uses[r].amount) > model->resources.at[r].capacity)
          return false;
  return true;
}

Test(check, agrees_with_counting_the_load_at_every_instant) {
  enum { TRIALS = 3000 };
  pv_random random = {1};
  int valid = 0;
  for (int trial = 0; trial < TRIALS; trial++) {
    pv_resource resources[RESOURCES] = {{.id = "a", .capacity = pv_random_between(&random, 1, 3)},
                                        {.id = "b", .capacity = 3}};
    pv_use uses[TASKS][RESOURCES];
    pv_mode modes[TASKS];
    pv_task tasks[TASKS];
    pv_placement placements[TASKS];
    for (int t = 0; t < TASKS; t++) {
      for (int r = 0; r < RESOURCES; r++)
        uses[t][r] = (pv_use){r, pv_random_below(&random, 3)};
      modes[t] = (pv_mode){pv_random_below(&random, 4), uses[t], RESOURCES};
      tasks[t] = (pv_task){.id = "t", .modes = &modes[t], .mode_count = 1, .deadline = PV_UNLIMITED};
      int64_t start = pv_random_below(&random, HORIZON - 3);
      placements[t] = (pv_placement)AT(start, start + modes[t].duration);
    }
    pv_model model = {
        .resources = {resources, RESOURCES, RESOURCES}, .tasks = {tasks, TASKS, TASKS}, .latest = HORIZON};
    bool expected = fits_at_every_instant(&model, placements);
    cr_assert_eq(!judge(&model, placements).pointer, expected, "trial %d", trial);
    valid += expected;
  }
  cr_expect(valid > TRIALS / 10 && valid < TRIALS * 9 / 10);
}

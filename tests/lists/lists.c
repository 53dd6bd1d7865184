/* List scheduling and annealing, against the solution checker. */
#include "engine/model/lists/annealing.h"
#include "engine/model/lists/dispatch.h"
#include "engine/model/lists/tying.h"
#include "engine/model/solving/board.h"
#include "engine/support/text.h"
#include "tests/lists/problems.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

TestSuite(lists, .timeout = 120);

typedef struct bench {
  pv_model *model;
  pv_memory memory;
  pv_workload load;
  pv_linear_goals goals;
  pv_booking *first;
  bool dispatched;
  pv_annealing annealing;
} bench;

static void set_up(bench *b, pv_model *model, uint64_t seed) {
  *b = (bench){.model = model};
  cr_assert(pv_open_workload(&b->load, model, &b->memory));
  cr_assert(pv_read_goals(&b->goals, model, &b->memory));
  b->first = pv_keep(&b->memory, (size_t)b->load.count, sizeof(pv_booking));
  b->dispatched = pv_dispatch(&b->load, NULL, NULL, &b->memory, b->first);
  pv_open_annealing(&b->annealing, &b->load, &b->goals, b->first, seed, &b->memory);
}

static void tear_down(bench *b) {
  pv_memory_clear(&b->memory);
  pv_model_free(b->model);
}

/* The checker gives the same verdict, and the same goals if there are any to compare. */
static void expect_verdict(const bench *b, const pv_booking *slots, bool valid, const pv_score *goals) {
  pv_memory memory = {0};
  pv_solution solution = pv_new_solution(b->model, &memory);
  pv_solution_from_slots(&b->load, slots, &solution);
  pv_verdict verdict;
  if (pv_check_solution(b->model, &solution, &memory, &verdict) != valid)
    cr_assert_fail("%s", valid ? verdict.detail : "the checker accepts it");
  for (int32_t i = 0; valid && goals && i < verdict.objective.count; i++)
    if (goals->at[i] != (b->model->objectives.at[i].maximize ? -1 : 1) * verdict.objective.at[i])
      cr_assert_fail("objective %d differs", i);
  pv_memory_clear(&memory);
}

static bool same_slots(const pv_booking *one, const pv_booking *other, int32_t count) {
  bool same = true;
  for (int32_t t = 0; t < count; t++)
    same &= one[t].start == other[t].start && one[t].end == other[t].end && one[t].option == other[t].option &&
            one[t].setup == other[t].setup;
  return same;
}

Test(lists, a_first_schedule_fails_only_on_strict_problems_and_says_so) {
  int strict_successes = 0;
  for (uint64_t seed = 0; seed < 300; seed++) {
    bench b;
    bool strict = seed % 2;
    set_up(&b, random_problem(seed, 3 + (int32_t)(seed % 37), strict), seed);
    cr_assert(strict || b.dispatched, "seed %d", (int)seed);
    expect_verdict(&b, b.first, b.dispatched, NULL);
    strict_successes += strict && b.dispatched;
    tear_down(&b);
  }
  cr_assert(strict_successes > 20 && strict_successes < 150);
}

Test(lists, tying_mends_first_schedules_that_break_maximal_lags) {
  int mended = 0;
  for (uint64_t seed = 0; seed < 400; seed++) {
    bench b;
    set_up(&b, random_problem(seed, 3 + (int32_t)(seed % 37), true), seed);
    if (!b.dispatched && pv_tie_tasks(&b.load, &b.memory, b.first)) {
      expect_verdict(&b, b.first, true, NULL);
      mended++;
    }
    tear_down(&b);
  }
  cr_assert_gt(mended, 10);
}

Test(lists, tying_schedules_a_shop_whose_jobs_may_not_wait) {
  enum { TASKS = 600, STEPS = 5, MACHINES = 7 };
  pv_memory memory = {0};
  pv_text text = {.memory = &memory};
  pv_text_add(&text, "{'resources':[");
  for (int m = 0; m < MACHINES; m++)
    pv_text_format(&text, "%s{'id':'m%d','unavailable':[[%d,500]]}", m ? "," : "", m, 400 + m);
  pv_text_add(&text, "],'tasks':[");
  for (int t = 0; t < TASKS; t++)
    pv_text_format(&text, "%s{'id':'t%d','duration':%d,'uses':{'m%d':1}}", t ? "," : "", t, 1 + t * 17 % 23,
                   t * t / 3 % MACHINES);
  pv_text_add(&text, "],'precedences':[");
  for (int t = 1; t < TASKS; t++)
    if (t % STEPS != 0)
      pv_text_format(&text, "%s{'before':'t%d','after':'t%d','max_lag':0}", t > 1 ? "," : "", t - 1, t);
  pv_text_add(&text, "]}");
  bench b;
  set_up(&b, model_from(text.at), 0);
  cr_assert(!b.dispatched && pv_tie_tasks(&b.load, &b.memory, b.first));
  expect_verdict(&b, b.first, true, NULL);
  tear_down(&b);
  pv_memory_clear(&memory);
}

Test(lists, every_trial_leaves_what_a_fresh_decoding_and_the_checker_give) {
  int kept = 0;
  int valid = 0;
  for (uint64_t seed = 0; seed < 80; seed++) {
    bench b;
    set_up(&b, random_problem(seed, 3 + (int32_t)(seed % 37), seed % 2), seed);
    pv_decoder *decoder = &b.annealing.decoder;
    pv_decoder fresh;
    pv_open_list_decoder(&fresh, &b.load, &b.goals, &b.memory);
    pv_anneal(&b.annealing, 3000);
    for (int move = 0; move < 150; move++) {
      if (!pv_propose_move(&b.annealing.mover, pv_random_below(&b.annealing.mover.random, b.load.count)))
        continue;
      kept += pv_end_trial(decoder, &b.annealing.prices, move % 3 ? 0 : INFINITY, move % 2);
      memcpy(fresh.order, decoder->order, (size_t)b.load.count * sizeof *fresh.order);
      memcpy(fresh.wishes, decoder->wishes, (size_t)b.load.count * sizeof *fresh.wishes);
      pv_decode_list(&fresh);
      if (!same_slots(fresh.slots, decoder->slots, b.load.count) ||
          memcmp(&fresh.totals, &decoder->totals, sizeof fresh.totals) != 0)
        cr_assert_fail("seed %d, move %d", (int)seed, move);
      pv_score goals = pv_decoded_goals(decoder);
      expect_verdict(&b, decoder->slots, pv_is_decoded_valid(decoder), &goals);
      valid += pv_is_decoded_valid(decoder);
    }
    tear_down(&b);
  }
  cr_assert(kept > 2000 && valid > 2000);
}

Test(lists, a_seed_repeats_however_the_work_is_divided) {
  int mended = 0;
  for (uint64_t seed = 0; seed < 20; seed++) {
    enum { WORK = 150000 };
    bench whole;
    bench parts;
    set_up(&whole, random_problem(seed, 20, true), seed);
    set_up(&parts, random_problem(seed, 20, true), seed);
    pv_anneal(&whole.annealing, WORK);
    for (int64_t work = 1000; work <= WORK; work += 1000)
      pv_anneal(&parts.annealing, work);
    cr_assert(same_slots(whole.annealing.decoder.slots, parts.annealing.decoder.slots, whole.load.count));
    if (whole.annealing.best_goals.count > 0)
      expect_verdict(&whole, whole.annealing.best, true, &whole.annealing.best_goals);
    mended += !whole.dispatched && whole.annealing.best_goals.count > 0;
    tear_down(&whole);
    tear_down(&parts);
  }
  cr_assert(mended >= 5, "%d", mended);
}

Test(lists, thousands_of_tasks_on_shared_resources_stay_valid) {
  bench b;
  set_up(&b, random_problem(7, 3000, false), 1);
  cr_assert(b.dispatched);
  expect_verdict(&b, b.first, true, NULL);
  pv_score before = b.annealing.best_goals;
  pv_anneal(&b.annealing, 2000000);
  expect_verdict(&b, b.annealing.best, true, &b.annealing.best_goals);
  cr_assert(pv_are_goals_better(&b.annealing.best_goals, &before));
  tear_down(&b);
}

Test(lists, annealing_groups_families_around_a_break) {
  bench b;
  set_up(&b,
         model_from("{'resources':[{'id':'m','unavailable':[[5,8]],'setup':{'a':{'b':3},'b':{'a':9}}}],'tasks':["
                    "{'id':'b1','duration':2,'family':'b','uses':{'m':1}},"
                    "{'id':'a1','duration':2,'family':'a','uses':{'m':1}},"
                    "{'id':'b2','duration':4,'family':'b','uses':{'m':1}},"
                    "{'id':'a2','duration':3,'family':'a','uses':{'m':1}}]}"),
         1);
  cr_assert_gt(b.annealing.best_goals.at[0], 14);
  pv_anneal(&b.annealing, 100000);
  cr_assert_eq(b.annealing.best_goals.at[0], 14);
  tear_down(&b);
}

Test(lists, other_objectives_and_huge_weights_are_declined) {
  static const char *const problems[] = {
      "{'tasks':[{'id':'a','duration':2}],'objective':{'minimize':'makespan() * makespan()'}}",
      "{'tasks':[{'id':'a','duration':2000000,'weight':9000000000000000}]}"};
  for (size_t i = 0; i < sizeof problems / sizeof *problems; i++) {
    bench b = {.model = model_from(problems[i])};
    cr_assert_not(pv_read_goals(&b.goals, b.model, &b.memory));
    tear_down(&b);
  }
}

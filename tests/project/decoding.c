/* The decoder, and the lists that breeding gives it. */
#include "engine/scheduling/project/breeding.h"
#include "tests/project/sample.h"

#include <criterion/criterion.h>

TestSuite(decoding, .timeout = 120);

static void decode(pv_decoder *decoder, pv_project_plan *plan, int direction, int32_t freedom) {
  pv_begin_decoding(decoder, plan, direction, freedom);
  cr_assert(pv_continue_decoding(decoder, INT64_MAX));
}

static void turn_round(pv_decoder *decoder, pv_project_plan *plan) {
  pv_mirror_order(decoder, plan, plan->order);
  decode(decoder, plan, !decoder->direction, 0);
}

static void breed(pv_decoder *decoder, pv_project_plan plans[3], int direction) {
  pv_sample_plan(decoder, &plans[1], direction, false);
  pv_sample_plan(decoder, &plans[2], direction, true);
  pv_cross_plans(decoder, &plans[0], (pv_parent){plans[1].order, plans[1].methods},
                 (pv_parent){plans[2].order, plans[2].methods});
  pv_mutate_plan(decoder, &plans[0], direction);
  decode(decoder, &plans[0], direction, PV_FULL_FREEDOM / 2);
  if (direction == 1)
    turn_round(decoder, &plans[0]);
}

Test(decoding, the_checker_agrees_with_every_cost) {
  int outcomes[2] = {0};
  for (int32_t seed = 0; seed < 200; seed++) {
    sample made;
    bool has_limits = seed % 2;
    open_sample(&made, (sample_shape){1 + seed % 37, seed % 3 ? 1 : 1000000007, has_limits}, (uint64_t)seed);
    const pv_project *project = &made.view.project;
    pv_decoder decoder;
    pv_open_decoder(&decoder, project, pv_suits_dense_supplies(project), (uint64_t)seed, &made.memory);
    pv_project_plan plans[3];
    for (int i = 0; i < 3; i++)
      plans[i] = pv_new_project_plan(project, &made.memory);
    for (int round = 0; round < 6; round++) {
      breed(&decoder, plans, round % 2);
      bool passes = check_plan(&made, &plans[0]);
      cr_assert(passes || has_limits);
      outcomes[passes] += has_limits;
    }
    close_sample(&made);
  }
  cr_assert(outcomes[false] > 50 && outcomes[true] > 50);
}

Test(decoding, passes_never_worsen_a_solution) {
  int gains = 0;
  for (int32_t seed = 0; seed < 100; seed++) {
    sample made;
    open_sample(&made, (sample_shape){40, 1, seed % 2}, (uint64_t)seed);
    pv_decoder decoder;
    pv_open_decoder(&decoder, &made.view.project, seed % 3 == 0, (uint64_t)seed, &made.memory);
    for (int32_t b = 0; seed % 3 == 1 && b < made.view.project.bank_count; b++)
      decoder.supplies[b].look_back = 2;
    pv_project_plan plan = pv_new_project_plan(&made.view.project, &made.memory);
    pv_sample_plan(&decoder, &plan, 0, true);
    decode(&decoder, &plan, 0, 0);
    for (int pass = check_plan(&made, &plan) ? 0 : 4; pass < 4; pass++) {
      int64_t before = plan.cost.makespan;
      turn_round(&decoder, &plan);
      cr_assert_leq(plan.cost.makespan, before);
      cr_assert(decoder.direction == 1 || check_plan(&made, &plan));
      gains += plan.cost.makespan < before;
    }
    close_sample(&made);
  }
  cr_assert_gt(gains, 30);
}

Test(decoding, dense_and_stepped_supplies_agree) {
  enum { TASKS = 30 };
  for (int32_t seed = 0; seed < 60; seed++) {
    sample made;
    open_sample(&made, (sample_shape){TASKS, 1 + seed % 3, seed % 2}, (uint64_t)seed);
    pv_decoder decoders[2];
    pv_project_plan plans[2][3];
    for (int dense = 0; dense < 2; dense++) {
      pv_open_decoder(&decoders[dense], &made.view.project, dense, (uint64_t)seed, &made.memory);
      for (int i = 0; i < 3; i++)
        plans[dense][i] = pv_new_project_plan(&made.view.project, &made.memory);
    }
    for (int round = 0; round < 6; round++) {
      for (int dense = 0; dense < 2; dense++)
        breed(&decoders[dense], plans[dense], round % 2);
      cr_assert_arr_eq(plans[0][0].starts, plans[1][0].starts, TASKS * sizeof(int64_t));
      cr_assert_arr_eq(plans[0][0].methods, plans[1][0].methods, TASKS * sizeof(int32_t));
    }
    close_sample(&made);
  }
}

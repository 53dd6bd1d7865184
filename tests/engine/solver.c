/* Whole solves, against brute force and against optima known by construction. */
#include "tests/engine/shop.h"

#include <criterion/criterion.h>
#include <math.h>

TestSuite(solver, .timeout = 120);

static const int64_t vast = INT64_C(1000000000000000);

/* Solves with learning on and off, and frees the model. Returns the failures that this took. */
static int64_t expect_optimum(pv_model *model, int64_t optimum) {
  int64_t failures = 0;
  for (int learning = 0; learning < 2; learning++) {
    model->options.learning = learning ? PV_LEARNING_ON : PV_LEARNING_OFF;
    outcome seen = solve(model, NULL, INFINITY);
    int64_t found = seen.result.status == PV_STATUS_INFEASIBLE ? NO_SCHEDULE : seen.result.objective.at[0];
    bool proved = seen.result.status == PV_STATUS_OPTIMAL && seen.highest_bound == optimum;
    cr_assert(seen.result.complete && found == optimum && (proved || optimum == NO_SCHEDULE),
              "seed %ld, learning %d: %ld with bound %ld, not %ld", model->options.seed, learning, found,
              seen.highest_bound, optimum);
    failures += seen.result.statistics.failures;
  }
  pv_model_free(model);
  return failures;
}

static void compare_small_shops(uint64_t first_seed, int count, int64_t scale) {
  int infeasible = 0;
  for (uint64_t seed = first_seed; seed < first_seed + (uint64_t)count; seed++) {
    pv_model *model = random_shop(seed, scale);
    model->options.vector_path = (pv_vector_path)(seed % PV_PATH_COUNT);
    int64_t optimum = brute_force(model);
    infeasible += optimum == NO_SCHEDULE;
    expect_optimum(model, optimum);
  }
  cr_assert(infeasible > count / 20 && infeasible < count / 2, "%d are infeasible", infeasible);
}

Test(solver, small_shops_match_brute_force) {
  compare_small_shops(0, 2500, 1);
}

Test(solver, horizons_around_the_limit_of_narrow_lanes_match_brute_force) {
  compare_small_shops(10000, 400, INT64_C(1) << 24);
}

Test(solver, horizons_past_32_bits_match_brute_force) {
  compare_small_shops(20000, 400, vast / 100);
}

Test(solver, job_shops_that_need_search_match_brute_force) {
  int64_t failures = 0;
  for (uint64_t seed = 0; seed < 100; seed++) {
    pv_model *model = random_job_shop(seed, 5, 4, seed % 4 ? 1 : vast / 1000);
    model->options.seed = (int64_t)seed;
    failures += expect_optimum(model, brute_force(model));
  }
  cr_assert_gt(failures, 400);
}

/* Puts off a shop's tasks, and fills each machine before them with so many that it gets no Booleans. */
static int64_t crowd(pv_model *model) {
  enum { CROWD = 57 };
  for (pv_task *task = model->tasks.at; task < model->tasks.at + model->tasks.count; task++) {
    task->release += CROWD;
    task->deadline += task->deadline == PV_UNLIMITED ? 0 : CROWD;
  }
  int64_t optimum = brute_force(model);
  for (int64_t time = 0; time < CROWD; time++) {
    pv_task *task = add_task(model, 1, model->options.seed % 3 ? ~0U : 1);
    task->release = time;
    task->deadline = time + 1;
  }
  return optimum;
}

Test(solver, shops_of_large_machines_match_brute_force) {
  int64_t failures = 0;
  for (uint64_t seed = 0; seed < 300; seed++) {
    int64_t scale = seed % 4 ? 1 : vast / 1000;
    pv_model *model = seed % 5 ? random_shop(seed, scale) : random_job_shop(seed, 4, 4, scale);
    model->options.seed = (int64_t)seed;
    failures += expect_optimum(model, crowd(model));
  }
  cr_assert_gt(failures, 200);
}

/* A ring of tasks of no length, but for the first, beside a task that makes the horizon vast. */
static pv_model *ring(int32_t size, int64_t first_duration, unsigned machines) {
  pv_model *model = new_shop(1);
  for (int32_t t = 0; t < size; t++) {
    add_task(model, t ? 0 : first_duration, machines)->release = t;
    add_precedence(model, t, (t + 1) % size);
  }
  add_task(model, 1, 1)->release = vast;
  return model;
}

Test(solver, a_cycle_is_infeasible_unless_it_has_no_length) {
  static const int32_t sizes[] = {1, 2, 3, 50, 3000};
  for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++)
    for (unsigned machines = 0; machines < 2; machines++) {
      expect_optimum(ring(sizes[i], 1, machines), NO_SCHEDULE);
      expect_optimum(ring(sizes[i], 0, machines), vast + 1);
    }
}

Test(solver, a_cycle_of_no_length_counts_toward_the_makespan) {
  pv_model *model = ring(3, 0, 1);
  model->tasks.at[1].release = 2 * vast;
  expect_optimum(model, 2 * vast);
}

/* The machine can be kept busy from time 1 on, but only by leaving it idle before that. */
Test(solver, a_machine_takes_any_number_of_tasks) {
  static const int32_t counts[] = {17, 33, 56, 57, 300};
  for (size_t i = 0; i < sizeof counts / sizeof *counts; i++) {
    pv_random random = {i};
    pv_model *model = new_shop(1);
    int64_t time = 1;
    for (int32_t t = 0; t < counts[i]; t++) {
      int64_t duration = pv_random_between(&random, 2, 9);
      pv_task *task = add_task(model, duration, 1);
      task->release = t == 0 ? 1 : t == 1 ? 0 : time - pv_random_between(&random, 0, t < 12 ? t : 12);
      time += duration;
      task->deadline = time + (t ? pv_random_between(&random, 0, 12) : 0);
    }
    expect_optimum(model, time);
  }
}

Test(solver, slicing_the_steps_changes_nothing) {
  int64_t pauses = 0;
  for (uint64_t seed = 0; seed < 6; seed++) {
    pv_model *model = seed % 2 ? random_job_shop(seed, 7, 7, 1) : random_job_shop(seed, 10, 9, 1);
    model->options.learning = seed % 2 ? PV_LEARNING_OFF : PV_LEARNING_ON;
    outcome whole = solve(model, NULL, INFINITY);
    outcome sliced = solve(model, NULL, seed < 4 ? 0 : 1e-4);
    cr_assert_eq(sliced.digest, whole.digest, "seed %lu", seed);
    cr_assert_eq(sliced.result.statistics.nodes, whole.result.statistics.nodes, "seed %lu", seed);
    pauses += sliced.pauses;
    pv_model_free(model);
  }
  cr_assert_gt(pauses, 12);
}

Test(solver, the_first_suggestion_comes_unless_switched_off) {
  static const int32_t jobs[] = {2, 3, 5, 57};
  for (size_t i = 0; i < sizeof jobs / sizeof *jobs; i++) {
    pv_model *model = random_job_shop(i, jobs[i], jobs[i] > 5 ? 1 : 3, 1);
    cr_assert_gt(solve(model, NULL, INFINITY).suggestions, 0);
    model->options.suggestions = false;
    cr_assert_eq(solve(model, NULL, INFINITY).suggestions, 0);
    pv_model_free(model);
  }
}

Test(solver, any_memory_limit_ends_the_job_cleanly) {
  pv_model *model = random_job_shop(3, 5, 4, 1);
  int64_t optimum = brute_force(model);
  int stopped = 0;
  for (size_t limit = 1;; limit += 499) {
    pv_budget budget = {.limit = limit};
    outcome seen = solve(model, &budget, INFINITY);
    cr_assert(budget.used == 0 && budget.peak <= limit && seen.highest_bound <= optimum, "limit %zu", limit);
    if (seen.result.complete) {
      cr_assert_eq(seen.result.objective.at[0], optimum);
      break;
    }
    cr_assert_str_eq(seen.result.stopped_by, "memory_limit_mb");
    cr_assert_eq(seen.result.status, seen.result.solution_count ? PV_STATUS_FEASIBLE : PV_STATUS_UNKNOWN);
    stopped++;
  }
  cr_assert_gt(stopped, 40);
  pv_model_free(model);
}

Test(solver, cancelling_keeps_the_best_schedule) {
  pv_model *model = random_job_shop(1, 15, 15, 1);
  pv_solver *solver = pv_solver_new(model, NULL);
  const pv_report *report = NULL;
  do
    report = pv_solver_step(solver, INFINITY);
  while (report->type != PV_REPORT_SOLUTION);
  int64_t best = report->result->objective.at[0];
  pv_solver_cancel(solver);
  report = pv_solver_step(solver, INFINITY);
  cr_assert(report->type == PV_REPORT_DONE && report->result->status == PV_STATUS_FEASIBLE);
  cr_assert(!report->result->complete && report->result->solution && report->result->objective.at[0] == best);
  cr_assert_str_eq(report->result->stopped_by, "cancel");
  pv_solver_free(solver);
  pv_model_free(model);
}

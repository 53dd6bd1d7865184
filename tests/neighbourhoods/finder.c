/* Large-neighbourhood search, alone and beside the prover. */
#include "engine/model/solving/finders.h"
#include "engine/model/solving/state.h"
#include "tests/neighbourhoods/problems.h"

#include <criterion/criterion.h>
#include <math.h>

TestSuite(neighbourhoods, .timeout = 300);

/* From the first solution on, or for AS_USUAL as the portfolio decides. */
typedef enum { PROVER_ALONE, FINDER_ALONE, BOTH, AS_USUAL } lineup;

typedef struct trial {
  lineup agents;
  int64_t work;
  bool is_sliced; /* the clock pauses every turn as soon as it can */
} trial;

typedef struct outcome {
  int64_t first[PV_MAX_OBJECTIVES], best[PV_MAX_OBJECTIVES]; /* as goals */
  int64_t solutions, finder_work, finder_gained_at;
  bool is_proved, bound_moved;
} outcome;

static void line_up(pv_solver *solver, lineup agents) {
  pv_prover *prover = solver->opening.prover;
  if (agents != AS_USUAL) {
    prover->makers_left = 0;
    prover->has_raiser = true;
  }
  for (pv_agent *agent = solver->team.agents; agent; agent = agent->next) {
    agent->ready = agents == AS_USUAL || (agents != FINDER_ALONE && agent == &prover->agent);
  }
  if (agents != FINDER_ALONE && agents != BOTH)
    return;
  pv_agent *finder =
      pv_new_neighbourhood_finder(&solver->team, prover->search.space, (uint64_t)solver->model->options.seed);
  pv_enlist(finder, 1, false);
  finder->charged -= 1; /* it goes first */
}

static int64_t work_of(const pv_team *team) {
  int64_t work = 0;
  for (const pv_agent *agent = team->agents; agent; agent = agent->next)
    work += agent->counted_work;
  return work;
}

static outcome run(const pv_model *model, trial plan) {
  outcome result = {0};
  pv_solver *solver = pv_solver_new(model, NULL);
  pv_team *team = &solver->team;
  while (solver->stage < PV_SOLVE_WORKING || solver->board.found == 0)
    cr_assert_neq(pv_solver_step(solver, INFINITY)->type, PV_REPORT_DONE);
  pv_board_best(&solver->board, NULL, result.first);
  int64_t bound = solver->board.bound.at[0];
  int earlier_agents = 0;
  for (const pv_agent *agent = team->agents; agent; agent = agent->next)
    earlier_agents++;
  line_up(solver, plan.agents);
  pv_memory memory = {0};
  for (int64_t end = work_of(team) + plan.work; team->state == PV_TEAM_WORKING && work_of(team) < end;) {
    pv_team_turn(team, (pv_turn){.limits = {NULL, INFINITY, plan.is_sliced ? 0 : INFINITY}, .memory = &memory});
    pv_memory_clear(&memory);
  }
  cr_assert_null(pv_board_fault(&solver->board), "%s", solver->board.fault);
  result.solutions = pv_board_best(&solver->board, NULL, result.best);
  result.is_proved = team->state == PV_TEAM_PROVED;
  result.bound_moved = solver->board.bound.at[0] != bound;
  /* A depth-first prover has retired once it has its proof. */
  const pv_agent *finder = team->agents;
  for (int i = model->options.learning == PV_LEARNING_OFF && result.is_proved; finder && i < earlier_agents; i++)
    finder = finder->next;
  if (finder) {
    result.finder_work = finder->work;
    result.finder_gained_at = finder->gained_at;
  }
  pv_solver_free(solver);
  return result;
}

static const int small[FAMILY_COUNT] = {12, 6, 5, 6, 10, 5};
static const int middling[FAMILY_COUNT] = {100, 25, 16, 40, 60, 25};
static const int64_t endless = INT64_MAX / 2;

Test(neighbourhoods, optima_are_the_same_with_it_from_the_start) {
  int gains = 0;
  for (int seed = 0; seed < 4 * FAMILY_COUNT; seed++) {
    pv_model *model = generate(seed % FAMILY_COUNT, small[seed % FAMILY_COUNT], (uint64_t)seed);
    model->options.learning = seed / FAMILY_COUNT % 2 ? PV_LEARNING_OFF : PV_LEARNING_ON;
    outcome alone = run(model, (trial){PROVER_ALONE, endless, false});
    outcome helped = run(model, (trial){BOTH, endless, false});
    cr_expect(alone.is_proved && helped.is_proved, "seed %d", seed);
    cr_expect_arr_eq(alone.best, helped.best, sizeof alone.best, "seed %d", seed);
    gains += helped.finder_gained_at > 0;
    pv_model_free(model);
  }
  cr_expect_geq(gains, FAMILY_COUNT, "only %d", gains);
}

Test(neighbourhoods, it_improves_a_first_solution_by_itself_and_proves_nothing) {
  for (int i = 0; i < 3 * FAMILY_COUNT; i++) {
    family kind = i % FAMILY_COUNT;
    pv_model *model = generate(kind, middling[kind], 1 + (uint64_t)i / FAMILY_COUNT);
    outcome found = run(model, (trial){FINDER_ALONE, 400000, false});
    cr_expect(found.best[0] < found.first[0] || (found.best[0] == found.first[0] && found.best[1] < found.first[1]),
              "problem %d", i);
    cr_expect(!found.is_proved && !found.bound_moved, "problem %d", i);
    pv_model_free(model);
  }
}

Test(neighbourhoods, a_seed_repeats_however_turns_are_sliced) {
  int differences = 0;
  for (family kind = 0; kind < FAMILY_COUNT; kind++) {
    pv_model *model = generate(kind, middling[kind], 2);
    outcome whole = run(model, (trial){BOTH, 150000, false});
    outcome sliced = run(model, (trial){BOTH, 150000, true});
    cr_expect_arr_eq(whole.best, sliced.best, sizeof whole.best, "family %d", kind);
    cr_expect(whole.solutions == sliced.solutions && whole.finder_work == sliced.finder_work, "family %d", kind);
    model->options.seed++;
    differences += run(model, (trial){BOTH, 150000, false}).finder_work != whole.finder_work;
    pv_model_free(model);
  }
  cr_expect_gt(differences, 0);
}

Test(neighbourhoods, it_joins_a_hard_solve_and_not_an_easy_one) {
  pv_model *easy = generate(KNAPSACK, small[KNAPSACK], 3);
  pv_model *hard = generate(KNAPSACK, 200, 3);
  cr_expect_eq(run(easy, (trial){AS_USUAL, endless, false}).finder_work, 0);
  cr_expect_lt(run(hard, (trial){AS_USUAL, 1500000, false}).best[0],
               run(hard, (trial){PROVER_ALONE, 1500000, false}).best[0]);
  pv_model_free(easy);
  pv_model_free(hard);
}

/* In the second of these, a machine's rules about sets and the general constraint push each other round a cycle. */
Test(neighbourhoods, a_general_constraint_does_not_make_a_shop_creep) {
  for (uint64_t seed = 0; seed < 6; seed++) {
    pv_model *model = generate(SHOP, 60, seed);
    model->options.memory_limit_mb = 64;
    pv_solver *solver = pv_solver_new(model, NULL);
    while (!solver->result.solution)
      cr_assert_neq(pv_solver_step(solver, INFINITY)->type, PV_REPORT_DONE, "seed %d", (int)seed);
    cr_expect_lt(solver->result.statistics.propagations, 20000, "seed %d", (int)seed);
    pv_solver_free(solver);
    pv_model_free(model);
  }
}

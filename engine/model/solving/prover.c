#include "engine/model/solving/prover.h"

#include "engine/model/solving/advice.h"

static const pv_problem *problem_of(const pv_prover *prover) {
  return prover->agent.team->problem;
}

static bool optimises(const pv_prover *prover) {
  return problem_of(prover)->model->objectives.count > 0;
}

/* A learning search may restart, so it needs a clause against each solution that it has enumerated. */
static void exclude_solution(pv_space *space, void *context) {
  const pv_prover *prover = context;
  const pv_model *model = problem_of(prover)->model;
  pv_literal *clause = pv_scratch(space, 2 * (size_t)model->value_count, sizeof *clause);
  int32_t count = 0;
  for (int32_t d = 0; d < model->declarations.count; d++) {
    const pv_declaration *declaration = &model->declarations.at[d];
    for (int32_t i = 0; declaration->reported && i < (declaration->size < 0 ? 1 : declaration->size); i++) {
      pv_var x = problem_of(prover)->variables[declaration->first + i];
      int64_t value = prover->solution.values[declaration->first + i];
      if (pv_traits(space, x.index) & PV_TRAIT_LITERALS) {
        clause[count++] = pv_not(pv_equals(space, x, value));
      } else {
        clause[count++] = pv_at_most(x, value - 1);
        clause[count++] = pv_at_least(x, value + 1);
      }
    }
  }
  pv_post_clause(space, clause, count);
}

/* What is left of its root holds every solution that is better than the best. */
void pv_prover_publish_bound(pv_prover *prover) {
  int64_t goals[PV_MAX_OBJECTIVES];
  for (int32_t i = 0; i < prover->search.goals.count; i++)
    goals[i] = pv_root_min(prover->search.space, prover->search.goals.at[i].x);
  if (optimises(prover) && !prover->agent.team->lost)
    pv_board_prove(prover->agent.team->board, goals);
}

/* Takes up a better solution that another agent has found. */
static void catch_up(pv_prover *prover) {
  pv_board *board = prover->agent.team->board;
  if (!optimises(prover) || board->found == prover->known)
    return;
  int64_t goals[PV_MAX_OBJECTIVES];
  prover->known = pv_board_best(board, &prover->solution, goals);
  pv_aim_at_solution(problem_of(prover), &prover->search, &prover->solution);
  pv_search_improve_on(&prover->search, goals);
}

static void submit(pv_prover *prover, pv_memory *memory) {
  pv_search *search = &prover->search;
  pv_board *board = prover->agent.team->board;
  pv_read_solved_space(problem_of(prover), search->space, &prover->solution);
  bool may_repeat = prover->hinted || (search->may_repeat && !search->space->learning);
  pv_submit(board, &prover->solution, may_repeat ? PV_SUBMIT_MAY_REPEAT : PV_SUBMIT_PLAIN, memory);
  if (optimises(prover)) {
    pv_search_aim_here(search);
    int64_t known = prover->known;
    catch_up(prover);
    if (prover->known == known)
      pv_board_fail(board, "the solver's own solution is no better than the one before");
  } else if (search->space->learning) {
    pv_search_demand(search);
  }
}

/* Returns false if a limit interrupted it. */
static bool shave(pv_prover *prover) {
  pv_space *space = prover->search.space;
  if (pv_level_of(space) == 0)
    pv_impose_goals(&prover->search);
  prover->shaves = !pv_shave(space, &prover->shaving);
  return !prover->shaves;
}

static pv_turn_outcome search(pv_prover *prover, const pv_turn *turn) {
  pv_search *search = &prover->search;
  switch (pv_search_run(search, turn->work_limit)) {
  case PV_SEARCH_SOLVED:
    submit(prover, turn->memory);
    return pv_level_of(search->space) == 0 ? PV_TURN_RETIRED : PV_TURN_PAUSED;
  case PV_SEARCH_SUGGESTED:
    return turn->advice && pv_word_offer(problem_of(prover), search->space, &search->offer, turn->memory, turn->advice)
               ? PV_TURN_SUGGESTED
               : PV_TURN_PAUSED;
  case PV_SEARCH_EXHAUSTED:
    return PV_TURN_RETIRED;
  default:
    return PV_TURN_PAUSED;
  }
}

static pv_turn_outcome take_turn(pv_agent *agent, const pv_turn *turn) {
  pv_prover *prover = (pv_prover *)agent;
  pv_space *space = prover->search.space;
  int64_t failure_limit = problem_of(prover)->model->options.failure_limit;
  space->scheduler.limits = turn->limits;
  if (failure_limit != PV_UNLIMITED)
    prover->search.failure_limit = prover->search.failure_count + failure_limit - agent->team->failures;
  if (!agent->in_mid_step)
    catch_up(prover);
  pv_turn_outcome outcome = !prover->shaves || shave(prover) ? search(prover, turn) : PV_TURN_PAUSED;
  if (outcome != PV_TURN_RETIRED)
    pv_prover_publish_bound(prover);
  agent->in_mid_step = pv_was_interrupted(space);
  agent->work = space->scheduler.work;
  agent->nodes = prover->search.node_count;
  agent->failures = prover->search.failure_count;
  agent->propagations = space->scheduler.runs;
  return outcome;
}

static void release(pv_agent *agent) {
  pv_space_free(((pv_prover *)agent)->search.space);
}

static const pv_agent_kind prover_kind = {take_turn, release};

pv_prover *pv_new_prover(pv_team *team, pv_space **space, uint64_t seed) {
  pv_prover *prover = pv_new_agent(team, &prover_kind, sizeof *prover);
  const pv_model *model = team->problem->model;
  prover->search.space = *space;
  *space = NULL;
  pv_search_start(&prover->search, prover->search.space, seed);
  prover->solution = pv_new_solution(model, &prover->agent.memory);
  prover->search.samples = model->options.suggestions;
  if (!optimises(prover)) {
    prover->search.impose = exclude_solution;
    prover->search.context = prover;
  }
  pv_direct_search(team->problem, &prover->search);
  return prover;
}

void pv_prover_shave_first(pv_prover *prover) {
  prover->shaves = true;
  prover->shaving = (pv_shaving){.x = prover->search.goals.at[0].x, .allowed = PV_MAX_VALUE};
}

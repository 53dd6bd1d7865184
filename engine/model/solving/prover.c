#include "engine/model/solving/prover.h"

#include "engine/model/solving/advice.h"
#include "engine/model/solving/listing.h"
#include "engine/model/solving/portfolio.h"

static const pv_problem *problem_of(const pv_prover *prover) {
  return prover->agent.team->problem;
}

static bool optimises(const pv_prover *prover) {
  return problem_of(prover)->model->objectives.count > 0;
}

static void note_difference(pv_prover *prover, pv_var x) {
  pv_space *space = prover->search.space;
  int64_t value = pv_min(space, x);
  if (pv_traits(space, x.index) & PV_TRAIT_LITERALS) {
    PV_PUSH(&prover->agent.memory, prover->exclusion, pv_not(pv_equals(space, x, value)));
  } else {
    PV_PUSH(&prover->agent.memory, prover->exclusion, pv_at_most(x, value - 1));
    PV_PUSH(&prover->agent.memory, prover->exclusion, pv_at_least(x, value + 1));
  }
}

/* A learning search may restart, so it needs a clause against each solution that it has enumerated. */
static void note_exclusion(pv_prover *prover) {
  const pv_model *model = problem_of(prover)->model;
  prover->exclusion.count = 0;
  prover->has_exclusion = true;
  for (int32_t d = 0; d < model->declarations.count; d++) {
    const pv_declaration *declaration = &model->declarations.at[d];
    for (int32_t i = 0; declaration->reported && i < pv_values_in(declaration); i++) {
      pv_var x = problem_of(prover)->variables[declaration->first + i];
      int32_t count = 0;
      const pv_var *cells = declaration->system ? pv_cells_of(prover->search.space, x, &count) : NULL;
      for (int32_t c = -1; c < count; c++)
        note_difference(prover, c < 0 ? x : cells[c]);
    }
  }
}

/* What is left of its root holds every solution that is better than the best. */
void pv_prover_publish_bound(pv_prover *prover) {
  int64_t goals[PV_MAX_OBJECTIVES];
  for (int32_t i = 0; i < prover->search.goals.count; i++)
    goals[i] = pv_root_min(prover->search.space, prover->search.goals.at[i].x);
  if (optimises(prover) && !prover->is_partial && !prover->agent.team->lost)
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
  bool may_repeat = prover->may_repeat || (search->may_repeat && !search->space->learning);
  if (pv_submit(board, &prover->solution, may_repeat ? PV_SUBMIT_MAY_REPEAT : PV_SUBMIT_PLAIN, memory))
    prover->agent.gained_at = search->space->scheduler.work;
  if (optimises(prover)) {
    pv_search_aim_here(search);
    int64_t known = prover->known;
    catch_up(prover);
    if (prover->known == known)
      pv_board_fail(board, "the solver's own solution is no better than the one before");
  } else if (search->space->learning) {
    note_exclusion(prover);
    pv_search_demand(search);
  }
}

typedef struct trial {
  const pv_prover *prover;
  pv_memory *memory;
} trial;

static void schedule_within_trial(pv_space *space, void *context) {
  enum { WORK_FOR_A_TASK = 30 };
  const trial *tried = context;
  const pv_problem *problem = problem_of(tried->prover);
  pv_offer_list_schedule(problem, space, tried->prover->agent.team->board, tried->memory);
  pv_memory_clear(tried->memory);
  space->scheduler.work += WORK_FOR_A_TASK * (int64_t)problem->model->tasks.count;
}

/* Returns false if a limit interrupted it. */
static bool shave(pv_prover *prover, const pv_turn *turn) {
  pv_space *space = prover->search.space;
  if (pv_level_of(space) == 0 && !pv_was_interrupted(space))
    pv_impose_goals(&prover->search);
  trial tried = {prover, turn->memory};
  prover->shaving.context = &tried;
  prover->shaves = !pv_shave(space, &prover->shaving, turn->work_limit);
  prover->shaving.context = NULL;
  return !prover->shaves;
}

/* A learning search has the whole tree, whatever its rivals do. */
static pv_turn_outcome run_out(pv_prover *prover) {
  if (prover->manner->renew && prover->manner->renew(prover))
    return PV_TURN_PAUSED;
  return prover->search.space->learning ? PV_TURN_PROVED : PV_TURN_RETIRED;
}

static pv_turn_outcome search(pv_prover *prover, const pv_turn *turn) {
  pv_search *search = &prover->search;
  switch (pv_search_run(search, turn->work_limit)) {
  case PV_SEARCH_SOLVED:
    submit(prover, turn->memory);
    return pv_level_of(search->space) == 0 ? run_out(prover) : PV_TURN_PAUSED;
  case PV_SEARCH_SUGGESTED:
    return turn->advice && pv_word_offer(problem_of(prover), search->space, &search->offer, turn->memory, turn->advice)
               ? PV_TURN_SUGGESTED
               : PV_TURN_PAUSED;
  case PV_SEARCH_AT_LIMIT:
    return prover->manner->at_limit(prover, turn);
  case PV_SEARCH_EXHAUSTED:
    return run_out(prover);
  default:
    return PV_TURN_PAUSED;
  }
}

static void count_work(pv_prover *prover) {
  const pv_space *space = prover->search.space;
  prover->agent.in_mid_step = pv_was_interrupted(space);
  prover->agent.work = space->scheduler.work;
  prover->agent.nodes = prover->search.node_count;
  prover->agent.failures = prover->search.failure_count;
  prover->agent.propagations = space->scheduler.runs;
}

void pv_prover_switch(pv_prover *prover, pv_search *other, int64_t known) {
  pv_search before = prover->search;
  other->space->scheduler.work = before.space->scheduler.work;
  other->space->scheduler.runs = before.space->scheduler.runs;
  other->node_count = before.node_count;
  other->failure_count = before.failure_count;
  other->next_sample = before.next_sample;
  other->sample_gap = before.sample_gap;
  prover->search = *other;
  prover->known = known;
  *other = before;
}

/* At the root of a learning search, takes up the bounds and the clauses of its rivals. */
static void adopt_proofs(pv_space *space, pv_prover *prover) {
  pv_team *team = prover->agent.team;
  if (!space->learning || prover->search.common_variables == 0)
    return;
  pv_receive_clauses(&team->exchange, &prover->search, &prover->received);
  prover->received_at = prover->search.failure_count;
  pv_score bound = pv_board_bound(team->board, &(pv_score){0});
  for (int32_t i = 0; i < bound.count; i++) {
    int64_t least = team->problem->model->objectives.at[i].maximize ? -bound.at[i] : bound.at[i];
    pv_tell(space, pv_at_least(prover->search.goals.at[i].x, least), PV_UNEXPLAINED);
  }
}

static void impose(pv_space *space, void *context) {
  pv_prover *prover = context;
  const pv_team *team = prover->agent.team;
  for (int32_t i = 0; i < team->kept.count; i++)
    pv_tell_alternative(space, team->kept.at[i].branch, team->kept.at[i].is_first);
  if (optimises(prover))
    adopt_proofs(space, prover);
  else if (prover->has_exclusion)
    pv_post_clause(space, prover->exclusion.at, prover->exclusion.count);
}

static pv_prover *new_agent(pv_team *team, const pv_manner *manner);

static pv_prover *take_after(pv_prover *prover, void (*copy)(pv_search *, pv_search *)) {
  pv_prover *other = new_agent(prover->agent.team, &pv_plain_manner);
  copy(&other->search, &prover->search);
  other->search.context = other;
  other->known = prover->known;
  other->received = prover->received;
  other->may_repeat = prover->may_repeat;
  other->is_partial = !prover->search.space->learning;
  count_work(other);
  return other;
}

static void diverge(pv_search *copy, pv_search *search) {
  pv_search_clone(copy, search);
  pv_search_diverge(copy, pv_random_bits(&search->random));
}

pv_prover *pv_new_rival(pv_prover *prover) {
  if (optimises(prover) && prover->search.common_variables == 0) {
    pv_open_exchange(&prover->agent.team->exchange, &prover->agent.memory);
    prover->search.common_variables = prover->common_variables;
  }
  return take_after(prover, diverge);
}

/* Gives an idle thread a part of a depth-first search. */
static void share_work(pv_prover *prover) {
  pv_team *team = prover->agent.team;
  if (team->hungry > 0 && team->shares && team->parts < team->problem->model->options.threads &&
      pv_search_can_split(&prover->search))
    pv_enlist(&take_after(prover, pv_search_split)->agent, 1, true);
}

static void trade_clauses(pv_prover *prover) {
  enum { FAILURES_BETWEEN_RECEIPTS = 100 };
  pv_search *search = &prover->search;
  pv_exchange *exchange = &prover->agent.team->exchange;
  pv_send_clauses(exchange, search);
  if (search->failure_count - prover->received_at >= FAILURES_BETWEEN_RECEIPTS && exchange->sent > prover->received)
    pv_search_demand(search);
}

static void keep_in_touch(pv_prover *prover) {
  catch_up(prover);
  if (prover->shaves)
    return;
  if (prover->kept < prover->agent.team->kept.count) {
    prover->kept = prover->agent.team->kept.count;
    pv_search_demand(&prover->search);
  }
  share_work(prover);
  if (prover->leads)
    pv_grow_team(prover);
  if (prover->search.common_variables > 0)
    trade_clauses(prover);
}

static pv_turn_outcome take_turn(pv_agent *agent, const pv_turn *turn) {
  pv_prover *prover = (pv_prover *)agent;
  int64_t failure_limit = problem_of(prover)->model->options.failure_limit;
  prover->search.space->scheduler.limits = turn->limits;
  if (failure_limit != PV_UNLIMITED)
    prover->search.failure_limit = prover->search.failure_count + failure_limit - agent->team->failures;
  if (!agent->in_mid_step)
    keep_in_touch(prover);
  if (!agent->in_mid_step)
    pv_enlist_due_finders(prover);
  pv_turn_outcome outcome = prover->manner->prepare ? prover->manner->prepare(prover) : PV_TURN_PAUSED;
  if (outcome == PV_TURN_PAUSED && (!prover->shaves || shave(prover, turn)))
    outcome = search(prover, turn);
  if (outcome != PV_TURN_RETIRED && outcome != PV_TURN_PROVED)
    pv_prover_publish_bound(prover);
  count_work(prover);
  if (!agent->in_mid_step && prover->search.space->learning)
    agent->share = pv_prover_share(prover);
  return outcome;
}

static void release(pv_agent *agent) {
  pv_prover *prover = (pv_prover *)agent;
  if (prover->manner->release)
    prover->manner->release(prover);
  pv_space_free(prover->search.space);
}

static const pv_agent_kind prover_kind = {take_turn, release};
const pv_manner pv_plain_manner = {.size = sizeof(pv_prover)};

static pv_prover *new_agent(pv_team *team, const pv_manner *manner) {
  pv_prover *prover = pv_new_agent(team, &prover_kind, manner->size);
  prover->manner = manner;
  prover->solution = pv_new_solution(team->problem->model, &prover->agent.memory);
  return prover;
}

pv_prover *pv_new_prover(pv_team *team, const pv_manner *manner, pv_space **space, uint64_t seed) {
  pv_prover *prover = new_agent(team, manner);
  prover->search.space = *space;
  *space = NULL;
  pv_search_start(&prover->search, prover->search.space, seed);
  prover->search.samples = team->problem->model->options.suggestions;
  prover->search.impose = impose;
  prover->search.context = prover;
  pv_direct_search(team->problem, &prover->search);
  prover->common_variables = pv_variable_count(prover->search.space);
  return prover;
}

void pv_prover_shave_first(pv_prover *prover) {
  prover->shaves = true;
  prover->shaving =
      (pv_shaving){.x = prover->search.goals.at[0].x, .allowed = PV_MAX_VALUE, .survived = schedule_within_trial};
}

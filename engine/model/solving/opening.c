#include "engine/model/solving/opening.h"

#include "engine/model/checking/worktime.h"
#include "engine/model/lowering/additions.h"
#include "engine/model/open_values.h"
#include "engine/model/solving/advice.h"
#include "engine/model/solving/listing.h"
#include "engine/model/solving/portfolio.h"
#include "engine/model/solving/strategy.h"

typedef pv_turn_outcome stage(pv_opening *opening, pv_team *team, const pv_turn *turn);

enum { TRY_HINT, LOWER, BEGIN_ROUND, SETTLE, DISPATCH, ENLIST };

static pv_turn_outcome try_hint(pv_opening *opening, pv_team *team, const pv_turn *turn) {
  const pv_model *model = opening->model;
  opening->stage++;
  if (team->board->found > 0 || opening->confinement.constraints.count > 0 ||
      (!model->hint.tasks && (model->tasks.count > 0 || !model->hint.values)) ||
      (!model->hint.values && model->value_count > 0))
    return PV_TURN_PAUSED;
  pv_solution hint = pv_new_solution(model, turn->memory);
  pv_copy_solution(model, &hint, &model->hint);
  if (hint.open)
    hint.open->is_hint = true;
  bool whole = true;
  pv_worktime worktime = {.model = model, .memory = turn->memory};
  for (int32_t t = 0; t < model->tasks.count; t++)
    whole &= pv_complete_placement(&worktime, &model->tasks.at[t], &hint.tasks[t]);
  pv_forget_worktime(&worktime);
  for (int32_t i = 0; i < model->value_count; i++)
    whole &= hint.values[i] != PV_NOT_GIVEN;
  if (whole)
    pv_submit(team->board, &hint, PV_SUBMIT_MAY_BE_WRONG, turn->memory);
  return PV_TURN_PAUSED;
}

static pv_turn_outcome lower(pv_opening *opening, pv_team *team, const pv_turn *turn) {
  opening->space = pv_space_new_in(team->budget, pv_should_learn(opening->model, opening->strategy));
  if (!opening->space)
    pv_memory_exhausted();
  opening->space->scheduler.limits = turn->limits;
  opening->space->all_lost = &team->lost;
  if (opening->model->assumes_bounds)
    team->lost |= PV_LOST_TO_ASSUMPTION;
  /* Only the deadline or a cancel stops it, and then no further step is taken. */
  if (!pv_lower_problem(&opening->problem, opening->model, opening->space, opening->memory))
    return PV_TURN_PAUSED;
  opening->problem.overflowed |= !pv_confine(&opening->problem, opening->space, &opening->confinement, turn->memory);
  if (opening->problem.overflowed && !opening->space->failed)
    pv_board_fail(team->board, "an intermediate value is too large to hold");
  if (opening->model->improve) {
    opening->root = opening->space;
    opening->space = NULL;
  }
  opening->stage++;
  return PV_TURN_PAUSED;
}

/* An order need not be transitive, so nothing that one round of `improve` has deduced holds in the next. */
static pv_turn_outcome begin_round(pv_opening *opening, pv_team *team, const pv_turn *turn) {
  if (opening->root && !(opening->space = pv_space_clone(opening->root)))
    pv_memory_exhausted();
  opening->space->scheduler.limits = turn->limits;
  if (opening->root && team->board->found > 0 &&
      !pv_lower_improvement(&opening->problem, opening->space, &team->board->previous, turn->memory))
    pv_board_fail(team->board, "an intermediate value is too large to hold");
  opening->prover =
      pv_new_prover(team, pv_manner_of(opening->strategy), &opening->space, (uint64_t)opening->model->options.seed);
  opening->prover->search.follows_phases = opening->strategy != PV_STRATEGY_AUTO;
  opening->prover->search.keeps_track = opening->is_part;
  opening->prover->may_repeat = team->board->found > 0;
  opening->stage++;
  return PV_TURN_PAUSED;
}

/* The first suggestion is the root's, so that there is one even if no search turns out to be needed. */
static bool suggest(pv_opening *opening, const pv_turn *turn) {
  pv_search *search = &opening->prover->search;
  pv_offer offer;
  if (!opening->model->options.suggestions || opening->strategy == PV_STRATEGY_GUIDED ||
      !pv_search_preview(search, &offer))
    return false;
  search->next_sample = search->space->scheduler.work + search->sample_gap;
  if (pv_word_offer(&opening->problem, search->space, &offer, turn->memory, turn->advice))
    return true;
  offer.suggester = PV_NOBODY;
  return pv_nameable_branch(&opening->problem, search->space, &offer.branch) &&
         pv_word_offer(&opening->problem, search->space, &offer, turn->memory, turn->advice);
}

static pv_turn_outcome settle(pv_opening *opening, pv_team *team, const pv_turn *turn) {
  pv_space *space = opening->prover->search.space;
  space->scheduler.limits = turn->limits;
  pv_space_status status = pv_propagate(space);
  if (status == PV_SPACE_INTERRUPTED)
    return PV_TURN_PAUSED;
  opening->stage++;
  (void)team;
  if (status == PV_SPACE_FAILED)
    return PV_TURN_PAUSED;
  pv_prover_publish_bound(opening->prover);
  return suggest(opening, turn) ? PV_TURN_SUGGESTED : PV_TURN_PAUSED;
}

/* Where a hint may matter more than being early, search does better to begin at the hint. */
static pv_turn_outcome dispatch(pv_opening *opening, pv_team *team, const pv_turn *turn) {
  const pv_model *model = opening->model;
  opening->stage++;
  if (opening->prover->search.space->failed || opening->strategy != PV_STRATEGY_AUTO || model->objectives.count == 0)
    return PV_TURN_PAUSED;
  if (pv_is_plain_schedule(model))
    pv_prover_shave_first(opening->prover);
  if (model->tasks.count > 0 && model->value_count == 0 && model->phases.count == 0 &&
      (!model->hint.tasks || pv_is_regular_schedule(model)))
    pv_offer_list_schedule(&opening->problem, opening->prover->search.space, team->board, turn->memory);
  return PV_TURN_PAUSED;
}

static pv_turn_outcome enlist(pv_opening *opening, pv_team *team, const pv_turn *turn) {
  (void)turn;
  if (opening->prover->manner->start)
    opening->prover->manner->start(opening->prover);
  if (opening->strategy == PV_STRATEGY_AUTO && opening->model->objectives.count > 0 &&
      !opening->prover->search.space->failed)
    pv_enlist_finders(team, opening->prover);
  opening->prover->leads = opening->strategy == PV_STRATEGY_AUTO && opening->prover->search.space->learning &&
                           !pv_enumerates(opening->model);
  pv_enlist(&opening->prover->agent, 1, true);
  team->shares = pv_can_use_threads(opening->model, opening->strategy);
  return PV_TURN_RETIRED;
}

pv_turn_outcome pv_open(pv_opening *opening, pv_team *team, const pv_turn *turn) {
  static stage *const stages[] = {[TRY_HINT] = try_hint, [LOWER] = lower,       [BEGIN_ROUND] = begin_round,
                                  [SETTLE] = settle,     [DISPATCH] = dispatch, [ENLIST] = enlist};
  return stages[opening->stage](opening, team, turn);
}

void pv_open_next_round(pv_opening *opening) {
  if (opening->stage > BEGIN_ROUND)
    opening->stage = BEGIN_ROUND;
}

void pv_open_afresh(pv_opening *opening) {
  pv_end_opening(opening);
  opening->strategy = PV_STRATEGY_AUTO;
  opening->stage = LOWER;
}

void pv_end_opening(pv_opening *opening) {
  pv_space_free(opening->root);
  pv_space_free(opening->space);
  opening->root = opening->space = NULL;
}

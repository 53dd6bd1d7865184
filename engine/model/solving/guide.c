/* Guided search: the client chooses at every branch what comes first.
 *
 * A learning search jumps back over decisions, so it takes them again unasked until they are refuted. */
#include "engine/model/lowering/additions.h"
#include "engine/model/solving/advice.h"
#include "engine/model/solving/strategy.h"

/* How long it goes on below the client's last decision before it gives way to an ordinary solve: about 0.1 s. */
enum { PATIENCE_WORK = 1 << 22 };

typedef struct guide {
  pv_prover prover;
  /* The client's own branch, while what lowering it posted is propagated; and the count that shows that search has not
   * moved since. */
  bool has_own;
  pv_literal own;
  int64_t own_nodes;
  PV_VECTOR(pv_literal) path; /* under learning, the decisions that stand */
  bool halves;                /* it has met a wide domain, and offers halves from then on */
  bool released;
  int64_t found_by_then, patience_end;
} guide;

static void start(pv_prover *prover) {
  prover->search.depth_limit = 0;
  prover->search.is_steered = true;
}

static void remember(guide *walk, pv_literal decision) {
  const pv_space *space = walk->prover.search.space;
  if (space->learning && decision.index >> 1 < space->store.permanent)
    PV_PUSH(&walk->prover.agent.memory, walk->path, decision);
}

static void take_literal(pv_search *search, pv_literal literal) {
  search->pending = (pv_branch){.literal = literal, .suggester = PV_NOBODY};
  pv_search_descend(search);
}

/* Takes the oldest decision that has been undone, and forgets those before it that are refuted. */
static bool retrace(guide *walk) {
  pv_search *search = &walk->prover.search;
  pv_literal *path = walk->path.at;
  for (int32_t i = 0; i < walk->path.count;) {
    if (pv_is_open(search->space, path[i])) {
      take_literal(search, path[i]);
      return true;
    }
    if (pv_holds(search->space, path[i]))
      i++;
    else
      memmove(path + i, path + i + 1, (size_t)(--walk->path.count - i) * sizeof *path);
  }
  return false;
}

/* Learnt clauses outlive the node, so a learning search makes the literal at its root. */
static void lower_own_branch(guide *walk, const pv_expression *constraint) {
  pv_search *search = &walk->prover.search;
  const pv_team *team = walk->prover.agent.team;
  if (search->space->learning)
    pv_backtrack(search->space, 0);
  if (!pv_lower_branch(team->problem, search->space, constraint, &walk->own))
    pv_board_fail(team->board, "an intermediate value is too large to hold");
  remember(walk, walk->own);
  walk->has_own = !search->space->learning;
  walk->own_nodes = search->node_count;
  search->has_pending = false;
}

/* An enumeration goes on as it is, since it must remember where it has been. */
static pv_turn_outcome go_alone(guide *walk) {
  pv_search *search = &walk->prover.search;
  pv_team *team = walk->prover.agent.team;
  bool enumerates = pv_enumerates(team->problem->model);
  if (!walk->released) {
    walk->released = true;
    walk->found_by_then = team->board->found;
    walk->patience_end =
        search->space->scheduler.work + (search->node_count + walk->path.count > 0 ? PATIENCE_WORK : 0);
    search->is_steered = false;
    search->depth_limit = enumerates ? INT32_MAX : 0;
    team->shares = enumerates;
  }
  bool patient = team->board->found == walk->found_by_then && search->space->scheduler.work < walk->patience_end;
  return enumerates || patient ? PV_TURN_PAUSED : PV_TURN_GAVE_WAY;
}

static pv_turn_outcome obey(pv_prover *prover) {
  guide *walk = (guide *)prover;
  pv_team *team = prover->agent.team;
  if (team->has_decision) {
    team->has_decision = false;
    if (team->decision.kind == PV_DECIDE_CONSTRAINT) {
      lower_own_branch(walk, team->decision.constraint);
    } else {
      prover->search.reverses = team->decision.alternative == 1;
      pv_literal first = prover->search.pending.literal;
      remember(walk, prover->search.reverses ? pv_not(first) : first);
      pv_search_descend(&prover->search);
    }
  }
  return team->unguided && !walk->has_own ? go_alone(walk) : PV_TURN_PAUSED;
}

/* A constraint that is already decided splits nothing, and the client is asked again. */
static bool take_own_branch(guide *walk) {
  pv_search *search = &walk->prover.search;
  bool splits = walk->has_own && walk->own_nodes == search->node_count && pv_is_open(search->space, walk->own);
  walk->has_own = false;
  if (splits)
    take_literal(search, walk->own);
  return splits;
}

/* A client that always took the later time, or the worse half, would improve by one unit for each round of questions.
 * So it is not asked for times that can be earliest, and a wide domain is searched from the better end of the goal. */
static bool needs_no_question(guide *walk) {
  pv_search *search = &walk->prover.search;
  if (search->origin == PV_ORIGIN_ADVICE || search->node_count == 0)
    return false;
  const pv_model *model = walk->prover.agent.team->problem->model;
  bool is_time = search->origin == PV_ORIGIN_LEFTOVER && model->tasks.count > 0;
  if (is_time && search->leaves_times && pv_is_regular_schedule(model))
    return true;
  return ((is_time || walk->halves) && pv_halve_goal(search)) || (is_time && search->has_best);
}

static void halve_if_wide(guide *walk, pv_branch *branch) {
  const pv_space *space = walk->prover.search.space;
  if (pv_system_of(space, pv_variable_view(branch->literal.index >> 1)))
    return;
  walk->halves |= pv_is_wide(space, *branch);
  if (walk->halves)
    branch->literal = pv_lower_half(space, (pv_var){branch->literal.index, 0});
}

/* Where the problem has no words for any branch, only the engine's own variables are left, and search goes on alone. */
static pv_turn_outcome ask(pv_prover *prover, const pv_turn *turn) {
  pv_search *search = &prover->search;
  const pv_team *team = prover->agent.team;
  if (retrace((guide *)prover) || take_own_branch((guide *)prover) || team->unguided ||
      needs_no_question((guide *)prover))
    return PV_TURN_PAUSED;
  if (search->origin != PV_ORIGIN_ADVICE)
    halve_if_wide((guide *)prover, &search->pending);
  pv_offer offer = search->offer;
  offer.suggester = search->pending.suggester;
  offer.branch = search->pending;
  if (pv_word_offer(team->problem, search->space, &offer, turn->memory, turn->advice))
    return PV_TURN_ASKED;
  offer.suggester = PV_NOBODY;
  if (!pv_nameable_branch(team->problem, search->space, &offer.branch))
    return PV_TURN_PAUSED;
  halve_if_wide((guide *)prover, &offer.branch);
  if (!pv_word_offer(team->problem, search->space, &offer, turn->memory, turn->advice))
    return PV_TURN_PAUSED;
  search->pending = offer.branch;
  return PV_TURN_ASKED;
}

const pv_manner pv_guided = {sizeof(guide), start, .prepare = obey, .at_limit = ask};

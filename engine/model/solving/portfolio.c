/* A finder's share shrinks as it goes without a gain. A prover's shrinks as its clauses grow wide: one whose clauses
 * span a dozen levels will finish in seconds, and one whose clauses span thirty will not finish at all. */
#include "engine/model/solving/portfolio.h"

#include "engine/model/solving/finders.h"
#include "engine/model/solving/sweeper.h"

#include <math.h>

/* In work: about 2 ms. */
static const double finder_grace = 1e5;
static const double least_finder_share = 0.004;
static const double most_finder_share = 0.3;
static const double hopeful_glue = 13;
static const double least_prover_share = 0.004;
/* Without tasks, wide clauses say less about the chance of a proof, and there is no better finder to give way to. */
static const double least_general_prover_share = 0.3;
/* Its first clauses, about 50 ms of them, are wide whatever the problem. */
static const int64_t prover_grace = 2000000;
/* A search that takes this much work for each failure, about a millisecond, is in too large a problem. */
static const double hopeful_work = 5e4;

/* About 10 ms, and then 20 ms at a full share. */
static const int64_t work_before_cores = 500000;
static const double cores_grace = 1e6;
static const double least_cores_share = 0.02;

/* About half a second. */
static const int64_t work_before_raising = 20000000;
static const double raising_share = 0.05; /* where there are threads to spare */

/* About 5 ms, in which the prover settles most small projects. A sweep that will finish mostly does so in 2 s. */
static const int64_t work_before_sweeping = 200000;
static const double sweeper_grace = 1e8;
static const double most_sweeper_share = 2;
static const double least_sweeper_share = 0.02;

static bool has_tasks(const pv_team *team) {
  return team->problem->model->tasks.count > 0;
}

double pv_finder_share(const pv_agent *finder) {
  double freshness = 2 * ((double)finder->gained_at + finder_grace) / ((double)finder->work + 1);
  return fmax(least_finder_share, most_finder_share * fmin(1, freshness));
}

/* Cores that have closed most of the gap, and go on closing it, will finish. Others seldom do. */
static double cores_share(const pv_prover *prover) {
  const pv_cores *cores = &prover->search.cores;
  double risen = (double)(cores->bound - cores->first_bound);
  double left = (double)(pv_root_max(prover->search.space, prover->search.goals.at[0].x) - cores->bound);
  double closed = risen / fmax(risen + left, 1);
  double spent = (double)(prover->search.space->scheduler.work - cores->began_at + 1);
  double freshness = fmin(1, 2 * ((double)(cores->risen_at - cores->began_at) + cores_grace) / spent);
  return fmax(least_cores_share, fmin(1, fmax(pow(cores_grace / spent, 2), closed * closed * freshness)));
}

double pv_prover_share(const pv_prover *prover) {
  enum { FREE_FAILURES = 20 };
  if (prover->search.cores.is_on)
    return cores_share(prover);
  if (prover->search.raising.is_on)
    return prover->agent.team->most_busy > 1 ? raising_share : least_prover_share;
  double by_glue = prover->agent.work < prover_grace ? 1 : pow(hopeful_glue / fmax(prover->search.glue, 1), 6);
  double by_pace =
      hopeful_work * (double)(prover->search.failure_count + FREE_FAILURES) / ((double)prover->agent.work + 1);
  return fmax(has_tasks(prover->agent.team) ? least_prover_share : least_general_prover_share,
              fmin(1, fmin(by_glue, by_pace * by_pace)));
}

double pv_sweeper_share(const pv_agent *sweeper) {
  double freshness = fmin(1, sweeper_grace / ((double)sweeper->work + 1));
  return fmax(least_sweeper_share, most_sweeper_share * freshness * freshness);
}

static const struct {
  pv_finder_maker *make;
  bool suffices; /* if it suits the model, no later one joins */
  int64_t waits; /* if above 0, for a solution and for so much of the prover's work */
} makers[] = {{pv_new_shop_finder, true, 0},
              {pv_new_project_finder, true, 0},
              {pv_new_list_finder, false, 0},
              {pv_new_fitting_finder, false, 0},
              {pv_new_neighbourhood_finder, true, 500000 /* about 10 ms */}};
enum { MAKER_COUNT = sizeof makers / sizeof *makers };

void pv_enlist_due_finders(pv_prover *prover) {
  pv_team *team = prover->agent.team;
  while (prover->makers_left > 0) {
    int32_t next = MAKER_COUNT - prover->makers_left;
    if (makers[next].waits > 0 && (team->board->found == 0 || prover->agent.work < makers[next].waits))
      return;
    pv_agent *finder = makers[next].make(team, prover->search.space, prover->finder_seed);
    prover->makers_left = finder && makers[next].suffices ? 0 : prover->makers_left - 1;
    if (finder)
      pv_enlist(finder, most_finder_share, false);
  }
}

void pv_enlist_finders(pv_team *team, pv_prover *prover) {
  prover->finder_seed = (uint64_t)team->problem->model->options.seed + ((uint64_t)team->rivals << 54);
  prover->makers_left = team->problem->model->is_open ? 0 : MAKER_COUNT;
  pv_enlist_due_finders(prover);
}

static void consider_sweeper(pv_prover *leader) {
  if (leader->considered_sweeper || leader->agent.team->leaves_sweep || leader->agent.work < work_before_sweeping)
    return;
  leader->considered_sweeper = true;
  pv_agent *sweeper = pv_new_sweeper(leader->agent.team);
  if (sweeper)
    pv_enlist(sweeper, most_sweeper_share, false);
}

static bool has_cores(const pv_team *team) {
  return team->problem->addends.count > 2 && !has_tasks(team) && !team->problem->model->is_approximate;
}

void pv_grow_team(pv_prover *leader) {
  pv_team *team = leader->agent.team;
  const pv_model *model = team->problem->model;
  bool optimises = model->objectives.count > 0;
  consider_sweeper(leader);
  if (team->shares && team->rivals + 1 < team->most_busy && team->rivals + 1 < model->options.threads) {
    pv_prover *rival = pv_new_rival(leader);
    team->rivals++;
    if (optimises && pv_propagate(rival->search.space) == PV_SPACE_STABLE)
      pv_enlist_finders(team, rival);
    pv_enlist(&rival->agent, leader->agent.share, false);
  } else if (!leader->has_raiser && has_cores(team) && leader->agent.work >= work_before_cores) {
    pv_prover *raiser = pv_new_rival(leader);
    const pv_addends *addends = &team->problem->addends;
    leader->has_raiser = true;
    pv_search_by_cores(&raiser->search, addends->terms, addends->count, addends->constant);
    pv_enlist(&raiser->agent, pv_prover_share(raiser), false);
  } else if (optimises && !leader->has_raiser && leader->search.has_best && leader->agent.work >= work_before_raising) {
    pv_prover *raiser = pv_new_rival(leader);
    leader->has_raiser = true;
    pv_search_raise_bound(&raiser->search);
    raiser->agent.failures = raiser->received_at = 0;
    pv_enlist(&raiser->agent, pv_prover_share(raiser), false);
  }
}

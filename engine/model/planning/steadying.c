#include "engine/model/planning/steadying.h"

#include "engine/model/planning/repair.h"
#include "engine/support/integers.h"

#include <math.h>
#include <string.h>

enum { FIRST_ROUND_STEPS_A_TASK = 10000 };

/* A moved task costs 1. */
static const double hottest = 3;
static const double coldest = 0.3;
static const double round_growth = 2.5;
static const double patience = 12;
static const double shift_price = 0.05; /* for each mean duration */
static const double weight_step = 1.03;
static const double least_weight = 0.02;
static const double most_weight = 50;
static const double least_penalty = 0.5;
static const double most_penalty = 1e6;
/* In pursuit, moving every task is worth this part of the first goal, and fewer in proportion. */
static const double worth_of_all = 0.06;
/* Time past a makespan's target counts once for each task that runs into it, of which there are about so many. */
static const double overrunning_tasks = 10;

static size_t bytes_of_slots(const pv_steadying *steadying) {
  return (size_t)steadying->decoder->load->count * sizeof(pv_booking);
}

static void note_schedule(pv_steadying *steadying) {
  pv_decoder *decoder = steadying->decoder;
  if (!pv_is_decoded_valid(decoder))
    return;
  pv_merit merit = pv_merit_of_decoded(decoder);
  if (steadying->pursues && steadying->target.count > 0)
    steadying->target.at[0] = pv_least(steadying->target.at[0], pv_tolerated(merit.goals.at[0], steadying->origin,
                                                                             decoder->load->model->options.tolerance));
  if (!pv_is_preferred(&merit, &steadying->merit, &steadying->target))
    return;
  steadying->merit = merit;
  steadying->has_news = true;
  memcpy(steadying->best, decoder->slots, bytes_of_slots(steadying));
  decoder->steps += decoder->load->count / 4;
}

static bool is_makespan(const pv_linear_goal *goal) {
  bool is = !goal->presence && goal->constant == 0;
  for (int total = 0; total < PV_TOTAL_COUNT; total++)
    is &= goal->factors[total] == (total == PV_PEAK_END);
  return is;
}

/* Time past a makespan's target has a slope where the makespan has none, and there is nothing to gain below it. */
static void set_prices(pv_steadying *steadying) {
  const pv_decoder *decoder = steadying->decoder;
  const double *units = steadying->units.of;
  pv_prices *prices = &steadying->prices;
  *prices = (pv_prices){0};
  for (int32_t i = 0; i < steadying->target.count; i++) {
    const pv_linear_goal *goal = &decoder->goals->at[i];
    if (is_makespan(goal)) {
      prices->of[PV_SUM_OVERRUN] += steadying->weights[i] / units[PV_PEAK_END];
      continue;
    }
    prices->goals[i] = steadying->weights[i] / pv_unit_of_goal(&steadying->units, decoder->load, goal);
    for (int total = 0; total < PV_TOTAL_COUNT; total++)
      prices->of[total] += prices->goals[i] * (double)(int64_t)goal->factors[total];
  }
  pv_slope_prices(&steadying->units, prices);
  prices->of[PV_SUM_MOVED] = 1;
  prices->of[PV_SUM_SHIFT] = shift_price / units[PV_SUM_ENDS];
  prices->of[PV_SUM_EXCESS] = steadying->penalty / units[PV_SUM_EXCESS];
  prices->of[PV_SUM_OVERDRAFT] = steadying->penalty / units[PV_SUM_OVERDRAFT];
}

/* The weight at which a move is worth its part of what moving every task must gain. */
static double least_weight_of(const pv_steadying *steadying, int32_t i, int64_t value) {
  const pv_decoder *decoder = steadying->decoder;
  if (i > 0 || !steadying->pursues)
    return least_weight;
  const pv_linear_goal *goal = &decoder->goals->at[0];
  double worth = worth_of_all * fmax(1, pv_open_part(value, steadying->origin)) / decoder->load->count;
  double weight = pv_unit_of_goal(&steadying->units, decoder->load, goal) / worth;
  return fmax(least_weight, is_makespan(goal) ? weight / overrunning_tasks : weight);
}

static void adapt_weights(pv_steadying *steadying) {
  pv_decoder *decoder = steadying->decoder;
  pv_score goals = pv_decoded_goals(decoder);
  for (int32_t i = 0; i < steadying->target.count; i++) {
    double *weight = &steadying->weights[i];
    *weight *= goals.at[i] > steadying->target.at[i] ? weight_step : 1 / weight_step;
    *weight = fmin(most_weight, fmax(least_weight_of(steadying, i, goals.at[i]), *weight));
  }
  steadying->penalty *= pv_is_decoded_valid(steadying->decoder) ? 0.9 : 1.2;
  steadying->penalty = fmax(least_penalty, fmin(most_penalty, steadying->penalty));
}

static void set_overrun(pv_steadying *steadying) {
  pv_decoder *decoder = steadying->decoder;
  int64_t lead = (int64_t)(steadying->units.of[PV_SUM_ENDS] / 2);
  for (int32_t i = 0; i < steadying->target.count; i++)
    if (is_makespan(&decoder->goals->at[i]))
      decoder->overrun_from = steadying->target.at[i] - (i == 0 && steadying->pursues ? lead : 0);
}

/* A delay is best absorbed before the order behind it is disturbed. So a sweep stops after so many moved tasks: few at
 * first, and all by the end. */
static int64_t quota_of(const pv_steadying *steadying) {
  enum { FIRST_QUOTA = 30, STEPS_FOR_MORE = 1000000 };
  const pv_decoder *decoder = steadying->decoder;
  double progress = (double)decoder->steps / ((double)decoder->steps + fmax(1, steadying->steps_left));
  return FIRST_QUOTA + pv_most(decoder->steps / STEPS_FOR_MORE, (int64_t)(progress * decoder->load->count));
}

static void begin_sweep(pv_steadying *steadying) {
  pv_decoder *decoder = steadying->decoder;
  const pv_booking *slots = decoder->slots;
  if (decoder->steps - steadying->round_began >= steadying->round_length) {
    steadying->round++;
    steadying->round_began = decoder->steps;
    double length = (double)steadying->round_length * round_growth;
    if (steadying->steps_left < length * (1 + round_growth))
      length = fmax(steadying->steps_left * 0.95, decoder->load->count);
    steadying->round_length = (int64_t)length;
    if (pv_has_merit(&steadying->merit) && steadying->merit.moved <= decoder->totals.of[PV_SUM_MOVED])
      slots = steadying->best;
  }
  set_overrun(steadying);
  pv_decode_like(decoder, slots);
  note_schedule(steadying);
  double progress = (double)(decoder->steps - steadying->round_began) / (double)steadying->round_length;
  steadying->temperature = hottest * pow(coldest / hottest, steadying->round == 0 ? 1 : progress);
  adapt_weights(steadying);
  set_prices(steadying);
  steadying->place = 0;
  steadying->quota = quota_of(steadying);
}

void pv_open_steadying(pv_steadying *steadying, pv_decoder *decoder, int64_t origin, pv_memory *memory) {
  int32_t count = decoder->load->count;
  *steadying = (pv_steadying){.decoder = decoder,
                              .units = pv_measure_units(decoder->load),
                              .best = pv_keep(memory, (size_t)count, sizeof(pv_booking)),
                              .origin = origin,
                              .merit = pv_no_merit,
                              .penalty = 4,
                              .place = count,
                              .round_began = decoder->steps,
                              .round_length = (int64_t)count * FIRST_ROUND_STEPS_A_TASK};
  for (int32_t i = 0; i < PV_MAX_OBJECTIVES; i++)
    steadying->weights[i] = 1;
  pv_open_mover(&steadying->mover, decoder, (uint64_t)decoder->load->model->options.seed, memory);
  note_schedule(steadying);
}

void pv_aim_steadying(pv_steadying *steadying, const pv_score *target, bool pursues) {
  steadying->target = *target;
  steadying->pursues = pursues;
  steadying->place = steadying->decoder->load->count; /* the next sweep counts afresh */
}

void pv_steadying_adopt(pv_steadying *steadying, const pv_solution *solution, const pv_merit *merit) {
  if (!pv_is_preferred(merit, &steadying->merit, &steadying->target))
    return;
  steadying->merit = *merit;
  steadying->has_news = false;
  pv_slots_from_solution(steadying->decoder->load, solution, steadying->best);
}

/* Most tasks are where they should be, and are tried half as often. */
static bool is_worth_trying(pv_steadying *steadying, int32_t place) {
  const pv_decoder *decoder = steadying->decoder;
  int32_t task = decoder->order[place];
  bool is_astray = pv_is_astray(&decoder->anchors[task], &decoder->slots[task]);
  steadying->quota -= is_astray;
  return is_astray || decoder->anchors[task].start == PV_NOT_GIVEN || pv_random_below(&steadying->mover.random, 2) == 0;
}

void pv_steady(pv_steadying *steadying, int64_t steps) {
  pv_decoder *decoder = steadying->decoder;
  for (int64_t limit = decoder->steps + steps; decoder->steps < limit;) {
    if (steadying->place == decoder->load->count || steadying->quota == 0)
      begin_sweep(steadying);
    int32_t place = steadying->place++;
    if (!is_worth_trying(steadying, place) || !pv_propose_anchored_move(&steadying->mover, place))
      continue;
    double chance = (double)((pv_random_bits(&steadying->mover.random) >> 11) + 1) * 0x1p-53;
    if (pv_end_trial(decoder, &steadying->prices, -steadying->temperature * log(chance), patience))
      note_schedule(steadying);
  }
}

#include "engine/model/lists/annealing.h"

#include "engine/support/integers.h"

#include <math.h>
#include <string.h>

enum { STEPS_A_UNIT = 4, FIRST_ROUND_STEPS_A_TASK = 10000 };

static const double hottest = 4;
static const double coldest = 0.03;
static const double round_growth = 1.7;
static const double patience = 1.5;
/* The price of every task's ending one mean duration later, for each degree. */
static const double guidance = 0.025;
/* How much more each objective counts than the next. */
static const double rank_ratio = 30;
static const double least_penalty = 0.5;
static const double most_penalty = 1e6;

bool pv_are_goals_better(const pv_score *one, const pv_score *other) {
  for (int32_t i = 0; i < one->count && i < other->count; i++)
    if (one->at[i] != other->at[i])
      return one->at[i] < other->at[i];
  return one->count > other->count;
}

/* With several objectives, every other round suits its temperature to one of the later ones. */
static void price_goals(pv_annealing *annealing) {
  const pv_linear_goals *goals = annealing->decoder.goals;
  int32_t focus = goals->count > 1 && annealing->round % 2 ? 1 + annealing->round / 2 % (goals->count - 1) : 0;
  pv_prices *prices = &annealing->prices;
  *prices = (pv_prices){0};
  for (int32_t i = 0; i < goals->count; i++) {
    prices->goals[i] = pow(rank_ratio, fmin(2, focus - i)) /
                       pv_unit_of_goal(&annealing->units, annealing->decoder.load, &goals->at[i]);
    for (int total = 0; total < PV_TOTAL_COUNT; total++)
      prices->of[total] += prices->goals[i] * (double)(int64_t)goals->at[i].factors[total];
  }
  pv_slope_prices(&annealing->units, prices);
}

static void note_schedule(pv_annealing *annealing) {
  pv_decoder *decoder = &annealing->decoder;
  if (!pv_is_decoded_valid(decoder))
    return;
  pv_score goals = pv_decoded_goals(decoder);
  if (!pv_are_goals_better(&goals, &annealing->best_goals))
    return;
  annealing->best_goals = goals;
  memcpy(annealing->best, decoder->slots, (size_t)decoder->load->count * sizeof(pv_booking));
  decoder->steps += decoder->load->count / 4;
}

/* A sweep tries a move at each place, on a list in the order of time. What breaks a rule grows dearer while any does.
 */
static void begin_sweep(pv_annealing *annealing) {
  pv_decoder *decoder = &annealing->decoder;
  const pv_booking *slots = decoder->slots;
  if (decoder->steps - annealing->round_began >= annealing->round_length) {
    annealing->round++;
    annealing->round_began = decoder->steps;
    annealing->round_length = (int64_t)((double)annealing->round_length * round_growth);
    price_goals(annealing);
    slots = annealing->best_goals.count > 0 ? annealing->best : slots;
    annealing->penalty = annealing->best_goals.count > 0 ? annealing->penalty : least_penalty;
  }
  pv_decode_like(decoder, slots);
  note_schedule(annealing);
  double progress = (double)(decoder->steps - annealing->round_began) / (double)annealing->round_length;
  annealing->temperature = hottest * pow(coldest / hottest, annealing->round == 0 ? 1 : progress);
  annealing->penalty *= pv_is_decoded_valid(decoder) ? 0.9 : 1.1;
  annealing->penalty = fmax(least_penalty, fmin(most_penalty, annealing->penalty));
  double *prices = annealing->prices.of;
  prices[PV_SUM_EXCESS] = annealing->penalty / annealing->units.of[PV_SUM_EXCESS];
  prices[PV_SUM_OVERDRAFT] = annealing->penalty / annealing->units.of[PV_SUM_OVERDRAFT];
  prices[PV_SUM_ENDS] = guidance * annealing->temperature / annealing->units.of[PV_SUM_ENDS] +
                        fmax(0, prices[PV_PEAK_END]) / decoder->load->count;
  annealing->place = 0;
}

void pv_open_annealing(pv_annealing *annealing, const pv_workload *load, const pv_linear_goals *goals,
                       const pv_booking *first, uint64_t seed, pv_memory *memory) {
  *annealing = (pv_annealing){.best = pv_keep(memory, (size_t)load->count, sizeof(pv_booking)),
                              .penalty = 1,
                              .place = load->count,
                              .round_length = (int64_t)load->count * FIRST_ROUND_STEPS_A_TASK};
  pv_open_list_decoder(&annealing->decoder, load, goals, memory);
  pv_open_mover(&annealing->mover, &annealing->decoder, seed, memory);
  annealing->units = pv_measure_units(load);
  price_goals(annealing);
  pv_decode_like(&annealing->decoder, first);
  note_schedule(annealing);
}

int64_t pv_annealing_work(const pv_annealing *annealing) {
  return annealing->decoder.steps / STEPS_A_UNIT;
}

void pv_anneal(pv_annealing *annealing, int64_t work_limit) {
  while (pv_annealing_work(annealing) < work_limit) {
    if (annealing->place == annealing->decoder.load->count)
      begin_sweep(annealing);
    if (!pv_propose_move(&annealing->mover, annealing->place++))
      continue;
    double chance = (double)((pv_random_bits(&annealing->mover.random) >> 11) + 1) * 0x1p-53;
    if (pv_end_trial(&annealing->decoder, &annealing->prices, -annealing->temperature * log(chance), patience))
      note_schedule(annealing);
  }
}

void pv_annealing_adopt(pv_annealing *annealing, const pv_solution *solution, const pv_score *goals) {
  if (!pv_are_goals_better(goals, &annealing->best_goals))
    return;
  annealing->best_goals = *goals;
  pv_slots_from_solution(annealing->decoder.load, solution, annealing->best);
  annealing->decoder.steps += annealing->decoder.load->count;
}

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
static const double slope = 0.05;
static const double least_penalty = 0.5;
static const double most_penalty = 1e6;

bool pv_are_goals_better(const pv_score *one, const pv_score *other) {
  for (int32_t i = 0; i < one->count && i < other->count; i++)
    if (one->at[i] != other->at[i])
      return one->at[i] < other->at[i];
  return one->count > other->count;
}

typedef struct mean {
  double sum, count;
} mean;

static void include(mean *values, int64_t value) {
  values->sum += (double)value;
  values->count += value != 0;
}

/* Of the values other than 0, or 1 if there are none. */
static double mean_of(mean values) {
  return values.count > 0 ? values.sum / values.count : 1;
}

static void measure_units(pv_annealing *annealing, const pv_workload *load) {
  mean durations = {0};
  mean draws = {0};
  mean weights = {0};
  mean due_weights = {0};
  mean setups = {0};
  for (const pv_alternative *option = load->options.at; option < load->options.at + load->options.count; option++) {
    include(&durations, option->duration);
    for (int32_t u = option->shared_end; u < option->use_count; u++)
      include(&draws, option->uses[u].amount);
  }
  for (int32_t t = 0; t < load->count; t++) {
    include(&weights, load->chores[t].weight);
    include(&due_weights, load->chores[t].due == PV_UNLIMITED ? 0 : load->chores[t].weight);
  }
  for (int32_t r = 0; r < load->model->resources.count; r++)
    for (int32_t i = 0; i < load->model->resources.at[r].setup_count; i++)
      include(&setups, load->model->resources.at[r].setups[i].time);
  double *units = annealing->units;
  units[PV_SUM_ENDS] = units[PV_SUM_EXCESS] = mean_of(durations);
  units[PV_PEAK_END] = units[PV_PEAK_TARDINESS] = mean_of(durations) / 8;
  units[PV_SUM_TARDINESS] = mean_of(durations) * mean_of(due_weights);
  units[PV_SUM_COMPLETION] = mean_of(durations) * mean_of(weights);
  units[PV_SUM_TARDY] = 0.3;
  units[PV_SUM_SETUP] = mean_of(setups) / 3;
  units[PV_SUM_OVERDRAFT] = mean_of(draws) / 4;
}

static double unit_of(const pv_annealing *annealing, const pv_linear_goal *goal) {
  mean rewards = {0};
  for (int32_t t = 0; goal->presence && t < annealing->decoder.load->count; t++)
    include(&rewards, (int64_t)((int64_t)goal->presence[t] < 0 ? -goal->presence[t] : goal->presence[t]));
  double unit = rewards.count > 0 ? mean_of(rewards) / 3 : 0;
  for (int total = 0; total < PV_TOTAL_COUNT; total++)
    unit += fabs((double)(int64_t)goal->factors[total]) * annealing->units[total];
  return unit > 0 ? unit : 1;
}

/* With several objectives, every other round suits its temperature to one of the later ones. */
static void price_goals(pv_annealing *annealing) {
  const pv_linear_goals *goals = annealing->decoder.goals;
  int32_t focus = goals->count > 1 && annealing->round % 2 ? 1 + annealing->round / 2 % (goals->count - 1) : 0;
  pv_prices *prices = &annealing->prices;
  *prices = (pv_prices){0};
  for (int32_t i = 0; i < goals->count; i++) {
    prices->goals[i] = pow(rank_ratio, fmin(2, focus - i)) / unit_of(annealing, &goals->at[i]);
    for (int total = 0; total < PV_TOTAL_COUNT; total++)
      prices->of[total] += prices->goals[i] * (double)(int64_t)goals->at[i].factors[total];
  }
  /* These two are flat almost everywhere, and a little of the total tardiness gives them a slope. */
  prices->of[PV_SUM_TARDINESS] += (prices->of[PV_SUM_TARDY] * annealing->units[PV_SUM_TARDY] +
                                   prices->of[PV_PEAK_TARDINESS] * annealing->units[PV_PEAK_TARDINESS]) *
                                  slope / annealing->units[PV_SUM_TARDINESS];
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
  prices[PV_SUM_EXCESS] = annealing->penalty / annealing->units[PV_SUM_EXCESS];
  prices[PV_SUM_OVERDRAFT] = annealing->penalty / annealing->units[PV_SUM_OVERDRAFT];
  prices[PV_SUM_ENDS] = guidance * annealing->temperature / annealing->units[PV_SUM_ENDS] +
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
  measure_units(annealing, load);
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

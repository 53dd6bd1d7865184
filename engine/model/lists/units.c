#include "engine/model/lists/units.h"

#include <math.h>

static const double slope = 0.05;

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

pv_units pv_measure_units(const pv_workload *load) {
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
  pv_units measured = {0};
  double *units = measured.of;
  units[PV_SUM_ENDS] = units[PV_SUM_EXCESS] = mean_of(durations);
  units[PV_PEAK_END] = units[PV_PEAK_TARDINESS] = mean_of(durations) / 8;
  units[PV_SUM_TARDINESS] = mean_of(durations) * mean_of(due_weights);
  units[PV_SUM_COMPLETION] = mean_of(durations) * mean_of(weights);
  units[PV_SUM_TARDY] = 0.3;
  units[PV_SUM_SETUP] = mean_of(setups) / 3;
  units[PV_SUM_OVERDRAFT] = mean_of(draws) / 4;
  return measured;
}

double pv_unit_of_goal(const pv_units *units, const pv_workload *load, const pv_linear_goal *goal) {
  mean rewards = {0};
  for (int32_t t = 0; goal->presence && t < load->count; t++)
    include(&rewards, (int64_t)((int64_t)goal->presence[t] < 0 ? -goal->presence[t] : goal->presence[t]));
  double unit = rewards.count > 0 ? mean_of(rewards) / 3 : 0;
  for (int total = 0; total < PV_TOTAL_COUNT; total++)
    unit += fabs((double)(int64_t)goal->factors[total]) * units->of[total];
  return unit > 0 ? unit : 1;
}

void pv_slope_prices(const pv_units *units, pv_prices *prices) {
  prices->of[PV_SUM_TARDINESS] += (prices->of[PV_SUM_TARDY] * units->of[PV_SUM_TARDY] +
                                   prices->of[PV_PEAK_TARDINESS] * units->of[PV_PEAK_TARDINESS]) *
                                  slope / units->of[PV_SUM_TARDINESS];
}

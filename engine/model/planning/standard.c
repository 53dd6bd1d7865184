#include "engine/model/planning/standard.h"

#include "engine/support/integers.h"

#include <stdlib.h>

bool pv_has_moved(const pv_model *model, int32_t task, const pv_placement *placed) {
  const pv_placement *last = model->hint.tasks ? &model->hint.tasks[task] : NULL;
  if (!last || (last->present && last->start == PV_NOT_GIVEN))
    return false;
  if (!last->present || !placed->present)
    return last->present != placed->present;
  return last->start != placed->start || (last->mode >= 0 && last->mode != placed->mode);
}

pv_score pv_flip_score(const pv_model *model, pv_score score) {
  for (int32_t i = 0; i < score.count; i++)
    score.at[i] = model->objectives.at[i].maximize ? -score.at[i] : score.at[i];
  return score;
}

pv_merit pv_merit_of(const pv_model *model, const pv_solution *solution, const pv_score *objective) {
  pv_merit merit = {.goals = pv_flip_score(model, *objective)};
  for (int32_t t = 0; t < model->tasks.count; t++) {
    const pv_placement *placed = &solution->tasks[t];
    if (!pv_has_moved(model, t, placed))
      continue;
    merit.moved++;
    if (placed->present && model->hint.tasks[t].present)
      merit.shift = pv_least(PV_MAX_VALUE, merit.shift + llabs(placed->start - model->hint.tasks[t].start));
  }
  return merit;
}

static int compare(int64_t one, int64_t other) {
  return (one > other) - (one < other);
}

int pv_compare_goals(const pv_score *one, const pv_score *other) {
  for (int32_t i = 0; i < one->count && i < other->count; i++)
    if (one->at[i] != other->at[i])
      return compare(one->at[i], other->at[i]);
  return compare(other->count, one->count);
}

int64_t pv_tolerated(int64_t goal, double tolerance) {
  return goal + (int64_t)(tolerance * (double)llabs(goal));
}

bool pv_meets(const pv_merit *merit, const pv_score *target) {
  bool meets = pv_has_merit(merit);
  for (int32_t i = 0; meets && i < target->count; i++)
    meets = merit->goals.at[i] <= target->at[i];
  return meets;
}

static int compare_moves(const pv_merit *one, const pv_merit *other) {
  return one->moved != other->moved ? compare(one->moved, other->moved) : compare(one->shift, other->shift);
}

bool pv_is_better(const pv_merit *one, const pv_merit *other) {
  int by_goals = pv_compare_goals(&one->goals, &other->goals);
  return (by_goals ? by_goals : compare_moves(one, other)) < 0;
}

bool pv_is_preferred(const pv_merit *one, const pv_merit *other, const pv_score *target) {
  bool meets = pv_meets(one, target);
  if (meets != pv_meets(other, target))
    return meets;
  return meets && compare_moves(one, other) ? compare_moves(one, other) < 0 : pv_is_better(one, other);
}

#include "engine/model/planning/standard.h"

#include "engine/model/language/evaluate.h"
#include "engine/model/solving/board.h"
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

pv_score pv_origin_of(const pv_model *remainder, int64_t now, pv_memory *memory) {
  pv_solution idle = pv_new_solution(remainder, memory);
  for (int32_t t = 0; t < remainder->tasks.count; t++) {
    const pv_task *task = &remainder->tasks.at[t];
    int64_t start = pv_least(task->release, now);
    idle.tasks[t] = (pv_placement){start, pv_least(now, start + task->modes->duration), 0, true};
  }
  for (int32_t d = 0; d < remainder->declarations.count; d++)
    for (int32_t i = 0; i < pv_values_in(&remainder->declarations.at[d]); i++)
      idle.values[remainder->declarations.at[d].first + i] = remainder->declarations.at[d].min;
  pv_evaluator evaluator = pv_evaluator_for(remainder, &idle, memory);
  evaluator.most_effort = 0;
  pv_score origin = {.count = remainder->objectives.count};
  for (int32_t i = 0; i < origin.count; i++)
    if (!pv_evaluate(&evaluator, remainder->objectives.at[i].expression, &origin.at[i]) || evaluator.doubt)
      origin.at[i] = 0;
  return pv_flip_score(remainder, origin);
}

double pv_open_part(int64_t goal, int64_t origin) {
  return (double)pv_least(llabs(goal), llabs(goal - origin));
}

int64_t pv_tolerated(int64_t goal, int64_t origin, double tolerance) {
  return goal + (int64_t)(tolerance * pv_open_part(goal, origin));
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

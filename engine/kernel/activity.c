#include "engine/kernel/open.h"

static const double largest_bump = 1e100;

static void put(pv_activity *activity, int32_t place, int32_t variable) {
  activity->heap.at[place] = variable;
  activity->standings.at[variable].place = place;
}

static double score_at(const pv_activity *activity, int32_t place) {
  return activity->standings.at[activity->heap.at[place]].score;
}

static void sift_up(pv_activity *activity, int32_t place, int32_t variable) {
  double score = activity->standings.at[variable].score;
  for (; place > 0 && score_at(activity, (place - 1) / 2) < score; place = (place - 1) / 2)
    put(activity, place, activity->heap.at[(place - 1) / 2]);
  put(activity, place, variable);
}

static void remove_top(pv_activity *activity) {
  activity->standings.at[activity->heap.at[0]].place = PV_OUT_OF_HEAP;
  int32_t count = --activity->heap.count;
  if (count == 0)
    return;
  int32_t variable = activity->heap.at[count];
  double score = activity->standings.at[variable].score;
  int32_t place = 0;
  for (int32_t child = 1; child < count; child = 2 * place + 1) {
    child += child + 1 < count && score_at(activity, child + 1) > score_at(activity, child);
    if (score_at(activity, child) <= score)
      break;
    put(activity, place, activity->heap.at[child]);
    place = child;
  }
  put(activity, place, variable);
}

void pv_heap_insert(pv_space *space, int32_t variable) {
  pv_activity *activity = &space->activity;
  PV_PUSH(&space->memory, activity->heap, variable);
  sift_up(activity, activity->heap.count - 1, variable);
}

void pv_rank_variable(pv_space *space, int32_t variable, double score) {
  pv_reputation *standing = &space->activity.standings.at[variable];
  if (standing->place == PV_NOT_RANKED && space->store.variables.at[variable].level == 0 &&
      !pv_is_handle(space, pv_variable_view(variable))) {
    standing->score += score;
    space->activity.in_use = true;
    if (pv_traits(space, 2 * variable) & PV_TRAIT_VALUE_LITERAL)
      standing->place = PV_DORMANT;
    else
      pv_heap_insert(space, variable);
  }
}

void pv_rouse_variable(pv_space *space, int32_t variable) {
  if (space->activity.standings.at[variable].place == PV_DORMANT)
    pv_heap_insert(space, variable);
}

int32_t pv_most_active(pv_space *space) {
  pv_activity *activity = &space->activity;
  while (activity->heap.count > 0 && pv_is_fixed(space, pv_variable_view(activity->heap.at[0])))
    remove_top(activity);
  return activity->heap.count > 0 ? activity->heap.at[0] : 0;
}

void pv_raise_score(pv_activity *activity, int32_t variable, double amount) {
  pv_reputation *standing = &activity->standings.at[variable];
  standing->score += amount;
  if (standing->place >= 0)
    sift_up(activity, standing->place, variable);
}

void pv_bump_activity(pv_activity *activity, pv_literal literal) {
  pv_reputation *standing = &activity->standings.at[literal.index >> 1];
  if (standing->place == PV_NOT_RANKED || standing->bumped == activity->failure)
    return;
  standing->bumped = activity->failure;
  /* The literal holds, so the variable enters the heap when it is released. */
  if (standing->place == PV_DORMANT)
    standing->place = PV_OUT_OF_HEAP;
  standing->pivot = literal.index & 1 ? -literal.bound - 1 : literal.bound;
  bool is_boolean = literal.bound == pv_side_literal(literal.index).bound;
  pv_raise_score(activity, literal.index >> 1, is_boolean ? activity->bump : activity->bump * activity->integer_weight);
}

void pv_decay_activity(pv_activity *activity) {
  activity->failure = (activity->failure + 1) & (INT32_MAX >> 1);
  activity->bump /= activity->decay;
  if (activity->bump < largest_bump)
    return;
  for (int32_t i = 0; i < activity->standings.count; i++)
    activity->standings.at[i].score /= largest_bump;
  activity->bump /= largest_bump;
}

/* Neighbourhoods of a general problem, in which some variables are free and the others keep their values. */
#include "engine/model/neighbourhoods/neighbourhood.h"

/* A walk gives up after so many steps for each variable that it wants. */
enum { STEPS_PER_VARIABLE = 8, MOST_SEGMENTS = 4 };

static int32_t any_of(pv_neighbourhood *around, const pv_numbers *numbers) {
  return numbers->at[pv_random_below(&around->random, numbers->count)];
}

static const pv_declaration *any_array(pv_neighbourhood *around, const pv_numbers *arrays) {
  return &around->problem->model->declarations.at[any_of(around, arrays)];
}

static void choose_at_random(pv_neighbourhood *around, double fraction) {
  for (int32_t i = 0; i < around->decisions.count; i++)
    around->free_values[around->decisions.at[i]] = pv_falls_within(pv_random_bits(&around->random), fraction);
}

static void choose_run(pv_neighbourhood *around, double fraction) {
  int32_t count = around->decisions.count;
  int32_t first = pv_random_below(&around->random, count);
  for (int32_t i = 0; i < pv_part_of(count, fraction); i++)
    around->free_values[around->decisions.at[(first + i) % count]] = true;
}

/* Only a part of one array is held, for models in which the other arrays follow from it. */
static void choose_in_one_array(pv_neighbourhood *around, double fraction) {
  const pv_declaration *array = any_array(around, &around->arrays);
  memset(around->free_values, true, (size_t)around->problem->model->value_count);
  for (int32_t i = 0; i < array->size; i++)
    around->free_values[array->first + i] = pv_falls_within(pv_random_bits(&around->random), fraction);
}

/* All those with certain values, such as the items of some bins. */
static void choose_by_value(pv_neighbourhood *around, double fraction) {
  uint64_t salt = pv_random_bits(&around->random);
  for (int32_t i = 0; i < around->decisions.count; i++) {
    int32_t variable = around->decisions.at[i];
    around->free_values[variable] = pv_falls_within(pv_mix(salt + (uint64_t)around->centre.values[variable]), fraction);
  }
}

/* Grows a set by stepping from one of its members through a constraint. */
static void choose_related(pv_neighbourhood *around, double fraction) {
  pv_numbers *reached = &around->reached;
  int32_t wanted = pv_part_of(around->decisions.count, fraction);
  reached->count = 0;
  for (int32_t misses = STEPS_PER_VARIABLE; reached->count < wanted && misses < 4 * STEPS_PER_VARIABLE; misses++) {
    const pv_numbers *mentions = misses < STEPS_PER_VARIABLE ? &around->mentions[any_of(around, reached)] : NULL;
    int32_t next = any_of(around, mentions && mentions->count > 0 ? &around->scopes[any_of(around, mentions)]
                                                                  : &around->decisions);
    if (around->free_values[next])
      continue;
    around->free_values[next] = true;
    PV_PUSH(around->memory, *reached, next);
    misses = -1;
  }
}

/* A few stretches of a route. */
static void choose_successors(pv_neighbourhood *around, double fraction) {
  const pv_declaration *array = any_array(around, &around->successors);
  int32_t segments = 1 + pv_random_below(&around->random, MOST_SEGMENTS);
  for (int32_t s = 0; s < segments; s++) {
    int64_t place = pv_random_below(&around->random, array->size);
    for (int32_t i = pv_part_of(array->size, fraction / segments); i > 0; i--) {
      around->free_values[array->first + place] = true;
      place = around->centre.values[array->first + place] - array->min;
    }
  }
}

static bool has_decisions(const pv_neighbourhood *around) {
  return around->decisions.count > 0;
}

static bool has_several_arrays(const pv_neighbourhood *around) {
  return around->arrays.count > 0 && around->problem->model->declarations.count > 1;
}

static bool has_many_values(const pv_neighbourhood *around) {
  for (int32_t i = 0; i < around->arrays.count; i++) {
    const pv_declaration *array = &around->problem->model->declarations.at[around->arrays.at[i]];
    if (array->max - array->min > 1)
      return true;
  }
  return false;
}

static bool has_successors(const pv_neighbourhood *around) {
  return around->successors.count > 0;
}

const pv_neighbourhood_kind pv_variable_neighbourhoods[PV_VARIABLE_NEIGHBOURHOODS] = {
    {has_decisions, choose_at_random},         {has_decisions, choose_run},        {has_decisions, choose_related},
    {has_several_arrays, choose_in_one_array}, {has_many_values, choose_by_value}, {has_successors, choose_successors}};

void pv_hold_variables(const pv_neighbourhood *around, pv_space *space) {
  for (int32_t i = 0; i < around->decisions.count; i++) {
    int32_t variable = around->decisions.at[i];
    if (!around->free_values[variable])
      pv_fix(space, around->problem->variables[variable], around->centre.values[variable], PV_UNEXPLAINED);
  }
}

#include "engine/scheduling/project/population.h"

#include "engine/scheduling/project/breeding.h"
#include "engine/support/integers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_EPOCH = 200, EPOCH_GROWTH = 2, LEAST_SIZE = 4, MOST_SIZE = 400, MOST_TASKS_HELD = 1 << 20 };
/* Another method for a task sets two members as far apart as so many places in the list. */
enum { METHOD_DISTANCE = 4, DISTANCE_BLOCK = 16 };
/* The size of a population, over the root of its epoch's length. */
static const double size_by_root = 0.45;
/* The distance that members keep at first, over that among the founders. */
static const double first_radius = 0.4;
static const pv_project_cost no_cost = {INT64_MAX, INT64_MAX, INT64_MAX};

static void begin_epoch(pv_population *population, int64_t length) {
  population->epoch_length = length;
  population->born = population->count = 0;
  population->spread = 0;
  population->size = (int32_t)pv_least(population->most_size, (int64_t)(sqrt((double)length) * size_by_root));
}

void pv_open_population(pv_population *population, const pv_project *project, uint64_t seed, pv_memory *memory) {
  int64_t most_size = pv_most(LEAST_SIZE, pv_least(MOST_SIZE, MOST_TASKS_HELD / project->count));
  *population = (pv_population){.memory = memory,
                                .best = pv_new_project_plan(project, memory),
                                .child = pv_new_project_plan(project, memory),
                                .members = pv_keep(memory, (size_t)most_size + 1, sizeof(pv_project_member)),
                                .rivals = pv_keep(memory, (size_t)most_size, sizeof(int32_t)),
                                .most_size = (int32_t)most_size};
  pv_open_decoder(&population->decoder, project, pv_suits_dense_supplies(project), seed, memory);
  begin_epoch(population, FIRST_EPOCH);
}

/* It may stop counting once it has passed `enough`. */
static int64_t distance(pv_decoder *decoder, const pv_project_member *a, const pv_project_member *b, int64_t enough) {
  int32_t count = decoder->project->count;
  int64_t sum = 0;
  for (int32_t t = 0; t < count && sum <= enough; decoder->effort += DISTANCE_BLOCK)
    for (int64_t end = pv_least(count, t + DISTANCE_BLOCK); t < end; t++)
      sum += abs(a->places[t] - b->places[t]) + METHOD_DISTANCE * (a->methods[t] != b->methods[t]);
  return sum;
}

/* Writes the child into the place after the living. */
static pv_project_member *enrol_child(pv_population *population) {
  pv_project_plan *child = &population->child;
  pv_project_member *member = &population->members[population->count];
  size_t count = (size_t)population->decoder.project->count;
  if (!member->methods) {
    int32_t *numbers = pv_keep(population->memory, 4 * count, sizeof *numbers);
    *member = (pv_project_member){{numbers, numbers + count}, numbers + 2 * count, numbers + 3 * count, no_cost};
  }
  pv_order_by_starts(&population->decoder, child);
  memcpy(member->orders[0], child->order, count * sizeof *child->order);
  memcpy(member->methods, child->methods, count * sizeof *child->methods);
  for (size_t i = 0; i < count; i++)
    member->places[child->order[i]] = (int32_t)i;
  member->cost = child->cost;
  return member;
}

static void bury(pv_population *population, int32_t place) {
  pv_project_member dead = population->members[place];
  population->members[place] = population->members[--population->count];
  population->members[population->count] = dead;
}

static int32_t worst_member(pv_population *population) {
  int32_t worst = 0;
  for (int32_t i = 1; i < population->count; i++)
    worst = pv_costs_less(population->members[worst].cost, population->members[i].cost) ? i : worst;
  population->decoder.effort += 2 * (int64_t)population->count;
  return worst;
}

static bool is_founding(const pv_population *population) {
  return population->born <= population->size;
}

/* The child takes the place of the members near it, unless one of them is better; or else that of the worst. */
static void admit_child(pv_population *population) {
  pv_decoder *decoder = &population->decoder;
  pv_project_member *members = population->members;
  int32_t worst = worst_member(population);
  if (population->count == population->size && pv_costs_less(members[worst].cost, population->child.cost))
    return;
  pv_project_member *newcomer = enrol_child(population);
  if (is_founding(population) && population->count > 0)
    population->spread += (double)distance(decoder, newcomer, newcomer - 1, INT64_MAX) / (population->size - 1);
  double left = 1 - (double)population->born / (double)population->epoch_length;
  int64_t radius = is_founding(population) ? 0 : (int64_t)(population->spread * left * first_radius);
  int32_t *rivals = population->rivals;
  int32_t rival_count = 0;
  for (int32_t i = 0; i < population->count; i++)
    if (distance(decoder, newcomer, &members[i], radius) <= radius) {
      if (pv_costs_less(members[i].cost, newcomer->cost))
        return;
      rivals[rival_count++] = i;
    }
  if (rival_count == 0 && population->count == population->size)
    rivals[rival_count++] = worst;
  pv_mirror_order(decoder, &population->child, newcomer->orders[1]);
  population->count++;
  while (rival_count > 0)
    bury(population, rivals[--rival_count]);
}

static pv_parent choose_parent(pv_population *population, int direction) {
  pv_random *random = &population->decoder.random;
  const pv_project_member *one = &population->members[pv_random_below(random, population->count)];
  const pv_project_member *other = &population->members[pv_random_below(random, population->count)];
  const pv_project_member *chosen = pv_costs_less(other->cost, one->cost) ? other : one;
  return (pv_parent){chosen->orders[direction], chosen->methods};
}

static void begin_child(pv_population *population, int direction, int32_t freedom) {
  pv_begin_decoding(&population->decoder, &population->child, direction, freedom);
  population->is_decoding = true;
  population->to_beat = no_cost;
}

static void conceive(pv_population *population) {
  pv_decoder *decoder = &population->decoder;
  pv_project_plan *child = &population->child;
  if (population->born >= population->epoch_length)
    begin_epoch(population, population->epoch_length * EPOCH_GROWTH);
  population->born++;
  bool is_first = population->best.cost.makespan == INT64_MAX;
  int direction = is_first ? 0 : pv_random_below(&decoder->random, 2);
  if (is_founding(population)) {
    pv_sample_plan(decoder, child, direction, !is_first);
  } else {
    pv_parent mother = choose_parent(population, direction);
    pv_cross_plans(decoder, child, mother, choose_parent(population, direction));
    pv_mutate_plan(decoder, child, direction);
  }
  child->cost = population->best.cost;
  begin_child(population, direction, is_first ? PV_FULL_FREEDOM : pv_random_below(&decoder->random, PV_FULL_FREEDOM));
}

/* A child is judged only after a forward pass that follows a backward one. */
static void finish_pass(pv_population *population) {
  pv_decoder *decoder = &population->decoder;
  pv_project_plan *child = &population->child;
  bool is_forward = decoder->direction == 0;
  if (is_forward && pv_costs_less(child->cost, population->best.cost))
    pv_copy_project_plan(decoder->project, &population->best, child);
  if (is_forward && !pv_costs_less(child->cost, population->to_beat)) {
    admit_child(population);
    population->is_decoding = false;
    return;
  }
  /* Another method may lengthen the schedule, so the passes would not come to an end if all of them allowed it. */
  int32_t freedom = population->to_beat.makespan == INT64_MAX ? PV_FULL_FREEDOM / 4 : 0;
  population->to_beat = child->cost;
  pv_mirror_order(decoder, child, child->order);
  pv_begin_decoding(decoder, child, is_forward, freedom);
}

void pv_run_population(pv_population *population, int64_t work_limit) {
  while (pv_decoder_work(&population->decoder) < work_limit)
    if (!population->is_decoding)
      conceive(population);
    else if (pv_continue_decoding(&population->decoder, work_limit))
      finish_pass(population);
}

void pv_population_adopt(pv_population *population, const pv_project_plan *plan) {
  const pv_project *project = population->decoder.project;
  pv_project_plan *child = &population->child;
  pv_copy_project_plan(project, child, plan);
  memcpy(child->order, project->sorted, (size_t)project->count * sizeof *child->order);
  pv_order_by_starts(&population->decoder, child);
  begin_child(population, 0, 0);
}

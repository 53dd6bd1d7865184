/* The colony lives in eras. Each begins with fresh members, whom it keeps far apart and then lets draw together; the
 * next is larger and more patient. So a short solve has converged somewhere, and a long one has looked further. */
#include "engine/scheduling/shop/colony.h"

#include "engine/support/integers.h"

#include <stdlib.h>
#include <string.h>

/* A larger shop spends all its time on one walk. */
enum { MOST_OPERATIONS = 3000 };
enum { FIRST_SIZE = 4, FIRST_ERA_WALKS = 24, FIRST_PATIENCE_EACH = 4, MOST_PATIENCE = 20000, WEIGHT_STEPS = 1024 };

void pv_open_colony(pv_colony *colony, const pv_shop *shop, uint64_t seed, pv_memory *memory) {
  *colony = (pv_colony){.shop = shop,
                        .memory = memory,
                        .random = {seed},
                        .best = pv_new_shop_plan(shop, memory),
                        .size = FIRST_SIZE,
                        .patience =
                            shop->count > MOST_OPERATIONS ? INT64_MAX / 4 : (int64_t)shop->count * FIRST_PATIENCE_EACH,
                        .era_walks = FIRST_ERA_WALKS,
                        .keys = pv_keep(memory, 2 * (size_t)shop->count, sizeof(pv_keyed)),
                        .numbers = pv_keep(memory, (size_t)shop->count, sizeof(int32_t))};
  pv_open_tabu(&colony->tabu, shop, &colony->random, memory);
}

static void keep_best(pv_colony *colony) {
  if (colony->tabu.best.makespan < colony->best.makespan)
    pv_copy_shop_plan(colony->shop, &colony->best, &colony->tabu.best);
}

void pv_colony_adopt(pv_colony *colony, const pv_shop_plan *plan) {
  pv_copy_shop_plan(colony->shop, &colony->tabu.graph.plan, plan);
  pv_begin_walk(&colony->tabu);
  colony->walking = true;
  keep_best(colony);
}

/* Of two ways at random, the quicker. */
static int32_t draw_way(pv_colony *colony, int32_t operation) {
  const pv_shop *shop = colony->shop;
  int32_t first = shop->first_way[operation];
  int32_t one = first + pv_random_below(&colony->random, shop->first_way[operation + 1] - first);
  int32_t other = first + pv_random_below(&colony->random, shop->first_way[operation + 1] - first);
  return shop->ways[one].duration <= shop->ways[other].duration ? one : other;
}

static void draw_plan(pv_colony *colony, pv_shop_plan *plan) {
  const pv_shop *shop = colony->shop;
  int32_t *waiting_for = colony->numbers;
  int32_t ready = 0;
  for (int32_t operation = 0; operation < shop->count; operation++) {
    plan->ways[operation] = draw_way(colony, operation);
    waiting_for[operation] = shop->first_link[0][operation + 1] - shop->first_link[0][operation];
    if (waiting_for[operation] == 0)
      plan->order[ready++] = operation;
  }
  for (int32_t place = 0; place < ready; place++) {
    int32_t drawn = place + pv_random_below(&colony->random, ready - place);
    int32_t operation = plan->order[drawn];
    plan->order[drawn] = plan->order[place];
    plan->order[place] = operation;
    for (int32_t i = shop->first_link[1][operation]; i < shop->first_link[1][operation + 1]; i++)
      if (--waiting_for[shop->links[1][i].operation] == 0)
        plan->order[ready++] = shop->links[1][i].operation;
  }
}

/* Orders the operations by a weighted mean of their places in two plans. A job has one weight, so its precedences hold.
 */
static void blend(pv_colony *colony, const pv_shop_plan *from, const pv_shop_plan *toward, pv_shop_plan *plan) {
  const pv_shop *shop = colony->shop;
  int32_t *weights = colony->numbers;
  int32_t middle = (int32_t)pv_random_between(&colony->random, WEIGHT_STEPS * 3 / 10, WEIGHT_STEPS / 2);
  for (int32_t job = 0; job < shop->count; job++)
    weights[job] = (int32_t)pv_random_between(&colony->random, 0, 2 * (int64_t)middle);
  for (int32_t place = 0; place < shop->count; place++) {
    int32_t operation = from->order[place];
    colony->keys[operation] = (pv_keyed){(int64_t)place * (WEIGHT_STEPS - weights[shop->jobs[operation]]), operation};
  }
  for (int32_t place = 0; place < shop->count; place++) {
    int32_t operation = toward->order[place];
    int32_t weight = weights[shop->jobs[operation]];
    colony->keys[operation].key += (int64_t)place * weight;
    plan->ways[operation] = (pv_random_below(&colony->random, WEIGHT_STEPS) < weight ? toward : from)->ways[operation];
  }
  pv_sort_keyed(colony->keys, colony->keys + shop->count, shop->count);
  for (int32_t place = 0; place < shop->count; place++)
    plan->order[place] = colony->keys[place].item;
}

static void begin_era(pv_colony *colony) {
  colony->count = 0;
  colony->walks = 0;
  colony->size = (int32_t)pv_least(colony->size * 3 / 2, PV_MOST_MEMBERS);
  colony->era_walks = pv_least(colony->era_walks * 2, INT32_MAX);
  colony->patience = pv_least(colony->patience * 2, pv_most(colony->patience, MOST_PATIENCE));
}

static void begin_walk(pv_colony *colony) {
  pv_shop_plan *plan = &colony->tabu.graph.plan;
  if (colony->walks >= colony->era_walks)
    begin_era(colony);
  if (colony->count < colony->size) {
    draw_plan(colony, plan);
  } else {
    int32_t one = pv_random_below(&colony->random, colony->count);
    int32_t other = (one + 1 + pv_random_below(&colony->random, colony->count - 1)) % colony->count;
    blend(colony, &colony->members[one].plan, &colony->members[other].plan, plan);
  }
  pv_begin_walk(&colony->tabu);
  colony->walking = true;
}

/* From the plan in the graph: roughly, how many moves apart. */
static int64_t distance_to(const pv_colony *colony, const pv_member *member) {
  const pv_shop_graph *graph = &colony->tabu.graph;
  int64_t twice = 0;
  for (int32_t operation = 0; operation < colony->shop->count; operation++)
    if (member->plan.ways[operation] != graph->plan.ways[operation])
      twice += 4;
    else if (graph->machines[operation] != PV_NO_MACHINE)
      twice += abs(member->positions[operation] - graph->positions[operation]);
  return twice / 2;
}

/* A newcomer competes with a member that is too near it, and otherwise with the worst. */
static pv_member *find_rival(pv_colony *colony) {
  pv_member *worst = colony->members;
  pv_member *nearest = NULL;
  int64_t least = 5 + colony->shop->count / 3 * (colony->era_walks - colony->walks) / colony->era_walks;
  for (pv_member *member = colony->members; member < colony->members + colony->count; member++) {
    int64_t distance = distance_to(colony, member);
    worst = member->plan.makespan > worst->plan.makespan ? member : worst;
    nearest = distance < least ? member : nearest;
    least = pv_least(least, distance);
  }
  return nearest ? nearest : worst;
}

/* Members keep their operations in order of time, which makes a blend of two meaningful. */
static void enrol(pv_colony *colony, pv_member *member) {
  const pv_shop *shop = colony->shop;
  const pv_shop_graph *graph = &colony->tabu.graph;
  if (!member->positions)
    *member = (pv_member){pv_new_shop_plan(shop, colony->memory),
                          pv_keep(colony->memory, (size_t)shop->count, sizeof(int32_t))};
  pv_copy_shop_plan(shop, &member->plan, &graph->plan);
  memcpy(member->positions, graph->positions, (size_t)shop->count * sizeof(int32_t));
  for (int32_t place = 0; place < shop->count; place++) {
    int32_t operation = graph->plan.order[place];
    colony->keys[place] = (pv_keyed){(int64_t)graph->reach[0][operation] - graph->reach[1][operation], place};
  }
  pv_sort_keyed(colony->keys, colony->keys + shop->count, shop->count);
  for (int32_t place = 0; place < shop->count; place++)
    member->plan.order[place] = graph->plan.order[colony->keys[place].item];
}

static void end_walk(pv_colony *colony) {
  pv_shop_graph *graph = &colony->tabu.graph;
  colony->walking = false;
  colony->walks++;
  colony->tabu.work += 4 * (int64_t)colony->shop->count + 16;
  keep_best(colony);
  pv_copy_shop_plan(colony->shop, &graph->plan, &colony->tabu.best);
  pv_load_shop_graph(graph);
  if (colony->count < colony->size) {
    enrol(colony, &colony->members[colony->count]);
    colony->count++;
    return;
  }
  pv_member *rival = find_rival(colony);
  if (graph->plan.makespan <= rival->plan.makespan)
    enrol(colony, rival);
}

void pv_run_colony(pv_colony *colony, int64_t work_limit) {
  while (colony->tabu.work < work_limit)
    if (!colony->walking)
      begin_walk(colony);
    else if (colony->tabu.stall >= colony->patience || !pv_tabu_step(&colony->tabu))
      end_walk(colony);
  keep_best(colony);
}

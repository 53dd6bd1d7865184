#include "engine/scheduling/shop/graph.h"

#include <string.h>

static int32_t *new_array(const pv_shop *shop, pv_memory *memory) {
  return pv_keep(memory, (size_t)shop->count + 1, sizeof(int32_t));
}

pv_shop_plan pv_new_shop_plan(const pv_shop *shop, pv_memory *memory) {
  return (pv_shop_plan){new_array(shop, memory), new_array(shop, memory), INT32_MAX};
}

void pv_copy_shop_plan(const pv_shop *shop, pv_shop_plan *to, const pv_shop_plan *from) {
  memcpy(to->order, from->order, (size_t)shop->count * sizeof *to->order);
  memcpy(to->ways, from->ways, (size_t)shop->count * sizeof *to->ways);
  to->makespan = from->makespan;
}

void pv_open_shop_graph(pv_shop_graph *graph, const pv_shop *shop, pv_memory *memory) {
  *graph = (pv_shop_graph){.shop = shop, .plan = pv_new_shop_plan(shop, memory)};
  int32_t **arrays[] = {&graph->places,          &graph->durations, &graph->machines, &graph->neighbours[0],
                        &graph->neighbours[1],   &graph->reach[0],  &graph->reach[1], &graph->positions,
                        &graph->last_operations, &graph->displaced};
  for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
    *arrays[i] = new_array(shop, memory);
  graph->marked = pv_keep(memory, (size_t)shop->count + 1, sizeof(bool));
  graph->lengths = pv_keep(memory, (size_t)shop->machines, sizeof(int32_t));
  graph->sequences = pv_keep(memory, (size_t)shop->machines, sizeof(int32_t *));
  for (int32_t way = 0; way < shop->first_way[shop->count]; way++)
    if (shop->ways[way].machine != PV_NO_MACHINE)
      graph->lengths[shop->ways[way].machine]++;
  for (int32_t machine = 0; machine < shop->machines; machine++)
    graph->sequences[machine] = pv_keep(memory, (size_t)graph->lengths[machine], sizeof(int32_t));
  for (int32_t operation = 0; operation < shop->count; operation++)
    if (shop->first_link[1][operation] == shop->first_link[1][operation + 1])
      graph->last_operations[graph->last_count++] = operation;
}

static inline __attribute__((always_inline)) void trace(pv_shop_graph *graph, int direction, int32_t from,
                                                        bool simple) {
  int32_t *restrict reach = graph->reach[direction];
  const int32_t *order = graph->plan.order;
  const int32_t *neighbours = graph->neighbours[direction];
  const int32_t *durations = graph->durations;
  const int32_t *chain = graph->shop->chain[direction];
  for (int32_t place = from, end = direction ? -1 : graph->shop->count; place != end; place += direction ? -1 : 1) {
    int32_t operation = order[place];
    int32_t neighbour = neighbours[operation];
    int32_t by_machine =
        reach[neighbour] + pv_setup_beside(graph, direction, graph->machines[operation], operation, neighbour, simple);
    int32_t by_job = simple ? reach[chain[operation]] : pv_reach_by_job(graph, direction, operation, false);
    reach[operation] = pv_longer(by_machine, by_job) + durations[operation];
  }
}

/* Heads change from the place `low` on, and tails up to `high`. */
static void trace_paths(pv_shop_graph *graph, int32_t low, int32_t high) {
  if (graph->shop->is_simple) {
    trace(graph, 0, low, true);
    trace(graph, 1, high, true);
  } else {
    trace(graph, 0, low, false);
    trace(graph, 1, high, false);
  }
  int32_t makespan = 0;
  for (int32_t i = 0; i < graph->last_count; i++)
    makespan = pv_longer(makespan, graph->reach[0][graph->last_operations[i]]);
  graph->plan.makespan = makespan;
}

static void join(pv_shop_graph *graph, int32_t before, int32_t after) {
  graph->neighbours[1][before] = after;
  graph->neighbours[0][after] = before;
}

static void insert(pv_shop_graph *graph, pv_shop_move move) {
  int32_t none = graph->shop->count;
  int32_t machine = graph->machines[move.operation] = graph->shop->ways[move.way].machine;
  graph->durations[move.operation] = graph->shop->ways[move.way].duration;
  graph->plan.ways[move.operation] = move.way;
  graph->neighbours[0][move.operation] = graph->neighbours[1][move.operation] = none;
  if (machine == PV_NO_MACHINE)
    return;
  int32_t *sequence = graph->sequences[machine];
  int32_t length = graph->lengths[machine]++;
  join(graph, move.position > 0 ? sequence[move.position - 1] : none, move.operation);
  join(graph, move.operation, move.position < length ? sequence[move.position] : none);
  for (int32_t position = length; position > move.position; position--)
    graph->positions[sequence[position] = sequence[position - 1]] = position;
  graph->positions[sequence[move.position] = move.operation] = move.position;
}

static void take_out(pv_shop_graph *graph, int32_t operation) {
  int32_t machine = graph->machines[operation];
  if (machine == PV_NO_MACHINE)
    return;
  int32_t *sequence = graph->sequences[machine];
  join(graph, graph->neighbours[0][operation], graph->neighbours[1][operation]);
  for (int32_t position = graph->positions[operation], length = --graph->lengths[machine]; position < length;
       position++)
    graph->positions[sequence[position] = sequence[position + 1]] = position;
}

void pv_load_shop_graph(pv_shop_graph *graph) {
  const pv_shop *shop = graph->shop;
  for (int32_t machine = 0; machine < shop->machines; machine++)
    graph->lengths[machine] = 0;
  for (int32_t place = 0; place < shop->count; place++) {
    int32_t operation = graph->plan.order[place];
    int32_t way = graph->plan.ways[operation];
    int32_t machine = shop->ways[way].machine;
    graph->places[operation] = place;
    insert(graph, (pv_shop_move){operation, way, machine == PV_NO_MACHINE ? 0 : graph->lengths[machine]});
  }
  trace_paths(graph, 0, shop->count - 1);
}

static bool depends_on_marked(const pv_shop_graph *graph, int direction, int32_t operation) {
  const pv_shop *shop = graph->shop;
  bool depends = graph->marked[graph->neighbours[direction][operation]];
  if (shop->is_simple)
    return depends | graph->marked[shop->chain[direction][operation]];
  for (int32_t i = shop->first_link[direction][operation]; i < shop->first_link[direction][operation + 1]; i++)
    depends |= graph->marked[shop->links[direction][i].operation];
  return depends;
}

/* Carries the operation at place `from`, and those on the way that depend on it, just past place `to`. */
static void carry(pv_shop_graph *graph, int32_t from, int32_t to) {
  int step = to > from ? 1 : -1;
  int32_t *order = graph->plan.order;
  int32_t count = 0;
  int32_t free_place = from;
  for (int32_t place = from; place != to + step; place += step) {
    int32_t operation = order[place];
    bool goes = graph->marked[operation] = place == from || depends_on_marked(graph, step < 0, operation);
    graph->displaced[count] = order[free_place] = operation;
    graph->places[operation] = free_place;
    count += goes;
    free_place += goes ? 0 : step;
  }
  for (int32_t i = 0; i < count; i++, free_place += step) {
    graph->places[order[free_place] = graph->displaced[i]] = free_place;
    graph->marked[graph->displaced[i]] = false;
  }
}

int32_t pv_move_operation(pv_shop_graph *graph, pv_shop_move move) {
  int32_t none = graph->shop->count;
  take_out(graph, move.operation);
  insert(graph, move);
  int32_t before = graph->neighbours[0][move.operation];
  int32_t after = graph->neighbours[1][move.operation];
  int32_t low = graph->places[move.operation];
  int32_t high = low;
  if (before != none && graph->places[before] > low)
    carry(graph, low, high = graph->places[before]);
  else if (after != none && graph->places[after] < high)
    carry(graph, high, low = graph->places[after]);
  trace_paths(graph, low, high);
  return none + 2 * (high - low);
}

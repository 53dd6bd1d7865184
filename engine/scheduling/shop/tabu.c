#include "engine/scheduling/shop/tabu.h"

#define SPECIALISED static inline __attribute__((always_inline))

enum {
  BAN_BITS = 14,
  WORK_WEIGHT = 8, /* so much added work counts as one unit of makespan */
  /* A ban lasts at least the first number of steps, and less than the second more. */
  ORDER_BAN = 2,
  ORDER_BAN_SPREAD = 7,
  WAY_BAN = 4,
  WAY_BAN_SPREAD = 16,
  LONGEST_SHIFT = 40,   /* within a block */
  MOST_REASSIGNED = 128 /* of a path's operations, in one step */
};

/* The best move so far, and one at random of those that are banned. */
typedef struct choice {
  pv_shop_move move, banned;
  int64_t cost;
  int32_t ties, banned_count;
} choice;

void pv_open_tabu(pv_tabu *tabu, const pv_shop *shop, pv_random *random, pv_memory *memory) {
  *tabu = (pv_tabu){.best = pv_new_shop_plan(shop, memory),
                    .random = random,
                    .order_bans = pv_keep(memory, (size_t)1 << BAN_BITS, sizeof(uint32_t)),
                    .way_bans = pv_keep(memory, (size_t)shop->first_way[shop->count], sizeof(uint32_t)),
                    .path = pv_keep(memory, (size_t)shop->count, sizeof(int32_t))};
  pv_open_shop_graph(&tabu->graph, shop, memory);
}

void pv_begin_walk(pv_tabu *tabu) {
  pv_load_shop_graph(&tabu->graph);
  pv_copy_shop_plan(tabu->graph.shop, &tabu->best, &tabu->graph.plan);
  tabu->step += 1000;
  tabu->stall = 0;
  tabu->work += tabu->graph.shop->count;
}

static inline uint32_t *order_ban(const pv_tabu *tabu, int32_t before, int32_t after) {
  return &tabu->order_bans[((uint32_t)before * 0x9e3779b1U + (uint32_t)after * 0x85ebca6bU) >> (32 - BAN_BITS)];
}

/* Steps wrap round, so a ban is in force only if it ends soon. */
static inline bool is_banned(const pv_tabu *tabu, uint32_t until) {
  return until - tabu->step - 1 < 1000;
}

static inline bool one_in(pv_tabu *tabu, int32_t count) {
  return count == 1 || pv_random_below(tabu->random, count) == 0;
}

/* A banned move is allowed if it promises a new best. Adding work counts a little against a move. */
static inline void consider(pv_tabu *tabu, choice *best, pv_shop_move move, int32_t estimate, int32_t more_work,
                            bool banned) {
  if (banned && estimate >= tabu->best.makespan) {
    if (best->ties == 0 && one_in(tabu, ++best->banned_count))
      best->banned = move;
    return;
  }
  int64_t cost = (int64_t)estimate * WORK_WEIGHT + more_work;
  if (cost < best->cost) {
    best->cost = cost;
    best->ties = 0;
  }
  if (cost == best->cost && one_in(tabu, ++best->ties))
    best->move = move;
}

/* Writes a critical path, chosen at random, from its last operation back. Returns its length. */
SPECIALISED int32_t find_path(pv_tabu *tabu, bool simple) {
  const pv_shop_graph *graph = &tabu->graph;
  const pv_shop *shop = graph->shop;
  const int32_t *ends = graph->reach[0];
  int32_t operation = shop->count;
  for (int32_t i = 0, ties = 0; i < graph->last_count; i++)
    if (ends[graph->last_operations[i]] == graph->plan.makespan && one_in(tabu, ++ties))
      operation = graph->last_operations[i];
  int32_t length = 0;
  while (operation != shop->count) {
    int32_t start = ends[operation] - graph->durations[operation];
    int32_t next = graph->neighbours[0][operation];
    int32_t ties = next != shop->count &&
                   ends[next] + pv_setup_beside(graph, 0, graph->machines[operation], operation, next, simple) == start;
    next = ties ? next : shop->count;
    for (int32_t i = shop->first_link[0][operation]; i < shop->first_link[0][operation + 1]; i++)
      if (ends[shop->links[0][i].operation] + shop->links[0][i].lag == start && one_in(tabu, ++ties))
        next = shop->links[0][i].operation;
    tabu->path[length++] = operation;
    operation = next;
  }
  return length;
}

/* Whether `other` might lie beyond one of the operation's links in this direction. A path from the link would make the
 * link's reach that way longer than the other's by its whole duration, and the other's reach back likewise. */
SPECIALISED bool may_lie_beyond(const pv_shop_graph *graph, int direction, int32_t operation, int32_t other,
                                bool simple) {
  const pv_shop *shop = graph->shop;
  int32_t first = simple ? 0 : shop->first_link[direction][operation];
  int32_t end = simple ? 1 : shop->first_link[direction][operation + 1];
  for (int32_t i = first; i < end; i++) {
    int32_t link = simple ? shop->chain[direction][operation] : shop->links[direction][i].operation;
    if (link == other || (graph->reach[direction][link] - graph->durations[link] >= graph->reach[direction][other] &&
                          graph->reach[!direction][other] - graph->durations[other] >= graph->reach[!direction][link]))
      return true;
  }
  return false;
}

/* Weighs moving the operation at position `from` of a machine to position `to`. `direction` is 1 if that is later. */
SPECIALISED void weigh_shift(pv_tabu *tabu, choice *best, int32_t machine, int32_t from, int32_t to, int direction,
                             bool simple) {
  const pv_shop_graph *graph = &tabu->graph;
  const int32_t *sequence = graph->sequences[machine];
  int32_t moved = sequence[from];
  int step = direction ? 1 : -1;
  int32_t count = (to - from) * step;
  if (count > LONGEST_SHIFT || may_lie_beyond(graph, direction, moved, sequence[to], simple))
    return;
  int32_t near[LONGEST_SHIFT + 1];
  int32_t last = graph->neighbours[!direction][moved];
  int32_t reach = graph->reach[!direction][last];
  for (int32_t i = 0; i <= count; i++) {
    int32_t operation = i < count ? sequence[from + (i + 1) * step] : moved;
    reach += pv_setup_beside(graph, !direction, machine, operation, last, simple);
    near[i] = pv_longer(reach, pv_reach_by_job(graph, !direction, operation, simple));
    reach = near[i] + graph->durations[last = operation];
  }
  int32_t estimate = 0;
  last = graph->neighbours[direction][sequence[to]];
  reach = graph->reach[direction][last];
  for (int32_t i = count; i >= 0; i--) {
    int32_t operation = i < count ? sequence[from + (i + 1) * step] : moved;
    reach += pv_setup_beside(graph, direction, machine, operation, last, simple);
    reach = pv_longer(reach, pv_reach_by_job(graph, direction, operation, simple)) + graph->durations[last = operation];
    estimate = pv_longer(estimate, near[i] + reach);
  }
  tabu->work += 1 + count / 2;
  if ((int64_t)estimate * WORK_WEIGHT > best->cost)
    return;
  bool banned = false;
  for (int32_t i = 1; i <= count; i++) {
    int32_t passed = sequence[from + i * step];
    banned |= is_banned(tabu, *order_ban(tabu, direction ? passed : moved, direction ? moved : passed));
  }
  consider(tabu, best, (pv_shop_move){moved, graph->plan.ways[moved], to}, estimate, 0, banned);
}

/* Without releases and setups, nothing is gained at the outer ends of the path's first and last blocks. */
SPECIALISED void weigh_block(pv_tabu *tabu, choice *best, int32_t first, int32_t last, bool opens, bool closes,
                             bool simple) {
  const pv_shop_graph *graph = &tabu->graph;
  int32_t machine = graph->machines[first];
  int32_t low = graph->positions[first];
  int32_t high = graph->positions[last];
  bool at_low = !(simple && opens);
  bool at_high = !(simple && closes);
  for (int32_t inner = low + 1; inner <= high && inner - low <= LONGEST_SHIFT && (at_low || at_high); inner++) {
    if (!at_low && inner < high)
      continue;
    weigh_shift(tabu, best, machine, low, inner, 1, simple);
    if (inner > low + 1)
      weigh_shift(tabu, best, machine, inner, low, 0, simple);
  }
  for (int32_t inner = high - 1; inner > low && high - inner <= LONGEST_SHIFT && at_high; inner--) {
    weigh_shift(tabu, best, machine, inner, high, 1, simple);
    if (inner < high - 1)
      weigh_shift(tabu, best, machine, high, inner, 0, simple);
  }
}

/* The position, among its machine's others, from which an operation that is ready then can first be delayed. */
static inline int32_t first_position_after(const pv_shop_graph *graph, int32_t machine, int32_t ready) {
  int32_t low = 0;
  for (int32_t high = graph->lengths[machine]; low < high;) {
    int32_t middle = low + (high - low) / 2;
    bool is_over = graph->reach[0][graph->sequences[machine][middle]] <= ready;
    low = is_over ? middle + 1 : low;
    high = is_over ? high : middle;
  }
  return low;
}

SPECIALISED void weigh_way(pv_tabu *tabu, choice *best, int32_t moved, int32_t way, int32_t left_behind, bool simple) {
  const pv_shop_graph *graph = &tabu->graph;
  int32_t none = graph->shop->count;
  pv_way taken = graph->shop->ways[way];
  int32_t ready = pv_reach_by_job(graph, 0, moved, simple);
  int32_t rest = pv_reach_by_job(graph, 1, moved, simple);
  pv_shop_move move = {moved, way, graph->positions[moved]};
  int32_t shortest = INT32_MAX;
  if (taken.machine == PV_NO_MACHINE || taken.machine == graph->machines[moved]) {
    bool stays = taken.machine != PV_NO_MACHINE;
    shortest = stays ? graph->plan.makespan - graph->durations[moved] : ready + rest;
    left_behind = stays ? 0 : left_behind;
  } else {
    const int32_t *sequence = graph->sequences[taken.machine];
    int32_t length = graph->lengths[taken.machine];
    for (int32_t position = first_position_after(graph, taken.machine, ready); position <= length; position++) {
      int32_t before = position > 0 ? sequence[position - 1] : none;
      int32_t after = position < length ? sequence[position] : none;
      tabu->work += position & 1;
      if (graph->reach[0][before] + rest >= shortest ||
          (before != none && may_lie_beyond(graph, 1, moved, before, simple)))
        break;
      int32_t through =
          pv_longer(ready, graph->reach[0][before] + pv_setup_beside(graph, 0, taken.machine, moved, before, simple)) +
          pv_longer(rest, graph->reach[1][after] + pv_setup_beside(graph, 1, taken.machine, moved, after, simple));
      if (through < shortest && (after == none || !may_lie_beyond(graph, 0, moved, after, simple))) {
        shortest = through;
        move.position = position;
      }
    }
  }
  tabu->work++;
  if (shortest < INT32_MAX)
    consider(tabu, best, move, pv_longer(shortest + taken.duration, left_behind),
             taken.duration - graph->durations[moved], is_banned(tabu, tabu->way_bans[way]));
}

SPECIALISED void weigh_ways(pv_tabu *tabu, choice *best, int32_t length, bool simple) {
  const pv_shop_graph *graph = &tabu->graph;
  const pv_shop *shop = graph->shop;
  int32_t first = length > MOST_REASSIGNED ? pv_random_below(tabu->random, length - MOST_REASSIGNED + 1) : 0;
  for (int32_t i = first; i < length && i < first + MOST_REASSIGNED; i++) {
    int32_t moved = tabu->path[i];
    int32_t left_behind = graph->reach[0][graph->neighbours[0][moved]] + graph->reach[1][graph->neighbours[1][moved]];
    for (int32_t way = shop->first_way[moved]; way < shop->first_way[moved + 1]; way++)
      if (way != graph->plan.ways[moved])
        weigh_way(tabu, best, moved, way, left_behind, simple);
  }
}

SPECIALISED choice choose_move(pv_tabu *tabu, bool simple) {
  const pv_shop_graph *graph = &tabu->graph;
  choice best = {.cost = INT64_MAX};
  int32_t length = find_path(tabu, simple);
  for (int32_t last = 0, first = 0; last < length; last = ++first) {
    while (first + 1 < length && graph->neighbours[0][tabu->path[first]] == tabu->path[first + 1])
      first++;
    if (first > last)
      weigh_block(tabu, &best, tabu->path[first], tabu->path[last], first == length - 1, last == 0, simple);
  }
  if (graph->shop->first_way[graph->shop->count] > graph->shop->count)
    weigh_ways(tabu, &best, length, simple);
  tabu->work += length / 2;
  return best;
}

/* Bans undoing the move for a few steps. */
static void ban_reversal(pv_tabu *tabu, pv_shop_move move) {
  const pv_shop_graph *graph = &tabu->graph;
  const pv_shop *shop = graph->shop;
  int32_t moved = move.operation;
  if (move.way != graph->plan.ways[moved]) {
    uint32_t until = tabu->step + WAY_BAN + (uint32_t)pv_random_below(tabu->random, WAY_BAN_SPREAD);
    for (int32_t way = shop->first_way[moved]; way < shop->first_way[moved + 1]; way++)
      tabu->way_bans[way] = until;
    return;
  }
  uint32_t until = tabu->step + ORDER_BAN + (uint32_t)pv_random_below(tabu->random, ORDER_BAN_SPREAD);
  const int32_t *sequence = graph->sequences[graph->machines[moved]];
  for (int32_t position = graph->positions[moved] + 1; position <= move.position; position++)
    *order_ban(tabu, moved, sequence[position]) = until;
  for (int32_t position = move.position; position < graph->positions[moved]; position++)
    *order_ban(tabu, sequence[position], moved) = until;
}

bool pv_tabu_step(pv_tabu *tabu) {
  pv_shop_graph *graph = &tabu->graph;
  tabu->step++;
  choice best = graph->shop->is_simple ? choose_move(tabu, true) : choose_move(tabu, false);
  if (best.ties == 0 && best.banned_count == 0)
    return false;
  pv_shop_move move = best.ties ? best.move : best.banned;
  ban_reversal(tabu, move);
  tabu->work += 1 + pv_move_operation(graph, move) / (graph->shop->is_simple ? 12 : 4);
  tabu->stall++;
  if (graph->plan.makespan < tabu->best.makespan) {
    pv_copy_shop_plan(graph->shop, &tabu->best, &graph->plan);
    tabu->stall = 0;
  }
  return true;
}

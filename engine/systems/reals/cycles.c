/* Finds a cycle of required tests, such as x < y and y + 1 <= x, that cannot hold. Bisection would refute it only in
 * boxes as narrow as its gaps. This is the method of Bellman and Ford, within a budget. */
#include "engine/systems/reals/box.h"

enum { MOST_RELAXATIONS = 1 << 22 };

/* An upper bound on a difference: the number, less so many infinitesimals. */
typedef struct gap {
  double number;
  int64_t strict;
} gap;

/* to <= from + weight */
typedef struct edge {
  int32_t from, to;
  gap weight;
} edge;

typedef struct graph {
  pv_real_compiler variables; /* which numbers them */
  edge *edges;
  int32_t count;
} graph;

static gap extend(gap one, gap other) {
  return (gap){pv_sum_up(one.number, other.number), one.strict + other.strict};
}

static bool is_less(gap one, gap other) {
  return one.number < other.number || (one.number == other.number && one.strict > other.strict);
}

static bool adds_two_variables(const pv_real_program *program) {
  for (int32_t i = 0; i < program->step_count; i++) {
    pv_real_code code = program->steps[i].code;
    if (code != PV_REAL_CONSTANT && code != PV_REAL_VARIABLE && code != PV_REAL_NEG && code != PV_REAL_ADD &&
        code != PV_REAL_SUB)
      return false;
  }
  return program->leaf_count == 2;
}

static void add_edges(graph *orders, const pv_formula *formula) {
  pv_space *space = orders->variables.space;
  pv_real_compiler compiler = pv_new_real_compiler(space, formula, 1);
  pv_compile_real_test(&compiler, formula);
  pv_real_test test = compiler.program.tests[0];
  if (test.code == PV_REAL_NE || !adds_two_variables(&compiler.program))
    return;
  pv_box box = pv_load_box(space, compiler.program);
  box.leaves[0] = box.leaves[1] = pv_point(0);
  pv_evaluate_box(&box);
  pv_interval slopes[2];
  if (!pv_find_slopes(&box, test, slopes) || !pv_is_point(slopes[0]) || !pv_is_point(slopes[1]) ||
      fabs(slopes[0].low) != 1 || slopes[1].low != -slopes[0].low)
    return;
  int32_t to = pv_compile_real_leaf(&orders->variables, box.program.leaves[slopes[0].low < 0], false);
  int32_t from = pv_compile_real_leaf(&orders->variables, box.program.leaves[slopes[0].low > 0], false);
  pv_interval room = pv_minus(box.values[test.right], box.values[test.left]);
  orders->edges[orders->count++] = (edge){from, to, {room.high, test.code == PV_REAL_LT}};
  if (test.code == PV_REAL_EQ)
    orders->edges[orders->count++] = (edge){to, from, {-room.low, 0}};
}

/* Follows the arrivals back until they must be on a cycle, if there is one, and adds it up. */
static bool leads_to_short_cycle(const edge *const *arrivals, int32_t nodes, int32_t node) {
  for (int32_t i = 0; i < nodes && arrivals[node]; i++)
    node = arrivals[node]->from;
  if (!arrivals[node])
    return false;
  gap total = arrivals[node]->weight;
  for (int32_t at = arrivals[node]->from; at != node; at = arrivals[at]->from)
    total = extend(total, arrivals[at]->weight);
  return is_less(total, (gap){0, 0});
}

void pv_refute_real_cycles(pv_space *space, const pv_formula *tests, int32_t count) {
  graph orders = {pv_new_real_compiler(space, tests, count), pv_scratch(space, 2 * (size_t)count, sizeof(edge)), 0};
  for (int32_t i = 0; i < count; i++)
    add_edges(&orders, &tests[i]);
  int32_t nodes = orders.variables.program.step_count;
  gap *distances = pv_scratch(space, (size_t)nodes, sizeof *distances);
  const edge **arrivals = pv_scratch(space, (size_t)nodes, sizeof(const edge *));
  for (int32_t i = 0; i < nodes; i++) {
    distances[i] = (gap){0, 0};
    arrivals[i] = NULL;
  }
  for (int64_t spent = 0; spent < MOST_RELAXATIONS; spent += orders.count) {
    int32_t moved = -1;
    for (const edge *along = orders.edges; along < orders.edges + orders.count; along++) {
      gap distance = extend(distances[along->from], along->weight);
      if (is_less(distance, distances[along->to])) {
        distances[moved = along->to] = distance;
        arrivals[moved] = along;
      }
    }
    if (moved < 0)
      return;
    if (leads_to_short_cycle(arrivals, nodes, moved)) {
      pv_fail(space, PV_UNEXPLAINED);
      return;
    }
  }
}

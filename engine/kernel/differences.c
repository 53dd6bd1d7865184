#include "engine/kernel/domains.h"
#include "engine/kernel/space.h"

static pv_reason by_edge(int32_t from, int64_t weight, int32_t condition) {
  return pv_make_reason(PV_BY_EDGE, condition, from, weight);
}

/* Refutes the condition of an edge that cannot hold. The two bounds share the slack, which generalises best. */
static bool cut(pv_space *space, int32_t from, pv_edge edge) {
  int64_t *bounds = space->head.bounds;
  int64_t slack = -(bounds[from] + edge.weight + bounds[edge.to ^ 1]) - 1;
  pv_because(space, (pv_literal){from, bounds[from] + slack / 2});
  pv_because(space, (pv_literal){edge.to ^ 1, bounds[edge.to ^ 1] + slack - slack / 2});
  return pv_imply(space, pv_not(pv_side_literal(edge.condition)), pv_stated(space));
}

static inline bool relax(pv_space *space, int32_t from, pv_edge edge) {
  int64_t bound = space->head.bounds[from] + edge.weight;
  if (bound >= space->head.bounds[edge.to])
    return true;
  pv_literal condition = pv_side_literal(edge.condition);
  if (pv_holds(space, condition))
    return pv_lower_bound(space, edge.to, bound, by_edge(from, edge.weight, edge.condition), PV_NOBODY);
  return bound >= -space->head.bounds[edge.to ^ 1] || pv_is_refuted(space, condition) || cut(space, from, edge);
}

static bool relax_both_ways(pv_space *space, int32_t from, pv_edge edge) {
  return relax(space, from, edge) && relax(space, edge.to ^ 1, (pv_edge){from ^ 1, {edge.condition}, edge.weight});
}

bool pv_follow_edges(pv_space *space, int32_t side) {
  const pv_side *lists = &space->store.sides.at[side];
  const pv_edge *edges = space->differences.edges.at;
  space->scheduler.work += lists->edges.count / 4;
  for (int32_t i = 0; i < lists->edges.count; i++)
    if (!relax(space, side, edges[lists->edges.start + i]))
      return false;
  for (int32_t i = 0; i < lists->switches.count; i++) {
    pv_edge edge = edges[lists->switches.start + i];
    if (!relax_both_ways(space, edge.from, (pv_edge){edge.to, {side}, edge.weight}))
      return false;
  }
  return true;
}

static pv_edge add_edge(pv_space *space, pv_var x, pv_var y, int32_t condition) {
  pv_side *sides = space->store.sides.at;
  pv_differences *differences = &space->differences;
  pv_edge edge = {x.index, {condition}, y.offset - x.offset};
  PV_LIST_PUSH(&space->memory, differences->edges, sides[y.index].edges, edge);
  PV_LIST_PUSH(&space->memory, differences->edges, sides[x.index ^ 1].edges,
               (pv_edge){y.index ^ 1, {condition}, edge.weight});
  if (condition)
    PV_LIST_PUSH(&space->memory, differences->edges, sides[condition].switches,
                 (pv_edge){x.index, {y.index}, edge.weight});
  return edge;
}

static pv_literal boolean_for(pv_space *space, pv_literal condition) {
  pv_literal boolean = pv_new_bool(space);
  pv_post_clause(space, (pv_literal[]){pv_not(condition), boolean}, 2);
  pv_post_clause(space, (pv_literal[]){condition, pv_not(boolean)}, 2);
  return boolean;
}

/* The side of a Boolean that follows from the literal and, refuted, refutes it. */
static int32_t condition_side(pv_space *space, pv_literal condition) {
  if (pv_holds(space, condition))
    return 0;
  return pv_traits(space, condition.index) & PV_TRAIT_BOOLEAN ? condition.index : boolean_for(space, condition).index;
}

/* A difference posted inside search is a propagator, so that it goes when search backtracks. */
static pv_outcome propagate_difference(pv_space *space, pv_propagator *self) {
  pv_var x = self->parameters[0];
  pv_var y = self->parameters[1];
  pv_literal condition = pv_is_true(self->parameters[2]);
  if (pv_is_refuted(space, condition) || pv_max(space, x) <= pv_min(space, y))
    return PV_ENTAILED;
  pv_var same_x = pv_representative(space, x);
  pv_var same_y = pv_representative(space, y);
  if (same_x.index == same_y.index)
    return same_x.offset <= same_y.offset || pv_tell(space, pv_not(condition), PV_UNEXPLAINED) ? PV_ENTAILED
                                                                                               : PV_FAILED;
  if (pv_min(space, x) > pv_max(space, y)) {
    pv_because_min(space, x);
    pv_because_max(space, y);
    return pv_tell(space, pv_not(condition), pv_stated(space)) ? PV_ENTAILED : PV_FAILED;
  }
  if (pv_holds(space, condition) &&
      !(pv_set_max(space, x, pv_max(space, y), pv_by_order(x, y, condition)) &&
        pv_set_min(space, y, pv_min(space, x), pv_by_order(pv_negate(y), pv_negate(x), condition))))
    return PV_FAILED;
  return PV_SLEEP;
}

static const pv_kind difference_kind = {
    .name = "le", .propagate = propagate_difference, .events = PV_ON_BOUNDS | PV_ON_UNIFIED};

/* Where x <= y speaks of one variable at most, gives it as a literal. */
static bool is_literal(pv_var x, pv_var y, pv_literal *literal) {
  int64_t room = y.offset - x.offset;
  if (x.index == y.index)
    *literal = room >= 0 ? PV_TRUE : PV_FALSE;
  else if (y.index < 2 || x.index < 2)
    *literal = (pv_literal){y.index < 2 ? x.index : y.index ^ 1, room};
  else if (x.index == (y.index ^ 1))
    *literal = (pv_literal){x.index, (room - (room & 1)) / 2};
  else
    return false;
  return true;
}

void pv_post_difference(pv_space *space, pv_var x, pv_var y, pv_literal condition) {
  pv_literal literal;
  if (is_literal(x, y, &literal)) {
    pv_post_clause(space, (pv_literal[]){pv_not(condition), literal}, 2);
  } else if (pv_level_of(space) > 0) {
    /* A cycle is found only through conditions that pv_by_order can name. */
    if (condition.bound != pv_side_literal(condition.index).bound)
      condition = boolean_for(space, condition);
    pv_post(space, &difference_kind, (pv_var[]){x, y, pv_witness(condition)}, 3, 0, 0);
  } else if (!pv_is_refuted(space, condition) && pv_max(space, x) > pv_min(space, y)) {
    space->differences.fresh++;
    if (relax_both_ways(space, y.index, add_edge(space, x, y, condition_side(space, condition))))
      (void)(pv_skip_holes(space, x.index) && pv_skip_holes(space, y.index ^ 1));
  }
}

pv_literal pv_suggested_literal(pv_space *space, const pv_suggestion *suggestion, bool spawned) {
  pv_var x = suggestion->x;
  pv_var y = suggestion->y;
  pv_literal literal = suggestion->literal;
  if (literal.index >= 2 || is_literal(x, y, &literal))
    return literal;
  pv_tuple key = {x.index, y.index, y.offset - x.offset, 0};
  int32_t side = pv_table_get(&space->store.made, key);
  /* A Boolean that could not be remembered might be suggested, and denied, for ever. */
  if (!side && space->store.permanent < pv_variable_count(space))
    return PV_TRUE;
  if (!side) {
    side = pv_new_permanent_bool(space).index;
    pv_table_put(&space->store.made, &space->memory, key, side);
    add_edge(space, x, y, side);
    add_edge(space, pv_shift(y, 1), x, side ^ 1);
    /* A suggester that was spawned inside search speaks for that branch only. */
    if (suggestion->reversible && !spawned)
      add_edge(space, suggestion->other_x, suggestion->other_y, side ^ 1);
  }
  return pv_side_literal(side);
}

int64_t pv_open_differences(const pv_space *space) {
  int64_t count = 0;
  for (int32_t side = 0; side < space->store.sides.count; side++) {
    pv_list list = space->store.sides.at[side].edges;
    for (int32_t i = 0; i < list.count; i++) {
      pv_edge edge = space->differences.edges.at[list.start + i];
      count += !pv_is_refuted(space, pv_side_literal(edge.condition)) &&
               space->head.bounds[edge.to] > edge.weight - space->head.bounds[side ^ 1];
    }
  }
  return count / 2;
}

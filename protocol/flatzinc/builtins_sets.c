/* FlatZinc's builtins on sets. A constant set comes as ranges, and is listed only where it has to be. */
#include "engine/model/language/limits.h"
#include "engine/model/language/open_calls.h"
#include "engine/model/language/predicates.h"
#include "engine/model/language/typing.h"
#include "engine/support/integers.h"
#include "engine/systems/systems.h"
#include "protocol/flatzinc/builtins.h"

enum { MOST_LISTED = 1000000 };

static const pv_span everything = {-PV_MAX_VALUE, PV_MAX_VALUE + 1};

static pv_span clip(pv_span range, pv_span window) {
  return (pv_span){pv_most(range.from, window.from), pv_least(range.to, window.to)};
}

static int64_t count_members(const pv_flat_argument *set, pv_span window) {
  int64_t count = 0;
  for (int32_t i = 0; i < set->count; i++) {
    pv_span range = clip(set->ranges[i], window);
    count += pv_most(0, range.to - range.from);
  }
  return count;
}

static bool can_list(const pv_flat_call *call, int64_t count) {
  return count <= MOST_LISTED
             ? pv_check_room(call->model, count, call->fault)
             : pv_blame(call->fault, -1, "%s takes no set of more than %d members", call->name, MOST_LISTED);
}

static pv_flat_node list_members(const pv_flat_call *call, const pv_flat_argument *set, pv_span window) {
  pv_flat_node *list = pv_flat_list(call, count_members(set, window));
  int32_t count = 0;
  for (int32_t i = 0; i < set->count; i++)
    for (pv_span range = clip(set->ranges[i], window); range.from < range.to; range.from++)
      list[count++] = pv_flat_integer(call, range.from);
  return pv_flat_gather_array(call, list, count);
}

/* A variable, or a constant as a value of the set system. */
static pv_flat_node as_set(const pv_flat_call *call, const pv_flat_argument *set) {
  if (set->node)
    return set->node;
  pv_flat_node members = can_list(call, count_members(set, everything)) ? list_members(call, set, everything) : NULL;
  if (!members || !pv_count_mentions(call->model, &members, 1, call->fault))
    return NULL;
  return pv_make_conversion(call->model, pv_flat_operator_of(PV_FLAT_union), members, call->fault);
}

static pv_flat_call with_sets(const pv_flat_call *call, int32_t first) {
  pv_flat_call converted = *call;
  for (int32_t i = first; i < call->count; i++)
    converted.nodes[i] = as_set(call, &call->arguments[i]);
  return converted;
}

static pv_flat_node test(const pv_flat_call *call) {
  pv_flat_call converted = with_sets(call, 0);
  return pv_flat_test(&converted);
}

static pv_flat_node function(const pv_flat_call *call) {
  pv_flat_call converted = with_sets(call, 0);
  return pv_flat_function(&converted);
}

static pv_flat_node superset(const pv_flat_call *call) {
  return PV_FLAT(call, PV_FLAT_subset, as_set(call, &call->arguments[1]), as_set(call, &call->arguments[0]));
}

static pv_flat_node cardinality(const pv_flat_call *call) {
  return PV_FLAT(call, PV_FLAT_eq, call->nodes[1],
                 call->nodes[0] ? PV_FLAT(call, PV_FLAT_card, call->nodes[0])
                                : pv_flat_integer(call, count_members(call->arguments, everything)));
}

static pv_flat_node element(const pv_flat_call *call) {
  pv_flat_call converted = with_sets(call, 2);
  const pv_flat_argument *array = &call->arguments[1];
  if (!array->node) {
    pv_flat_node *sets = pv_flat_list(call, array->count);
    for (int32_t i = 0; i < array->count && (i == 0 || sets[i - 1]); i++)
      sets[i] = as_set(call, &array->items[i]);
    converted.nodes[1] = pv_flat_gather_array(call, sets, array->count);
  }
  return converted.nodes[1] && converted.nodes[2] ? pv_flat_element(&converted) : NULL;
}

/* x lies past the start of the first range, before the end of the last, and in no gap. */
static pv_flat_node lies_in_ranges(const pv_flat_call *call, pv_flat_node x, const pv_span *ranges, int32_t count) {
  pv_flat_node *bounds = pv_flat_list(call, (int64_t)count + 1);
  int32_t found = 0;
  for (int32_t i = 0; i <= count; i++) {
    bool may_be_before = i > 0 && ranges[i - 1].to > x->low;
    bool may_be_after = i < count && ranges[i].from <= x->high;
    if ((i > 0 && ranges[i - 1].to > x->high) || (i < count && ranges[i].from <= x->low))
      continue;
    pv_flat_node sides[2];
    int32_t side_count = 0;
    if (may_be_before)
      sides[side_count++] = PV_FLAT(call, PV_FLAT_lt, x, pv_flat_integer(call, ranges[i - 1].to));
    if (may_be_after)
      sides[side_count++] = PV_FLAT(call, PV_FLAT_le, pv_flat_integer(call, ranges[i].from), x);
    bounds[found] = side_count == 1 ? sides[0] : pv_flat_apply(call, PV_FLAT_or, sides, side_count);
    if (!bounds[found++])
      break;
  }
  return pv_flat_gather(call, PV_FLAT_and, bounds, found);
}

static pv_flat_node membership(const pv_flat_call *call) {
  const pv_flat_argument *set = &call->arguments[1];
  pv_flat_node x = call->nodes[0];
  if (set->node)
    return pv_flat_test(call);
  pv_span window = {x->low, x->high + 1};
  /* A list makes holes in the domain, where bounds cannot. It costs little more while the ranges are short. */
  if (set->count > 1 && count_members(set, window) <= 8 * (int64_t)set->count + 64)
    return PV_FLAT(call, PV_FLAT_in, x, list_members(call, set, window));
  return lies_in_ranges(call, x, set->ranges, set->count);
}

static const pv_declaration *declaration_of(const pv_model *model, pv_flat_node variable) {
  int32_t low = 0;
  int32_t high = model->declarations.count - 1;
  while (low < high) {
    int32_t middle = high - (high - low) / 2;
    if (model->declarations.at[middle].first <= variable->value)
      low = middle;
    else
      high = middle - 1;
  }
  return &model->declarations.at[low];
}

static int64_t find_members(const pv_flat_argument *set, int64_t *into) {
  for (int32_t i = 0; into && i < set->count; i++)
    for (pv_span range = clip(set->ranges[i], everything); range.from < range.to; range.from++)
      *into++ = range.from;
  return count_members(set, everything);
}

/* Counts what the set may hold, and lists it unless `into` is NULL. */
static int64_t find_candidates(const pv_model *model, const pv_flat_argument *set, int64_t *into) {
  return set->node ? pv_possible_members(declaration_of(model, set->node)->attribute, into) : find_members(set, into);
}

typedef struct universe {
  int64_t *values; /* ascending */
  int32_t count;
} universe;

static pv_flat_node holds(const pv_flat_call *call, const pv_flat_argument *set, int64_t value) {
  if (set->node)
    return PV_FLAT(call, PV_FLAT_in, pv_flat_integer(call, value), set->node);
  int32_t low = 0;
  for (int32_t high = set->count; low < high;) {
    int32_t middle = low + (high - low) / 2;
    if (set->ranges[middle].to <= value)
      low = middle + 1;
    else
      high = middle;
  }
  return pv_make_boolean(call->model, low < set->count && set->ranges[low].from <= value);
}

/* The rank of the set's first member that the other lacks, or one past the last rank; or without another, of its last
 * member, or -1. */
static pv_flat_node rank_in(const pv_flat_call *call, universe all, const pv_flat_argument *set,
                            const pv_flat_argument *other) {
  pv_flat_node none = pv_flat_integer(call, other ? all.count : -1);
  pv_flat_node *ranks = pv_flat_list(call, (int64_t)all.count + 1);
  ranks[0] = none;
  for (int32_t i = 0; i < all.count && ranks[i]; i++) {
    pv_flat_node counts = holds(call, set, all.values[i]);
    if (other)
      counts = PV_FLAT(call, PV_FLAT_and, counts, PV_FLAT(call, PV_FLAT_not, holds(call, other, all.values[i])));
    ranks[i + 1] = PV_FLAT(call, PV_FLAT_if, counts, pv_flat_integer(call, i), none);
  }
  return pv_flat_gather(call, other ? PV_FLAT_min : PV_FLAT_max, ranks, all.count + 1);
}

/* Sets compare as their sorted lists do. The one that has the first member in which they differ comes first, unless the
 * other has ended by then. */
static pv_flat_node is_at_most(const pv_flat_call *call, const pv_flat_argument *x, const pv_flat_argument *y) {
  int64_t x_count = find_candidates(call->model, x, NULL);
  int64_t y_count = find_candidates(call->model, y, NULL);
  if (!can_list(call, x_count) || !can_list(call, y_count))
    return NULL;
  universe all = {pv_allocate(&call->model->memory, (size_t)(x_count + y_count + 1), sizeof *all.values), 0};
  find_candidates(call->model, x, all.values);
  find_candidates(call->model, y, all.values + x_count);
  all.count = pv_keep_distinct_values(all.values, (int32_t)(x_count + y_count));
  pv_flat_node only_x = rank_in(call, all, x, y);
  pv_flat_node only_y = rank_in(call, all, y, x);
  pv_flat_node y_goes_on = PV_FLAT(call, PV_FLAT_lt, only_x, rank_in(call, all, y, NULL));
  pv_flat_node x_has_ended = PV_FLAT(call, PV_FLAT_lt, rank_in(call, all, x, NULL), only_y);
  pv_release(&call->model->memory, all.values);
  return PV_FLAT(call, PV_FLAT_if, PV_FLAT(call, PV_FLAT_lt, only_x, only_y), y_goes_on, x_has_ended);
}

static pv_flat_node order(const pv_flat_call *call) {
  const pv_flat_argument *sets = call->arguments;
  return call->op == PV_FLAT_le ? is_at_most(call, &sets[0], &sets[1])
                                : PV_FLAT(call, PV_FLAT_not, is_at_most(call, &sets[1], &sets[0]));
}

const pv_flat_builtin pv_flat_sets[] = {
    {"set_in", "is", membership, PV_FLAT_in, false},
    {"set_card", "si", cardinality, PV_FLAT_card, false},
    {"set_eq", "ss", test, PV_FLAT_eq, false},
    {"set_ne", "ss", test, PV_FLAT_ne, false},
    {"set_le", "ss", order, PV_FLAT_le, false},
    {"set_lt", "ss", order, PV_FLAT_lt, false},
    {"set_subset", "ss", test, PV_FLAT_subset, false},
    {"set_superset", "ss", superset, PV_FLAT_subset, false},
    {"set_union", "sss", function, PV_FLAT_union, false},
    {"set_intersect", "sss", function, PV_FLAT_intersect, false},
    {"set_diff", "sss", function, PV_FLAT_difference, false},
    {"set_symdiff", "sss", function, PV_FLAT_symmetric_difference, false},
    {"array_set_element", "iSs", element, PV_FLAT_element, false},
    {"array_var_set_element", "iSs", element, PV_FLAT_element, false},
    {0},
};

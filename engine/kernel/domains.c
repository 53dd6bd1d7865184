/* Reading domains, now and as they were, through any view. */
#include "engine/kernel/domains.h"

#include "engine/kernel/space.h"
#include "engine/support/integers.h"

/* Between a view's values and those of its variable's own side. */
static int64_t inner(pv_var x, int64_t value) {
  return x.index & 1 ? x.offset - value : value - x.offset;
}

static int64_t outer(pv_var x, int64_t value) {
  return x.index & 1 ? x.offset - value : x.offset + value;
}

/* The least value of the view from `from` to `to` that is present, or missing; else `to` + 1. */
static int64_t scan(const pv_space *space, pv_var x, int64_t from, int64_t to, bool present) {
  int32_t traits = pv_traits(space, x.index);
  int step = x.index & 1 ? -1 : 1;
  /* Each direction gets code of its own. */
  if (traits & PV_TRAIT_BITS)
    return x.index & 1 ? x.offset - pv_bits_scan(space, x.index >> 1, x.offset - from, x.offset - to, -1, present)
                       : x.offset + pv_bits_scan(space, x.index >> 1, from - x.offset, to - x.offset, 1, present);
  if (traits & PV_TRAIT_HOLES)
    return outer(x, pv_holes_scan(space, x.index >> 1, inner(x, from), inner(x, to), step, present));
  return present ? from : to + 1;
}

bool pv_contains(const pv_space *space, pv_var x, int64_t value) {
  if (value < pv_min(space, x) || value > pv_max(space, x))
    return false;
  int32_t traits = pv_traits(space, x.index);
  if (traits & PV_TRAIT_BITS) {
    const pv_variable *variable = &space->store.variables.at[x.index >> 1];
    int64_t bit = inner(x, value) - variable->bits.base;
    return space->store.words.at[variable->bits.words + (bit >> 6)] >> (bit & 63) & 1;
  }
  return !(traits & PV_TRAIT_HOLES) || scan(space, x, value, value, true) == value;
}

int64_t pv_size(const pv_space *space, pv_var x) {
  int32_t traits = pv_traits(space, x.index);
  int32_t variable = x.index >> 1;
  int64_t low = pv_min(space, pv_variable_view(variable));
  int64_t high = pv_max(space, pv_variable_view(variable));
  if (traits & PV_TRAIT_BITS)
    return pv_bits_count(space, variable, low, high);
  return traits & PV_TRAIT_HOLES ? pv_holes_count(space, variable, low, high) : high - low + 1;
}

int64_t pv_next_value(const pv_space *space, pv_var x, int64_t value) {
  int64_t max = pv_max(space, x);
  if (value >= max)
    return INT64_MAX;
  int64_t next = scan(space, x, pv_most(value + 1, pv_min(space, x)), max, true);
  return next > max ? INT64_MAX : next;
}

int64_t pv_next_gap(const pv_space *space, pv_var x, int64_t value) {
  if (value >= pv_max(space, x) || value + 1 < pv_min(space, x))
    return value + 1;
  return scan(space, x, value + 1, pv_max(space, x), false);
}

bool pv_skip_holes(pv_space *space, int32_t side) {
  pv_var negation = {side ^ 1, 0};
  int64_t bound = space->head.bounds[side];
  int64_t next = -scan(space, negation, -bound, pv_max(space, negation), true);
  return next == bound || pv_lower_bound(space, side, next, pv_make_reason(PV_BY_GAP, 0, 0, bound), PV_NOBODY);
}

bool pv_contained_then(const pv_space *space, pv_var x, int64_t value) {
  if (value < pv_min_then(space, x) || value > pv_max_then(space, x))
    return false;
  int32_t traits = pv_traits(space, x.index);
  if (traits & PV_TRAIT_LITERALS)
    return !pv_held_then(space, pv_not(pv_value_literal(space, x.index >> 1, inner(x, value))));
  if (traits & PV_TRAIT_BITS)
    return scan(space, x, value, value, true) == value;
  return !(traits & PV_TRAIT_HOLES) || pv_holes_had(space, x.index >> 1, inner(x, value));
}

static void because_holes(pv_space *space, pv_var x, int64_t low, int64_t high) {
  int32_t traits = pv_traits(space, x.index);
  if (low > high)
    return;
  int64_t from = pv_least(inner(x, low), inner(x, high));
  int64_t to = pv_most(inner(x, low), inner(x, high));
  if (traits & PV_TRAIT_LITERALS)
    pv_bits_explain(space, x.index >> 1, from, to);
  else if (traits & PV_TRAIT_HOLES)
    pv_holes_explain(space, x.index >> 1, from, to);
}

void pv_because_gaps(pv_space *space, pv_var x, int64_t low, int64_t high) {
  if (!pv_explaining(space) || low > high)
    return;
  int64_t min = pv_min_then(space, x);
  int64_t max = pv_max_then(space, x);
  if (low < min)
    pv_because(space, pv_at_least(x, pv_least(min, high + 1)));
  if (high > max)
    pv_because(space, pv_at_most(x, pv_most(max, low - 1)));
  because_holes(space, x, pv_most(low, min), pv_least(high, max));
}

void pv_because_lacks(pv_space *space, pv_var x, int64_t value) {
  if (!pv_explaining(space))
    return;
  if (pv_traits(space, x.index) & PV_TRAIT_LITERALS) {
    pv_literal lacks = pv_not(pv_value_literal(space, x.index >> 1, inner(x, value)));
    if (pv_held_then(space, lacks)) {
      pv_because(space, lacks);
      return;
    }
  }
  pv_because_gaps(space, x, value, value);
}

void pv_because_fixed(pv_space *space, pv_var x) {
  if (!pv_explaining(space))
    return;
  if (pv_traits(space, x.index) & PV_TRAIT_LITERALS) {
    pv_literal has = pv_value_literal(space, x.index >> 1, inner(x, pv_min(space, x)));
    if (pv_held_then(space, has)) {
      pv_because(space, has);
      return;
    }
  }
  pv_because_min(space, x);
  pv_because_max(space, x);
}

void pv_because_domain(pv_space *space, pv_var x) {
  if (!pv_explaining(space) || x.index < 2)
    return;
  int64_t min = pv_min_then(space, x);
  int64_t max = pv_max_then(space, x);
  if (min == max) {
    pv_because_fixed(space, x);
    return;
  }
  pv_because(space, pv_at_least(x, min));
  pv_because(space, pv_at_most(x, max));
  because_holes(space, x, min, max);
}

void pv_expect_holes(pv_space *space, pv_var x) {
  pv_make_bits(space, x.index >> 1, space->learning);
}

/* The widest domain that gets a Boolean for every value because one of them was asked for. */
enum { MOST_VALUES_ON_REQUEST = 256 };

pv_literal pv_equals(pv_space *space, pv_var x, int64_t value) {
  int64_t min = pv_lasting_min(space, x);
  int64_t max = pv_lasting_max(space, x);
  if (value < min || value > max || (!pv_explaining(space) && !pv_contains(space, x, value)))
    return PV_FALSE;
  if (min == max)
    return PV_TRUE;
  int32_t variable = x.index >> 1;
  if (pv_size(space, x) <= MOST_VALUES_ON_REQUEST)
    pv_make_bits(space, variable, true);
  if (pv_traits(space, x.index) & PV_TRAIT_LITERALS)
    return pv_value_literal(space, variable, inner(x, value));
  if (value == min)
    return pv_at_most(x, value);
  if (value == max)
    return pv_at_least(x, value);
  pv_tuple key = {variable, -1, inner(x, value), 0};
  /* The clauses that define a known Boolean do not run in a local space. */
  int32_t known = space->scheduler.local_depth ? 0 : pv_table_get(&space->store.made, key);
  if (known)
    return pv_side_literal(known);
  pv_literal equal = pv_new_bool(space);
  pv_post_clause(space, (pv_literal[]){pv_not(equal), pv_at_most(x, value)}, 2);
  pv_post_clause(space, (pv_literal[]){pv_not(equal), pv_at_least(x, value)}, 2);
  pv_post_clause(space, (pv_literal[]){equal, pv_at_most(x, value - 1), pv_at_least(x, value + 1)}, 3);
  if (pv_level_of(space) == 0)
    pv_table_put(&space->store.made, &space->memory, key, equal.index);
  return equal;
}

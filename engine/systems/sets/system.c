/* The set system's handlers: unifying, splitting and describing a variable. */
#include "engine/systems/sets/sets.h"

#include <inttypes.h>

/* What unifying two cells would do. */
static int compare_cells(const pv_space *space, pv_var left, pv_var right) {
  if (pv_max(space, left) < pv_min(space, right) || pv_max(space, right) < pv_min(space, left))
    return PV_CLASHES;
  bool narrows_left = pv_min(space, left) < pv_min(space, right) || pv_max(space, left) > pv_max(space, right);
  bool narrows_right = pv_min(space, right) < pv_min(space, left) || pv_max(space, right) > pv_max(space, left);
  return (narrows_left ? PV_NARROWS_LEFT : 0) | (narrows_right ? PV_NARROWS_RIGHT : 0);
}

static int unify_sets(pv_space *space, pv_set a, pv_set b, bool only_ask) {
  int32_t count = 0;
  const pv_cell_pair *pairs = pv_sets_pair_up(space, a, b, &count);
  int outcome = compare_cells(space, a.size, b.size);
  bool same = true;
  for (int32_t i = 0; i < count; i++) {
    outcome |= compare_cells(space, pairs[i].left, pairs[i].right);
    same = same && pv_same(space, pairs[i].left, pairs[i].right);
  }
  if (outcome & PV_CLASHES)
    return PV_CLASHES;
  if (same || only_ask)
    return same ? PV_IDENTICAL : outcome;
  for (int32_t i = 0; i < count; i++)
    if (!pv_unify(space, pairs[i].left, pairs[i].right, PV_UNEXPLAINED))
      return PV_CLASHES;
  return pv_unify(space, a.size, b.size, PV_UNEXPLAINED) ? outcome | PV_IDENTICAL : PV_CLASHES;
}

static int unify_variable(pv_space *space, pv_var x, pv_var y, bool only_ask) {
  return unify_sets(space, pv_sets_view(space, x), pv_sets_view(space, y), only_ask);
}

static int unify_value(pv_space *space, pv_var x, pv_attribute value, bool only_ask) {
  int32_t count = value.count - 1;
  pv_var *cells = pv_scratch(space, (size_t)count, sizeof *cells);
  for (int32_t i = 0; i < count; i++)
    cells[i] = pv_constant(1);
  return unify_sets(space, pv_sets_view(space, x), (pv_set){value.words + 1, cells, count, pv_constant(count)},
                    only_ask);
}

/* The position of the least or the greatest undecided member, or -1. */
static int32_t undecided_end(const pv_space *space, pv_var x, bool greatest) {
  const pv_var *cells = pv_sets_view(space, x).cells;
  const pv_universe *universe = pv_data_of(space, x);
  for (int32_t step = 0; step <= universe->last - universe->first; step++) {
    int32_t i = greatest ? universe->last - step : universe->first + step;
    if (!pv_is_fixed(space, cells[i]))
      return i;
  }
  return -1;
}

/* A guard may be asked before the size has followed the members, and must not be free to choose it. */
static bool is_determined(const pv_space *space, pv_var x) {
  return pv_is_fixed(space, pv_sets_view(space, x).size) && undecided_end(space, x, false) < 0;
}

static double count_undecided(const pv_space *space, pv_var x) {
  const pv_var *cells = pv_sets_view(space, x).cells;
  const pv_universe *universe = pv_data_of(space, x);
  if (universe->undecided >= 0)
    return universe->undecided;
  int32_t count = 0;
  for (int32_t i = universe->first; i <= universe->last; i++)
    count += !pv_is_fixed(space, cells[i]);
  return count;
}

/* A system has no seed to draw from, so the choice is scattered by the variable and by what is decided so far. */
static pv_literal split_scattered(const pv_space *space, pv_var x, pv_set set) {
  int32_t first = undecided_end(space, x, false);
  int32_t last = undecided_end(space, x, true);
  uint64_t mixed = (uint64_t)x.index;
  const int64_t known[] = {first, last, pv_min(space, set.size), pv_max(space, set.size)};
  for (size_t i = 0; i < sizeof known / sizeof *known; i++) {
    mixed = (mixed + (uint64_t)known[i]) * UINT64_C(0x9E3779B97F4A7C15);
    mixed ^= mixed >> 29;
  }
  int32_t i = first + (int32_t)((mixed >> 1) % (uint64_t)(last - first + 1));
  while (pv_is_fixed(space, set.cells[i]))
    i++;
  return pv_sets_is(set.cells[i], mixed & 1);
}

static pv_literal split(const pv_space *space, pv_var x, pv_value_order order) {
  pv_set set = pv_sets_view(space, x);
  if (!pv_is_fixed(space, set.size) && (order == PV_VALUE_SPLIT || undecided_end(space, x, false) < 0))
    return pv_at_most(set.size, (pv_min(space, set.size) + pv_max(space, set.size)) / 2);
  if (order == PV_VALUE_RANDOM)
    return split_scattered(space, x, set);
  return pv_is_true(set.cells[undecided_end(space, x, order == PV_VALUE_MAX)]);
}

static bool word(const pv_space *space, pv_var x, const char *name, pv_literal literal, pv_sink *text) {
  pv_set set = pv_sets_view(space, x);
  if (literal.index >> 1 == 0)
    return false;
  if (literal.index >> 1 == set.size.index >> 1) {
    bool at_most = literal.index == set.size.index;
    pv_put_text(text, "card(%s) %s %" PRId64, name,
                at_most ? "<=" : ">=", set.size.offset + (at_most ? literal.bound : -literal.bound));
    return true;
  }
  for (int32_t i = 0; i < set.count; i++)
    if (literal.index >> 1 == set.cells[i].index >> 1) {
      pv_put_text(text, "%sin(%" PRId64 ", %s)", literal.index == set.cells[i].index ? "not " : "", set.values[i],
                  name);
      return true;
    }
  return false;
}

static void describe(const pv_space *space, pv_var x, pv_sink *domain) {
  pv_set set = pv_sets_view(space, x);
  int64_t required = 0;
  for (int32_t i = 0; i < set.count; i++)
    required += pv_min(space, set.cells[i]);
  pv_put_word(domain, required);
  for (int32_t i = 0; i < set.count; i++)
    if (pv_min(space, set.cells[i]) == 1)
      pv_put_word(domain, set.values[i]);
  for (int32_t i = 0; i < set.count; i++)
    if (!pv_is_fixed(space, set.cells[i]))
      pv_put_word(domain, set.values[i]);
}

const pv_system pv_set_system = {.name = "set",
                                 .keys = (const char *const[]){"min", "max", "values", "required", NULL},
                                 .unify_value = unify_value,
                                 .unify_variable = unify_variable,
                                 .print = pv_sets_print,
                                 .is_determined = is_determined,
                                 .split = split,
                                 .size = count_undecided,
                                 .word = word,
                                 .read_declaration = pv_sets_read_declaration,
                                 .make = pv_sets_make,
                                 .describe = describe,
                                 .write = pv_sets_write,
                                 .read_value = pv_sets_read_value,
                                 .allows = pv_sets_allows,
                                 .operations = pv_set_operations,
                                 .impose = pv_sets_impose,
                                 .compute = pv_sets_compute,
                                 .strengthen = pv_sets_strengthen};

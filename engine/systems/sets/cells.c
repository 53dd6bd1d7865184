/* Lists of cells, and the logic between single ones. */
#include "engine/systems/sets/sets.h"

#include <stdlib.h>

pv_set pv_sets_view(const pv_space *space, pv_var x) {
  int32_t count = 0;
  const pv_var *cells = pv_cells_of(space, x, &count);
  const pv_universe *universe = pv_data_of(space, x);
  return (pv_set){universe->values, cells, count - 1, cells[count - 1]};
}

pv_var pv_sets_new_variable(pv_space *space, pv_set set) {
  pv_var *cells = pv_scratch(space, (size_t)set.count + 1, sizeof *cells);
  for (int32_t i = 0; i < set.count; i++)
    cells[i] = set.cells[i];
  cells[set.count] = set.size;
  pv_var x = pv_new_open(space, &pv_set_system, 0, 0, cells, set.count + 1,
                         sizeof(pv_universe) + (size_t)set.count * sizeof(int64_t));
  pv_universe *universe = pv_data_of(space, x);
  universe->last = set.count - 1;
  universe->undecided = -1;
  for (int32_t i = 0; i < set.count; i++)
    universe->values[i] = set.values[i];
  return x;
}

int32_t pv_sets_position(const int64_t *values, int32_t count, int64_t value) {
  int32_t low = 0;
  while (low < count) {
    int32_t middle = low + (count - low) / 2;
    if (values[middle] < value)
      low = middle + 1;
    else
      count = middle;
  }
  return low;
}

static int by_value(const void *one, const void *other) {
  return (*(const int64_t *)one > *(const int64_t *)other) - (*(const int64_t *)one < *(const int64_t *)other);
}

int32_t pv_sets_sort(int64_t *values, size_t count) {
  if (count > 1)
    qsort(values, count, sizeof *values, by_value);
  int32_t kept = 0;
  for (size_t i = 0; i < count; i++)
    if (kept == 0 || values[i] != values[kept - 1])
      values[kept++] = values[i];
  return kept;
}

pv_cell_pair *pv_sets_pair_up(pv_space *space, pv_set a, pv_set b, int32_t *count) {
  pv_cell_pair *pairs = pv_scratch(space, (size_t)a.count + (size_t)b.count, sizeof *pairs);
  *count = 0;
  for (int32_t i = 0, k = 0; i < a.count || k < b.count;) {
    int64_t left = i < a.count ? a.values[i] : INT64_MAX;
    int64_t right = k < b.count ? b.values[k] : INT64_MAX;
    pairs[(*count)++] = (pv_cell_pair){left < right ? left : right, left <= right ? a.cells[i] : pv_constant(0),
                                       right <= left ? b.cells[k] : pv_constant(0)};
    i += left <= right;
    k += right <= left;
  }
  (void)pv_should_stop(space, *count);
  return pairs;
}

static int by_value_and_owner(const void *one, const void *other) {
  const pv_set_entry *left = one;
  const pv_set_entry *right = other;
  return left->value != right->value ? by_value(&left->value, &right->value) : left->owner - right->owner;
}

pv_set_entry *pv_sets_entries(pv_space *space, const pv_set *sets, int32_t set_count, int32_t *count) {
  size_t room = 0;
  for (int32_t s = 0; s < set_count; s++)
    room += (size_t)sets[s].count;
  /* More than can be counted is more than any memory holds. */
  pv_set_entry *entries = pv_scratch(space, room < INT32_MAX ? room : SIZE_MAX, sizeof *entries);
  *count = 0;
  for (int32_t s = 0; s < set_count; s++)
    for (int32_t i = 0; i < sets[s].count; i++)
      if (pv_max(space, sets[s].cells[i]) > 0)
        entries[(*count)++] = (pv_set_entry){sets[s].values[i], s, sets[s].cells[i]};
  if (*count > 1)
    qsort(entries, (size_t)*count, sizeof *entries, by_value_and_owner);
  (void)pv_should_stop(space, (int64_t)room);
  return entries;
}

int32_t pv_sets_end_of_value(const pv_set_entry *entries, int32_t count, int32_t first) {
  int32_t end = first + 1;
  while (end < count && entries[end].value == entries[first].value)
    end++;
  return end;
}

pv_literal pv_sets_any(pv_space *space, pv_literal *literals, int32_t count) {
  int32_t open = 0;
  for (int32_t i = 0; i < count; i++) {
    if (pv_holds(space, literals[i]))
      return PV_TRUE;
    if (!pv_is_refuted(space, literals[i]))
      literals[open++] = literals[i];
  }
  if (open <= 1)
    return open ? literals[0] : PV_FALSE;
  pv_literal any = pv_new_bool(space);
  for (int32_t i = 0; i < open; i++)
    pv_post_clause(space, (pv_literal[]){pv_not(literals[i]), any}, 2);
  literals[open] = pv_not(any);
  pv_post_clause(space, literals, open + 1);
  return any;
}

pv_literal pv_sets_both(pv_space *space, pv_literal one, pv_literal other) {
  return pv_not(pv_sets_any(space, (pv_literal[3]){pv_not(one), pv_not(other)}, 2));
}

void pv_sets_equate(pv_space *space, pv_literal one, pv_literal other) {
  pv_post_clause(space, (pv_literal[]){pv_not(one), other}, 2);
  pv_post_clause(space, (pv_literal[]){one, pv_not(other)}, 2);
}

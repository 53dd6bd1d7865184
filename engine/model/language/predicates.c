/* Each takes O(n log n), except `regular` on an automaton that can be in many states at once. */
#include "engine/model/language/predicates.h"

#include <stdlib.h>
#include <string.h>

/* Records of one, two or three values, which sort by their first two. */
typedef struct pair {
  int64_t first, second;
} pair;

typedef struct transition {
  pair from; /* a state and a symbol */
  int64_t next;
} transition;

static int compare_values(const void *left, const void *right) {
  int64_t a = *(const int64_t *)left;
  int64_t b = *(const int64_t *)right;
  return (a > b) - (a < b);
}

static int compare_pairs(const void *left, const void *right) {
  const pair *a = left;
  const pair *b = right;
  return a->first != b->first ? compare_values(&a->first, &b->first) : compare_values(&a->second, &b->second);
}

/* Enumeration checks many short arrays, for which insertion is several times as fast as qsort. */
static void sort_values(int64_t *values, int32_t count) {
  if (count > 24) {
    qsort(values, (size_t)count, sizeof *values, compare_values);
    return;
  }
  for (int32_t i = 1; i < count; i++) {
    int64_t value = values[i];
    int32_t place = i;
    for (; place > 0 && values[place - 1] > value; place--)
      values[place] = values[place - 1];
    values[place] = value;
  }
}

int32_t pv_keep_distinct_values(int64_t *values, int32_t count) {
  sort_values(values, count);
  int32_t kept = 0;
  for (int32_t i = 0; i < count; i++)
    if (kept == 0 || values[i] != values[kept - 1])
      values[kept++] = values[i];
  return kept;
}

static int64_t *copy_of(const pv_argument *argument, void *room) {
  return argument->count ? memcpy(room, argument->values, (size_t)argument->count * sizeof(int64_t)) : room;
}

/* How many of the sorted records come before the key. */
static int32_t rank_of(const void *key, const void *records, int32_t count, size_t size,
                       int (*compare)(const void *, const void *)) {
  int32_t low = 0;
  while (low < count) {
    int32_t middle = low + (count - low) / 2;
    if (compare((const char *)records + (size_t)middle * size, key) < 0)
      low = middle + 1;
    else
      count = middle;
  }
  return low;
}

static int32_t count_below(const int64_t *sorted, int32_t count, int64_t value) {
  return rank_of(&value, sorted, count, sizeof value, compare_values);
}

static bool has_negative(const pv_argument *argument) {
  for (int32_t i = 0; i < argument->count; i++)
    if (argument->values[i] < 0)
      return true;
  return false;
}

static bool indexes_into(const pv_argument *argument, int32_t count) {
  for (int32_t i = 0; i < argument->count; i++)
    if (argument->values[i] < 0 || argument->values[i] >= count)
      return false;
  return true;
}

bool pv_holds_all_different(const pv_argument *arguments, void *scratch) {
  return pv_keep_distinct_values(copy_of(arguments, scratch), arguments->count) == arguments->count;
}

bool pv_holds_all_different_except_0(const pv_argument *arguments, void *scratch) {
  int64_t *others = scratch;
  int32_t count = 0;
  for (int32_t i = 0; i < arguments->count; i++)
    if (arguments->values[i] != 0)
      others[count++] = arguments->values[i];
  return pv_keep_distinct_values(others, count) == count;
}

bool pv_holds_all_equal(const pv_argument *arguments, void *scratch) {
  return pv_keep_distinct_values(copy_of(arguments, scratch), arguments->count) <= 1;
}

bool pv_holds_increasing(const pv_argument *arguments, void *scratch) {
  (void)scratch;
  for (int32_t i = 1; i < arguments->count; i++)
    if (arguments->values[i - 1] > arguments->values[i])
      return false;
  return true;
}

static bool comes_before(const pv_argument *a, const pv_argument *b) {
  for (int32_t i = 0; i < a->count && i < b->count; i++)
    if (a->values[i] != b->values[i])
      return a->values[i] < b->values[i];
  return a->count < b->count;
}

bool pv_holds_lex_le(const pv_argument *arguments, void *scratch) {
  (void)scratch;
  return !comes_before(&arguments[1], &arguments[0]);
}

bool pv_holds_lex_lt(const pv_argument *arguments, void *scratch) {
  (void)scratch;
  return comes_before(&arguments[0], &arguments[1]);
}

bool pv_holds_global_cardinality(const pv_argument *arguments, void *scratch) {
  int32_t count = arguments[0].count;
  int64_t *sorted = copy_of(&arguments[0], scratch);
  sort_values(sorted, count);
  for (int32_t i = 0; i < arguments[1].count; i++) {
    int64_t value = arguments[1].values[i];
    if (count_below(sorted, count, value + 1) - count_below(sorted, count, value) != arguments[2].values[i])
      return false;
  }
  return true;
}

bool pv_holds_table(const pv_argument *arguments, void *scratch) {
  (void)scratch;
  int32_t width = arguments[0].count;
  for (int32_t row = 0; row < arguments[1].rows; row++) {
    int32_t same = 0;
    while (same < width && arguments[0].values[same] == arguments[1].values[row * width + same])
      same++;
    if (same == width)
      return true;
  }
  return false;
}

/* Follows every path at once. No step reaches more states than there are transitions. */
bool pv_holds_regular(const pv_argument *arguments, void *scratch) {
  int32_t rows = arguments[1].rows;
  transition *moves = (transition *)copy_of(&arguments[1], scratch);
  qsort(moves, (size_t)rows, sizeof *moves, compare_pairs);
  int64_t *states = (int64_t *)(moves + rows);
  int64_t *reached = states + rows + 1;
  int32_t count = 1;
  states[0] = arguments[2].values[0];
  for (int32_t i = 0; i < arguments[0].count; i++) {
    int32_t found = 0;
    for (int32_t s = 0; s < count; s++) {
      pair from = {states[s], arguments[0].values[i]};
      for (int32_t m = rank_of(&from, moves, rows, sizeof *moves, compare_pairs);
           m < rows && compare_pairs(&moves[m].from, &from) == 0; m++)
        reached[found++] = moves[m].next;
    }
    count = pv_keep_distinct_values(reached, found);
    memcpy(states, reached, (size_t)count * sizeof *states);
  }
  for (int32_t i = 0; i < arguments[3].count; i++)
    if (bsearch(&arguments[3].values[i], states, (size_t)count, sizeof *states, compare_values))
      return true;
  return false;
}

/* Whether the successors first lead back to the node after exactly so many steps. */
static bool returns_after(const int64_t *successors, int64_t node, int32_t steps) {
  int64_t at = node;
  for (int32_t step = 1; step <= steps; step++) {
    at = successors[at];
    if (at == node)
      return step == steps;
  }
  return steps == 0;
}

bool pv_holds_circuit(const pv_argument *arguments, void *scratch) {
  (void)scratch;
  return indexes_into(arguments, arguments->count) && returns_after(arguments->values, 0, arguments->count);
}

bool pv_holds_subcircuit(const pv_argument *arguments, void *scratch) {
  (void)scratch;
  int32_t visited = 0;
  int32_t member = 0;
  for (int32_t i = 0; i < arguments->count; i++) {
    if (arguments->values[i] != i) {
      visited++;
      member = i;
    }
  }
  return indexes_into(arguments, arguments->count) && returns_after(arguments->values, member, visited);
}

bool pv_holds_inverse(const pv_argument *arguments, void *scratch) {
  (void)scratch;
  if (!indexes_into(&arguments[0], arguments[1].count))
    return false;
  for (int32_t i = 0; i < arguments[0].count; i++)
    if (arguments[1].values[arguments[0].values[i]] != i)
      return false;
  return true;
}

bool pv_holds_bin_packing(const pv_argument *arguments, void *scratch) {
  if (!indexes_into(&arguments[1], arguments[0].count) || has_negative(&arguments[2]))
    return false;
  int64_t *left = copy_of(&arguments[0], scratch);
  for (int32_t i = 0; i < arguments[1].count; i++) {
    int64_t bin = arguments[1].values[i];
    left[bin] -= arguments[2].values[i];
    if (left[bin] < 0)
      return false;
  }
  for (int32_t bin = 0; bin < arguments[0].count; bin++)
    if (left[bin] != 0)
      return false;
  return true;
}

/* Without `demands`, each is 1. At one time, what is given back sorts first. */
static bool stays_within(const pv_argument *arguments, const int64_t *demands, int64_t capacity, pair *changes) {
  size_t count = 0;
  for (int32_t i = 0; i < arguments[0].count; i++) {
    int64_t start = arguments[0].values[i];
    int64_t duration = arguments[1].values[i];
    int64_t demand = demands ? demands[i] : 1;
    if (duration < 0 || demand < 0)
      return false;
    if (duration > 0) {
      changes[count++] = (pair){start, demand};
      changes[count++] = (pair){start + duration, -demand};
    }
  }
  qsort(changes, count, sizeof *changes, compare_pairs);
  int64_t load = 0;
  for (size_t i = 0; i < count && load <= capacity; i++)
    load += changes[i].second;
  return load <= capacity;
}

bool pv_holds_no_overlap(const pv_argument *arguments, void *scratch) {
  return stays_within(arguments, NULL, 1, scratch);
}

bool pv_holds_cumulative(const pv_argument *arguments, void *scratch) {
  return stays_within(arguments, arguments[2].values, arguments[3].values[0], scratch);
}

/* A multiset of values from a known list, as a Fenwick tree over their ranks. */
typedef struct tally {
  int64_t *sorted, *sums;
  int32_t count;
} tally;

static void tally_add(const tally *set, int64_t value, int64_t amount) {
  for (int32_t i = count_below(set->sorted, set->count, value); i < set->count; i |= i + 1)
    set->sums[i] += amount;
}

static int64_t tally_below(const tally *set, int64_t value) {
  int64_t total = 0;
  for (int32_t i = count_below(set->sorted, set->count, value); i > 0; i &= i - 1)
    total += set->sums[i - 1];
  return total;
}

/* A line sweeps along x. Of the rectangles that it cuts, a new one meets those that begin below its top, less those
 * that end by its bottom. An edge's key is twice its x, plus 1 for a left edge. */
bool pv_holds_no_overlap_2d(const pv_argument *arguments, void *scratch) {
  const int64_t *xs = arguments[0].values;
  const int64_t *ys = arguments[1].values;
  const int64_t *widths = arguments[2].values;
  const int64_t *heights = arguments[3].values;
  if (has_negative(&arguments[2]) || has_negative(&arguments[3]))
    return false;
  int32_t count = arguments[0].count;
  int64_t *room = scratch;
  tally bottoms = {room, room + count, count};
  tally tops = {room + 2 * count, room + 3 * count, count};
  pair *edges = (pair *)(room + 4 * count);
  size_t edge_count = 0;
  for (int32_t i = 0; i < count; i++) {
    bottoms.sorted[i] = ys[i];
    tops.sorted[i] = ys[i] + heights[i];
    bottoms.sums[i] = tops.sums[i] = 0;
    if (widths[i] > 0 && heights[i] > 0) {
      edges[edge_count++] = (pair){2 * xs[i] + 1, i};
      edges[edge_count++] = (pair){2 * (xs[i] + widths[i]), i};
    }
  }
  sort_values(bottoms.sorted, count);
  sort_values(tops.sorted, count);
  qsort(edges, edge_count, sizeof *edges, compare_pairs);
  for (size_t e = 0; e < edge_count; e++) {
    bool enters = edges[e].first % 2 != 0;
    int64_t bottom = ys[edges[e].second];
    int64_t top = bottom + heights[edges[e].second];
    if (enters && tally_below(&bottoms, top) > tally_below(&tops, bottom + 1))
      return false;
    tally_add(&bottoms, bottom, enters ? 1 : -1);
    tally_add(&tops, top, enters ? 1 : -1);
  }
  return true;
}

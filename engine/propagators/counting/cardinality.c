/* Posting global_cardinality: the counts as loads, and the redundant totals that tie them to each other. */
#include "engine/propagators/common/sorting.h"
#include "engine/propagators/counting/loads.h"
#include "engine/propagators/globals.h"

#include <proviso/library.h>

/* A value of at most this magnitude, times a count, is a term that a linear constraint can hold. */
enum { LARGEST_WEIGHT = 1 << 30 };

/* Sorts the values into labels and loads. The counts of a value that is listed twice are unified. */
static bool list_bins(pv_space *space, const pv_argument *arguments, pv_packing *packing) {
  size_t count = (size_t)arguments[1].count;
  pv_placed *listed = pv_scratch(space, count, sizeof *listed);
  int64_t *labels = pv_scratch(space, count, sizeof *labels);
  pv_var *loads = pv_scratch(space, count, sizeof *loads);
  for (int32_t k = 0; k < arguments[1].count; k++)
    listed[k] = (pv_placed){arguments[1].values[k], k};
  pv_sort_placed(listed, arguments[1].count);
  int32_t bins = 0;
  for (int32_t k = 0; k < arguments[1].count; k++) {
    pv_var load = arguments[2].variables[listed[k].position];
    if (!pv_set_min(space, load, 0, PV_UNEXPLAINED) || !pv_set_max(space, load, packing->item_count, PV_UNEXPLAINED))
      return false;
    if (bins == 0 || labels[bins - 1] != listed[k].key) {
      labels[bins] = listed[k].key;
      loads[bins++] = load;
    } else if (!pv_same(space, loads[bins - 1], load) && !pv_unify(space, loads[bins - 1], load, PV_UNEXPLAINED)) {
      return false;
    }
  }
  packing->bin_count = bins;
  packing->labels = labels;
  packing->loads = loads;
  return true;
}

static int64_t count_listed(const pv_space *space, const pv_packing *packing, pv_var x) {
  int64_t listed = 0;
  for (int64_t low = pv_min(space, x); low != INT64_MAX;) {
    int64_t end = pv_next_gap(space, x, low);
    listed += pv_rank(packing->labels, packing->bin_count, end) - pv_rank(packing->labels, packing->bin_count, low);
    low = pv_next_value(space, x, end);
  }
  return listed;
}

static void compare_counts(pv_space *space, const pv_packing *packing, int sign, pv_comparison comparison,
                           int32_t total) {
  pv_term *terms = pv_scratch(space, (size_t)packing->bin_count, sizeof *terms);
  for (int32_t bin = 0; bin < packing->bin_count; bin++)
    terms[bin] = (pv_term){sign, packing->loads[bin]};
  pv_post_linear(space, terms, packing->bin_count, comparison, (int64_t)sign * total, PV_TRUE, PV_CONSISTENCY_BOUNDS);
}

/* Where every variable takes a listed value, the values times their counts add up to the variables. */
static void post_weighted_total(pv_space *space, const pv_packing *packing) {
  if (packing->labels[0] < -LARGEST_WEIGHT || packing->labels[packing->bin_count - 1] > LARGEST_WEIGHT)
    return;
  pv_term *terms = pv_scratch(space, (size_t)packing->bin_count + (size_t)packing->item_count, sizeof *terms);
  int32_t count = 0;
  for (int32_t bin = 0; bin < packing->bin_count; bin++)
    terms[count++] = (pv_term){packing->labels[bin], packing->loads[bin]};
  for (int32_t item = 0; item < packing->item_count; item++)
    terms[count++] = (pv_term){-1, packing->places[item]};
  pv_post_linear(space, terms, count, PV_EQUAL, 0, PV_TRUE, PV_CONSISTENCY_BOUNDS);
}

void pv_post_global_cardinality(pv_space *space, const pv_argument *arguments, pv_consistency consistency) {
  (void)consistency;
  pv_packing packing = {.item_count = arguments[0].count, .places = arguments[0].variables};
  if (arguments[1].count == 0 || !list_bins(space, arguments, &packing) || packing.item_count == 0)
    return;
  pv_post_loads(space, &packing);
  int32_t surely = 0;
  int32_t possibly = 0;
  for (int32_t item = 0; item < packing.item_count; item++) {
    int64_t listed = count_listed(space, &packing, packing.places[item]);
    surely += listed == pv_size(space, packing.places[item]);
    possibly += listed > 0;
  }
  compare_counts(space, &packing, 1, surely == possibly ? PV_EQUAL : PV_AT_MOST, possibly);
  if (surely > 0 && surely < possibly)
    compare_counts(space, &packing, -1, PV_AT_MOST, surely);
  if (surely == packing.item_count)
    post_weighted_total(space, &packing);
}

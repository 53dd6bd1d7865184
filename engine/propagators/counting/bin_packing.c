/* Posting bin_packing: the loads, the redundant fact that they add up to the sizes, and two counts of the bins needed,
 * for which search would try every order of the bins. */
#include "engine/propagators/common/sorting.h"
#include "engine/propagators/counting/loads.h"
#include "engine/propagators/globals.h"
#include "engine/support/integers.h"

#include <proviso/library.h>

static void post_total(pv_space *space, const pv_packing *packing) {
  pv_term *terms = pv_scratch(space, (size_t)packing->bin_count + (size_t)packing->item_count, sizeof *terms);
  int32_t count = 0;
  for (int32_t bin = 0; bin < packing->bin_count; bin++)
    terms[count++] = (pv_term){1, packing->loads[bin]};
  for (int32_t item = 0; item < packing->item_count; item++)
    terms[count++] = (pv_term){-1, packing->sizes[item]};
  pv_post_linear(space, terms, count, PV_EQUAL, 0, PV_TRUE, PV_CONSISTENCY_BOUNDS);
}

/* No bin holds more of the k largest items than it could of the least among them. The sizes are ascending. */
static bool too_many(const pv_placed *sizes, int32_t count, int64_t capacity, int32_t bins) {
  for (int32_t i = 0; i < count; i++)
    if (sizes[i].key > 0 && capacity / sizes[i].key <= (count - i - 1) / bins)
      return true;
  return false;
}

/* An item that leaves no room for those from some size on fills its bin, as far as they go (Martello and Toth, 1990).
 */
static bool too_bulky(const pv_placed *sizes, int32_t count, int64_t capacity, int32_t bins) {
  __int128 volume = 0;
  for (int32_t i = 0; i < count; i++)
    volume += sizes[i].key;
  for (int32_t small = 0, large = count - 1; small < count && sizes[small].key <= capacity / 2; small++) {
    for (; sizes[large].key > capacity - sizes[small].key; large--)
      volume += capacity - sizes[large].key;
    if (volume > (__int128)capacity * bins)
      return true;
    volume -= sizes[small].key;
  }
  return false;
}

static bool needs_more_bins(pv_space *space, const pv_packing *packing) {
  int64_t capacity = 0;
  for (int32_t bin = 0; bin < packing->bin_count; bin++)
    capacity = pv_most(capacity, pv_max(space, packing->loads[bin]));
  pv_placed *sizes = pv_scratch(space, (size_t)packing->item_count, sizeof *sizes);
  for (int32_t item = 0; item < packing->item_count; item++)
    sizes[item] = (pv_placed){pv_min(space, packing->sizes[item]), item};
  pv_sort_placed(sizes, packing->item_count);
  return too_many(sizes, packing->item_count, capacity, packing->bin_count) ||
         too_bulky(sizes, packing->item_count, capacity, packing->bin_count);
}

void pv_post_bin_packing(pv_space *space, const pv_argument *arguments, pv_consistency consistency) {
  (void)consistency;
  pv_packing packing = {.item_count = arguments[1].count,
                        .bin_count = arguments[0].count,
                        .places = arguments[1].variables,
                        .sizes = arguments[2].variables,
                        .loads = arguments[0].variables};
  for (int32_t item = 0; item < packing.item_count; item++)
    if (!pv_set_min(space, packing.sizes[item], 0, PV_UNEXPLAINED) ||
        !pv_set_min(space, packing.places[item], 0, PV_UNEXPLAINED) ||
        !pv_set_max(space, packing.places[item], packing.bin_count - 1, PV_UNEXPLAINED))
      return;
  if (packing.bin_count == 0)
    return;
  if (needs_more_bins(space, &packing)) {
    pv_fail(space, PV_UNEXPLAINED);
    return;
  }
  int64_t *labels = pv_scratch(space, (size_t)packing.bin_count, sizeof *labels);
  for (int32_t bin = 0; bin < packing.bin_count; bin++)
    labels[bin] = bin;
  packing.labels = labels;
  pv_post_loads(space, &packing);
  post_total(space, &packing);
}

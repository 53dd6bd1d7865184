/* Posting bin_packing: the loads, and the redundant fact that they add up to the sizes. */
#include "engine/propagators/counting/loads.h"
#include "engine/propagators/globals.h"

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
  int64_t *labels = pv_scratch(space, (size_t)packing.bin_count, sizeof *labels);
  for (int32_t bin = 0; bin < packing.bin_count; bin++)
    labels[bin] = bin;
  packing.labels = labels;
  pv_post_loads(space, &packing);
  post_total(space, &packing);
}

#include "engine/scheduling/relations/spans.h"

#include <proviso/library.h>

static pv_var end_of(pv_space *space, pv_var start, pv_var size) {
  if (pv_is_fixed(space, size))
    return pv_shift(start, pv_min(space, size));
  if (pv_is_fixed(space, start))
    return pv_shift(size, pv_min(space, start));
  pv_var end =
      pv_new_int(space, pv_min(space, start) + pv_min(space, size), pv_max(space, start) + pv_max(space, size));
  pv_post_linear(space, (pv_term[]){{1, start}, {1, size}, {-1, end}}, 3, PV_EQUAL, 0, PV_TRUE, PV_CONSISTENCY_BOUNDS);
  return end;
}

pv_claim *pv_claim_spans(pv_space *space, const pv_argument *starts, const pv_argument *sizes,
                         const pv_argument *demands) {
  pv_claim *claims = pv_scratch(space, (size_t)starts->count + 1, sizeof *claims);
  for (int32_t i = 0; i < starts->count; i++) {
    pv_var start = starts->variables[i];
    pv_var size = sizes->variables[i];
    pv_var demand = demands ? demands->variables[i] : pv_constant(1);
    if (!pv_set_min(space, size, 0, PV_UNEXPLAINED) || !pv_set_min(space, demand, 0, PV_UNEXPLAINED))
      return NULL;
    claims[i] = (pv_claim){start, end_of(space, start, size), size, demand, PV_TRUE};
  }
  return claims;
}

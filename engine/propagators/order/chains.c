/* all_equal and increasing, which are basic constraints of the store: unifications and differences. */
#include "engine/propagators/globals.h"

void pv_post_all_equal(pv_space *space, const pv_argument *arguments, pv_consistency consistency) {
  (void)consistency;
  const pv_var *variables = arguments[0].variables;
  for (int32_t i = 1; i < arguments[0].count; i++)
    if (!pv_same(space, variables[0], variables[i]) && !pv_unify(space, variables[0], variables[i], PV_UNEXPLAINED))
      return;
}

void pv_post_increasing(pv_space *space, const pv_argument *arguments, pv_consistency consistency) {
  (void)consistency;
  for (int32_t i = 1; i < arguments[0].count; i++)
    pv_post_difference(space, arguments[0].variables[i - 1], arguments[0].variables[i], PV_TRUE);
}

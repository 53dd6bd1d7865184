/* The reason for a bound from a sum: the other terms' bounds. They usually say more than is needed, and that slack is
 * spent first on dropping facts and then on weakening those that remain. */
#include "engine/propagators/linear/sum.h"

/* A term whose minimum has risen since the root. */
typedef struct risen {
  int32_t position;
  int64_t min, rise;
} risen;

void pv_explain_sum(pv_space *space, const pv_propagator *self, int64_t note, pv_literal needed) {
  const pv_sum_data *data = self->data;
  int32_t count = self->count - 1;
  int32_t narrowed = (int32_t)(note / 2);
  bool mirrored = note % 2;
  risen *facts = pv_scratch(space, (size_t)count, sizeof *facts);
  int32_t fact_count = 0;
  pv_int128 slack = (mirrored ? data->constant : -data->constant) - 1;
  for (int32_t i = 0; i < count; i++) {
    pv_var x = mirrored ? pv_negate(self->parameters[i]) : self->parameters[i];
    int64_t min = i == narrowed ? needed.bound + x.offset + 1 : pv_min_then(space, x);
    int64_t rise = i == narrowed ? 0 : min - pv_root_min(space, x);
    slack += (pv_int128)data->coefficients[i] * min;
    facts[fact_count] = (risen){i, min, rise};
    fact_count += rise > 0;
  }
  int32_t kept = 0;
  for (int32_t k = 0; k < fact_count; k++) {
    pv_int128 share = (pv_int128)data->coefficients[facts[k].position] * facts[k].rise;
    if (share <= slack)
      slack -= share;
    else
      facts[kept++] = facts[k];
  }
  for (int32_t k = 0; k < kept; k++) {
    int64_t coefficient = data->coefficients[facts[k].position];
    pv_var x = self->parameters[facts[k].position];
    int64_t steps = coefficient > slack ? 0 : (int64_t)pv_divide_down(slack, coefficient);
    slack -= (pv_int128)coefficient * steps;
    pv_because(space, pv_at_least(mirrored ? pv_negate(x) : x, facts[k].min - steps));
  }
  if (narrowed < count)
    pv_because(space, pv_sum_condition(self));
}

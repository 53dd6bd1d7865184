/* Unifying variables of any system. The propagator's parameters are the two variables and the truth. */
#include "engine/kernel/open.h"
#include "engine/support/integers.h"

/* At how many values the two can be equal. Views of one variable do not vary freely. */
static int64_t count_common(const pv_space *space, pv_var x, pv_var y) {
  pv_var a = pv_representative(space, x);
  pv_var b = pv_representative(space, y);
  if (a.index == b.index && a.offset != b.offset)
    return 0;
  int64_t twice = a.offset + b.offset;
  if (a.index == (b.index ^ 1))
    return twice % 2 == 0 && pv_contains(space, x, twice / 2);
  int64_t common = 0;
  for (int64_t value = pv_min(space, x); value != INT64_MAX;) {
    int64_t other = pv_next_value(space, y, value - 1);
    int64_t end = other;
    if (other == value) {
      end = pv_least(pv_next_gap(space, x, value), pv_next_gap(space, y, value));
      common += end - value;
    }
    value = other == INT64_MAX ? other : pv_next_value(space, x, end - 1);
  }
  return common;
}

static int unify_integers(pv_space *space, pv_var x, pv_var y, bool only_ask) {
  int64_t sizes[] = {pv_size(space, x), pv_size(space, y)};
  int64_t common = count_common(space, x, y);
  if (common == 0 || (!only_ask && !pv_unify(space, x, y, PV_UNEXPLAINED)))
    return PV_CLASHES;
  return (common < sizes[0] ? PV_NARROWS_LEFT : 0) | (common < sizes[1] ? PV_NARROWS_RIGHT : 0) |
         (!only_ask || pv_same(space, x, y) ? PV_IDENTICAL : 0);
}

static int compare(pv_space *space, pv_var x, pv_var y, bool only_ask) {
  const pv_system *system = pv_system_of(space, x);
  if (system != pv_system_of(space, y))
    return PV_CLASHES;
  if (x.index == y.index && x.offset == y.offset)
    return PV_IDENTICAL;
  return system ? system->unify_variable(space, x, y, only_ask) : unify_integers(space, x, y, only_ask);
}

static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  pv_literal truth = pv_is_true(self->parameters[2]);
  int outcome = compare(space, self->parameters[0], self->parameters[1], !pv_holds(space, truth));
  if (!(outcome & (PV_CLASHES | PV_IDENTICAL)))
    return PV_SLEEP;
  return pv_tell(space, outcome & PV_CLASHES ? pv_not(truth) : truth, PV_UNEXPLAINED) ? PV_ENTAILED : PV_FAILED;
}

static const pv_kind unification_kind = {
    .name = "unification", .propagate = propagate, .events = PV_ON_DOMAIN | PV_ON_UNIFIED, .cost = PV_COST_LINEAR};

static void keep_unified(pv_space *space, pv_var x, pv_var y, pv_literal truth) {
  pv_post(space, &unification_kind, (pv_var[]){x, y, pv_witness(truth)}, 3, 0, 0);
}

int pv_unify_open(pv_space *space, pv_var x, pv_var y, bool only_ask) {
  int outcome = compare(space, x, y, only_ask);
  if (!only_ask && outcome & PV_CLASHES)
    pv_fail(space, PV_UNEXPLAINED);
  else if (!only_ask && !(outcome & PV_IDENTICAL))
    keep_unified(space, x, y, PV_TRUE);
  return outcome;
}

/* Inside search, only the propagator has both variables among its parameters, and so in its reasons. */
void pv_post_unification(pv_space *space, pv_var x, pv_var y, pv_literal truth) {
  if (pv_holds(space, truth) && !pv_explaining(space))
    pv_unify_open(space, x, y, false);
  else
    keep_unified(space, x, y, truth);
}

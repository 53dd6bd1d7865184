/* If a condition holds, a sum of many or huge terms is at most, or equal to, a constant. As strong as a short sum, but
 * in 128 bits, and a run costs only as much as has changed.
 *
 * The sums of the bounds are kept up to date from the list of changes. To find the terms that must be narrowed, a tree
 * over them holds a limit on how far any term below each node can move the sum. Domains only shrink, so a limit stays
 * true until search backtracks, and is renewed only when it sends a run into its subtree. */
#include "engine/propagators/linear/sum.h"

enum { BRANCHING = 16 };

typedef struct seen {
  int64_t min, max;
} seen;

typedef struct totals {
  pv_int128 up, down; /* how far the sum may rise from its least value, and fall from its greatest */
  int32_t open;
} totals;

/* The tree is laid out as a heap: its inner nodes, then the terms. */
typedef struct layout {
  const int64_t *coefficients;
  seen *bounds;
  pv_int128 *limits;
  int32_t count, inner;
} layout;

static int32_t inner_nodes(int32_t count) {
  return count / (BRANCHING - 1) + 1;
}

static layout layout_of(const pv_propagator *self) {
  pv_sum_data *data = self->data;
  int32_t count = self->count - 1;
  seen *bounds = (seen *)(data->coefficients + count);
  return (layout){data->coefficients, bounds, (pv_int128 *)(bounds + count), count, inner_nodes(count)};
}

static void catch_up(pv_space *space, const pv_propagator *self, const layout *sum) {
  totals *total = self->state;
  int32_t count = 0;
  const int32_t *changed = pv_changed(self, &count);
  for (int32_t k = 0; k < count; k++) {
    int32_t i = changed[k];
    if (i == sum->count)
      continue;
    seen *old = &sum->bounds[i];
    seen now = {pv_min(space, self->parameters[i]), pv_max(space, self->parameters[i])};
    total->up -= (pv_int128)sum->coefficients[i] * (now.min - old->min);
    total->down -= (pv_int128)sum->coefficients[i] * (old->max - now.max);
    total->open -= old->min < old->max && now.min == now.max;
    pv_save(space, old, sizeof *old);
    *old = now;
  }
}

typedef struct sweep {
  pv_space *space;
  const pv_propagator *self;
  layout sum;
  pv_int128 up, down, allowed;
  bool narrowed, failed;
} sweep;

/* Narrows a term, and returns how far it can still move the sum. */
static pv_int128 trim_term(sweep *run, int32_t i) {
  int64_t coefficient = run->sum.coefficients[i];
  seen bounds = run->sum.bounds[i];
  pv_var x = run->self->parameters[i];
  pv_int128 span = (pv_int128)coefficient * (bounds.max - bounds.min);
  if (span <= run->allowed || run->failed)
    return span;
  run->narrowed = true;
  if (span > run->up)
    run->failed =
        !pv_set_max(run->space, x, bounds.min + (int64_t)pv_divide_down(run->up, coefficient), pv_sum_reason(i, false));
  if (span > run->down && !run->failed)
    run->failed = !pv_set_min(run->space, x, bounds.max - (int64_t)pv_divide_down(run->down, coefficient),
                              pv_sum_reason(i, true));
  return (pv_int128)coefficient * pv_span(run->space, x);
}

/* Likewise for all the terms below a node. */
static pv_int128 trim_below(sweep *run, int64_t node) {
  if (node >= run->sum.inner)
    return trim_term(run, (int32_t)(node - run->sum.inner));
  pv_int128 *limit = &run->sum.limits[node];
  if (*limit <= run->allowed)
    return *limit;
  pv_int128 widest = 0;
  int64_t last = pv_least(BRANCHING * (node + 1), (int64_t)run->sum.inner + run->sum.count - 1);
  for (int64_t child = BRANCHING * node + 1; child <= last; child++)
    widest = pv_most128(widest, trim_below(run, child));
  pv_save(run->space, limit, sizeof *limit);
  return *limit = widest;
}

static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  pv_sum_data *data = self->data;
  const totals *total = self->state;
  bool equal = data->comparison == PV_EQUAL;
  if (pv_is_refuted(space, pv_sum_condition(self)))
    return PV_ENTAILED;
  sweep run = {.space = space, .self = self, .sum = layout_of(self)};
  catch_up(space, self, &run.sum);
  if (total->up < 0 || (equal && total->down < 0))
    return pv_refute_sum(space, self, total->up >= 0);
  if (equal ? total->open == 0 : total->down <= 0)
    return PV_ENTAILED;
  if ((pv_was_unified(self) || (pv_at_root(space) && pv_sum_has_shrunk(self, total->open))) &&
      pv_replace_sum(space, self))
    return PV_ENTAILED;
  if (!pv_holds(space, pv_sum_condition(self)))
    return PV_SLEEP;
  run.up = total->up;
  run.down = equal ? total->down : total->up + total->down;
  run.allowed = pv_least128(run.up, run.down);
  trim_below(&run, 0);
  if (run.failed)
    return PV_FAILED;
  return run.narrowed && data->wide && pv_may_creep(space, &data->runs) ? pv_hasten_sum(space, self) : PV_SLEEP;
}

static const pv_kind long_kind = {.name = "long_sum",
                                  .propagate = propagate,
                                  .explain = pv_explain_sum,
                                  .events = PV_ON_BOUNDS | PV_ON_UNIFIED,
                                  .cost = PV_COST_LINEAR,
                                  .tracks_changes = true};

void pv_post_long_sum(pv_space *space, const pv_sum *sum) {
  size_t extra = (size_t)sum->count * sizeof(seen) + (size_t)inner_nodes(sum->count) * sizeof(pv_int128);
  pv_propagator *self = pv_post_sum_kind(space, &long_kind, sum, extra, sizeof(totals));
  layout made = layout_of(self);
  totals total = {sum->constant, -sum->constant, 0};
  for (int32_t i = 0; i < made.count; i++) {
    seen bounds = made.bounds[i] = (seen){pv_min(space, self->parameters[i]), pv_max(space, self->parameters[i])};
    total.up -= (pv_int128)made.coefficients[i] * bounds.min;
    total.down += (pv_int128)made.coefficients[i] * bounds.max;
    total.open += bounds.min < bounds.max;
  }
  for (int32_t node = 0; node < made.inner; node++)
    made.limits[node] = total.up + total.down;
  *(totals *)self->state = total;
}

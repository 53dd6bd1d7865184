/* lex_le and lex_lt, domain consistent in linear time (Frisch, Hnich, Kiziltan, Miguel and Walsh, 2002).
 *
 * At the first pair that is not known to be equal, x <= y; and x < y if the pairs after it can only come out wrong.
 * The parameters are the pairs: x, y, x, y and so on. */
#include "engine/propagators/globals.h"
#include "engine/support/integers.h"

/* Over more values than this the order is also posted as a difference, so that the kernel finds cycles through it. */
enum { WIDE = 1024 };

typedef struct progress {
  int32_t first;  /* the pairs before it are equal */
  int32_t posted; /* 1 once that pair's x <= y is posted, and 2 once its x < y is */
} progress;

typedef enum { MAX_OF_X, MIN_OF_Y, ORDER } conclusion;

/* `wrong` is the later pair with x > y that makes it strict; or the number of pairs, if a tie does; or 0. */
static pv_reason later(int32_t first, int32_t wrong, conclusion what) {
  return pv_later((int64_t)first << 32 | (int64_t)wrong << 2 | what);
}

static void because_not_less(pv_space *space, const pv_var *pair, int64_t gap) {
  int64_t max = pv_max_then(space, pair[1]);
  if (pv_min_then(space, pair[0]) >= max + gap) {
    pv_because(space, pv_at_least(pair[0], max + gap));
    pv_because(space, pv_at_most(pair[1], max));
  } else {
    pv_because_unified(space, pair[0]);
    pv_because_unified(space, pair[1]);
  }
}

static void explain(pv_space *space, const pv_propagator *self, int64_t note, pv_literal needed) {
  int32_t first = (int32_t)(note >> 32);
  int32_t wrong = (int32_t)((note & UINT32_MAX) >> 2);
  for (int32_t i = 0; i <= pv_most(first, wrong) && 2 * i < self->count; i++)
    if (i != first)
      because_not_less(space, self->parameters + 2 * i, wrong > 0 && i == wrong);
  const pv_var *pair = self->parameters + 2 * first;
  if ((note & 3) == MAX_OF_X)
    pv_because(space, pv_at_most(pair[1], needed.bound + pair[0].offset + (wrong > 0)));
  else if ((note & 3) == MIN_OF_Y)
    pv_because(space, pv_at_least(pair[0], pair[1].offset - needed.bound - (wrong > 0)));
}

static int32_t find_wrong(const pv_space *space, const pv_propagator *self, int32_t from, bool strict) {
  for (int32_t i = from; 2 * i < self->count; i++) {
    const pv_var *pair = self->parameters + 2 * i;
    int64_t lead = pv_min(space, pair[0]) - pv_max(space, pair[1]);
    if (lead > 0)
      return i;
    if (lead < 0 && !pv_same(space, pair[0], pair[1]))
      return 0;
  }
  return strict ? self->count / 2 : 0;
}

static bool order_pair(pv_space *space, const pv_var *pair, progress *at, int32_t wrong) {
  int gap = wrong > 0;
  pv_var x = pv_shift(pair[0], gap);
  pv_var y = pair[1];
  if (!pv_set_max(space, x, pv_max(space, y), later(at->first, wrong, MAX_OF_X)) ||
      !pv_set_min(space, y, pv_min(space, x), later(at->first, wrong, MIN_OF_Y)))
    return false;
  if (at->posted <= gap && pv_max(space, x) - pv_min(space, y) > WIDE) {
    at->posted = gap + 1;
    pv_post_because(space, later(at->first, wrong, ORDER));
    pv_post_difference(space, x, y, PV_TRUE);
  }
  return true;
}

/* The data says whether a tie in all pairs is wrong. */
static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  bool strict = *(const bool *)self->data;
  progress *at = self->state;
  for (; 2 * at->first < self->count; *at = (progress){at->first + 1, 0}) {
    const pv_var *pair = self->parameters + 2 * at->first;
    if (pv_same(space, pair[0], pair[1]))
      continue;
    /* Looking ahead only at a pair that stays open keeps a run linear. */
    bool tied = pv_min(space, pair[0]) >= pv_max(space, pair[1]);
    int32_t wrong = tied ? 0 : find_wrong(space, self, at->first + 1, strict);
    if (!order_pair(space, pair, at, wrong))
      return PV_FAILED;
    if (pv_same(space, pair[0], pair[1]))
      continue;
    bool tie_will_do = !strict && 2 * at->first + 2 == self->count;
    return pv_max(space, pair[0]) < pv_min(space, pair[1]) + tie_will_do ? PV_ENTAILED : PV_SLEEP;
  }
  return !strict || pv_fail(space, later(at->first, 0, ORDER)) ? PV_ENTAILED : PV_FAILED;
}

static const pv_kind lexicographic = {.name = "lex",
                                      .propagate = propagate,
                                      .explain = explain,
                                      .events = PV_ON_BOUNDS | PV_ON_UNIFIED,
                                      .cost = PV_COST_LINEAR};

static void post(pv_space *space, const pv_argument *arguments, bool strict) {
  int32_t count = 2 * (int32_t)pv_least(arguments[0].count, arguments[1].count);
  pv_var *pairs = pv_scratch(space, (size_t)count + 1, sizeof *pairs);
  for (int32_t i = 0; i < count; i++)
    pairs[i] = arguments[i % 2].variables[i / 2];
  *(bool *)pv_post(space, &lexicographic, pairs, count, sizeof(bool), sizeof(progress))->data = strict;
}

void pv_post_lex_le(pv_space *space, const pv_argument *arguments, pv_consistency consistency) {
  (void)consistency;
  post(space, arguments, arguments[0].count > arguments[1].count);
}

void pv_post_lex_lt(pv_space *space, const pv_argument *arguments, pv_consistency consistency) {
  (void)consistency;
  post(space, arguments, arguments[0].count >= arguments[1].count);
}

/* n = |a ∩ b|, with no set in between. The two sets cut their N values into four regions, whose sizes are n, |a| - n,
 * |b| - n and N - |a| - |b| + n. Each size lies between the number of values that must be in that region and the number
 * that may, which narrows both sizes and cells. Each cell that changes costs constant time.
 *
 * The parameters are n, |a|, |b|, and then the two cells of each value that could be in both when it was posted. */
#include "engine/systems/sets/sets.h"

enum { SIZES = 3, REGIONS = 4, BOTH = 3, NO_TARGET = SIZES };

typedef struct overlap {
  int32_t total;
  uint8_t regions[]; /* for each pair, a bit for each region that it may be in: 2 * (in a) + (in b) */
} overlap;

/* A rule says that the size of a region is at least `bound[2 * region]`, or its negation at least the next. */
typedef struct tally {
  int32_t bound[2 * REGIONS];
  uint32_t swept; /* the rules that have no slack left, and have been applied to every pair */
} tally;

static inline unsigned regions_of(const pv_space *space, pv_var left, pv_var right) {
  return ((pv_min(space, left) ? 0 : 0x3U) | (pv_max(space, left) ? 0xCU : 0)) &
         ((pv_min(space, right) ? 0 : 0x5U) | (pv_max(space, right) ? 0xAU : 0));
}

static inline void narrow_regions(tally *counts, unsigned before, unsigned after) {
  for (unsigned lost = before & ~after; lost; lost &= lost - 1)
    counts->bound[2 * (size_t)__builtin_ctz(lost) + 1]++;
  if (!(after & (after - 1)))
    counts->bound[2 * (size_t)__builtin_ctz(after)]++;
}

static const pv_var *pair_at(const pv_propagator *self, int32_t pair) {
  return &self->parameters[SIZES + 2 * (size_t)pair];
}

/* What a rule adds up, in the order of the parameters. */
static inline void terms_of(const pv_propagator *self, int rule, pv_var *terms) {
  const pv_var *sizes = self->parameters;
  int region = rule / 2;
  terms[0] = region == 0 || region == BOTH ? sizes[0] : pv_negate(sizes[0]);
  terms[1] = region == 2 ? sizes[1] : pv_constant(0);
  terms[2] = region == 1 ? sizes[2] : pv_constant(0);
  if (region == 0) {
    terms[1] = pv_shift(pv_negate(sizes[1]), ((const overlap *)self->data)->total);
    terms[2] = pv_negate(sizes[2]);
  }
  for (int i = 0; rule & 1 && i < SIZES; i++)
    terms[i] = pv_negate(terms[i]);
}

/* The target is a term, none, or after those a pair. */
static pv_reason reason_for(int rule, int64_t target) {
  return pv_later(target * 2 * REGIONS + rule);
}

/* Without slack, no further value may enter the region, or else none may leave it. */
static bool apply_to_pair(pv_space *space, const pv_propagator *self, int rule, int32_t pair) {
  unsigned regions = ((const overlap *)self->data)->regions[pair];
  if (!(regions >> rule / 2 & 1) || regions == 1U << rule / 2)
    return true;
  pv_literal left = pv_sets_is(pair_at(self, pair)[0], rule & 4);
  pv_literal right = pv_sets_is(pair_at(self, pair)[1], rule & 2);
  pv_reason reason = reason_for(rule, NO_TARGET + 1 + (int64_t)pair);
  if (rule & 1)
    return pv_tell(space, left, reason) && pv_tell(space, right, reason);
  if (pv_holds(space, left) == pv_holds(space, right))
    return true;
  return pv_tell(space, pv_not(pv_holds(space, left) ? right : left), reason);
}

static bool apply(pv_space *space, pv_propagator *self, int rule) {
  tally *counts = self->state;
  pv_var terms[SIZES];
  terms_of(self, rule, terms);
  int64_t most[] = {pv_max(space, terms[0]), pv_max(space, terms[1]), pv_max(space, terms[2])};
  int64_t slack = most[0] + most[1] + most[2] - counts->bound[rule];
  if (slack < 0)
    return pv_fail(space, reason_for(rule, NO_TARGET));
  for (int i = 0; i < SIZES; i++)
    if (!pv_set_min(space, terms[i], most[i] - slack, reason_for(rule, i)))
      return false;
  if (slack > 0 || counts->swept >> rule & 1)
    return true;
  counts->swept |= 1U << rule;
  for (int32_t pair = 0; pair < (self->count - SIZES) / 2; pair++)
    if (!apply_to_pair(space, self, rule, pair))
      return false;
  return true;
}

/* A shortcut for `apply`: whether a region's rules may narrow, given the range of its size and its widest term. */
static inline bool is_pressed(const tally *counts, size_t region, int64_t least, int64_t most, int64_t width) {
  int64_t slack[] = {most - counts->bound[2 * region], -least - counts->bound[2 * region + 1]};
  uint32_t unswept = ~counts->swept >> 2 * region;
  return width ? slack[0] < width || slack[1] < width : slack[0] < (unswept & 1) || slack[1] < (unswept >> 1 & 1);
}

/* A bit for each such region. */
static inline unsigned pressed_regions(const pv_space *space, const pv_propagator *self) {
  const tally *counts = self->state;
  const pv_var *sizes = self->parameters;
  int64_t low[] = {pv_min(space, sizes[0]), pv_min(space, sizes[1]), pv_min(space, sizes[2])};
  int64_t high[] = {pv_max(space, sizes[0]), pv_max(space, sizes[1]), pv_max(space, sizes[2])};
  int64_t own = high[0] - low[0];
  int64_t left = high[1] - low[1] > own ? high[1] - low[1] : own;
  int64_t right = high[2] - low[2] > own ? high[2] - low[2] : own;
  int64_t total = ((const overlap *)self->data)->total;
  return (unsigned)is_pressed(counts, 0, total - high[1] - high[2] + low[0], total - low[1] - low[2] + high[0],
                              left > right ? left : right) |
         (unsigned)is_pressed(counts, 1, low[2] - high[0], high[2] - low[0], right) << 1 |
         (unsigned)is_pressed(counts, 2, low[1] - high[0], high[1] - low[0], left) << 2 |
         (unsigned)is_pressed(counts, BOTH, low[0], high[0], own) << BOTH;
}

static bool is_settled(const tally *counts) {
  return counts->bound[2 * (size_t)BOTH] == -counts->bound[2 * (size_t)BOTH + 1];
}

static pv_outcome notice(pv_space *space, pv_propagator *self, int32_t parameter, int event) {
  (void)event;
  if (parameter < SIZES)
    return PV_RUNNABLE;
  tally *counts = self->state;
  int32_t pair = (parameter - SIZES) / 2;
  uint8_t *known = &((overlap *)self->data)->regions[pair];
  unsigned regions = regions_of(space, pair_at(self, pair)[0], pair_at(self, pair)[1]);
  if (regions == *known)
    return PV_SLEEP;
  narrow_regions(counts, *known, regions);
  pv_save(space, known, 1);
  *known = (uint8_t)regions;
  for (uint32_t rules = regions & (regions - 1) ? counts->swept : 0; rules; rules &= rules - 1)
    if (!apply_to_pair(space, self, __builtin_ctz(rules), pair))
      return PV_FAILED;
  return is_settled(counts) || pressed_regions(space, self) ? PV_RUNNABLE : PV_SLEEP;
}

static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  unsigned pressed = pressed_regions(space, self);
  for (int region = BOTH; region >= 0; region--)
    if (pressed >> region & 1 && !(apply(space, self, 2 * region) && apply(space, self, 2 * region + 1)))
      return PV_FAILED;
  return is_settled(self->state) ? PV_ENTAILED : PV_SLEEP;
}

static void explain(pv_space *space, const pv_propagator *self, int64_t note, pv_literal needed) {
  (void)needed;
  int rule = (int)(note % (2L * REGIONS));
  int64_t target = note / (2L * REGIONS);
  pv_var terms[SIZES];
  terms_of(self, rule, terms);
  for (int i = 0; i < SIZES; i++)
    if (i != target)
      pv_because_max(space, terms[i]);
  for (int32_t pair = 0; pair < (self->count - SIZES) / 2; pair++) {
    pv_literal left = pv_sets_is(pair_at(self, pair)[0], rule & 4);
    pv_literal right = pv_sets_is(pair_at(self, pair)[1], rule & 2);
    if (pair == target - NO_TARGET - 1) {
      if (!(rule & 1))
        pv_because(space, pv_held_then(space, left) ? left : right);
    } else if (rule & 1) {
      if (pv_held_then(space, pv_not(left)) || pv_held_then(space, pv_not(right)))
        pv_because(space, pv_not(pv_held_then(space, pv_not(left)) ? left : right));
    } else if (pv_held_then(space, left) && pv_held_then(space, right)) {
      pv_because(space, left);
      pv_because(space, right);
    }
  }
}

static const pv_kind overlap_kind = {.name = "set overlap",
                                     .propagate = propagate,
                                     .events = PV_ON_BOUNDS,
                                     .cost = PV_COST_LINEAR,
                                     .notice = notice,
                                     .explain = explain};

pv_var pv_sets_overlap(pv_space *space, pv_set a, pv_set b, pv_overlap asked, int32_t *total) {
  const pv_cell_pair *pairs = pv_sets_pair_up(space, a, b, total);
  pv_var *parameters = pv_scratch(space, SIZES + 2 * (size_t)*total, sizeof *parameters);
  tally counts = {{0, -*total, 0, -*total, 0, -*total, 0, -*total}, 0};
  int32_t count = SIZES;
  for (int32_t i = 0; i < *total; i++) {
    pv_var left = asked.outside_left ? pv_sets_flip(pairs[i].left) : pairs[i].left;
    pv_var right = asked.outside_right ? pv_sets_flip(pairs[i].right) : pairs[i].right;
    unsigned regions = regions_of(space, left, right);
    if (regions == 0xF && pv_same(space, left, pv_sets_flip(right)))
      regions = 0x6;
    narrow_regions(&counts, 0xF, regions);
    if (regions >> BOTH & 1) {
      parameters[count++] = left;
      parameters[count++] = right;
    }
  }
  const int32_t *both = &counts.bound[2 * (size_t)BOTH];
  if (both[0] == -both[1] && (!asked.is_empty || both[0] == 0))
    return pv_constant(both[0]);
  parameters[0] = asked.is_empty ? pv_constant(0) : pv_new_int(space, both[0], -both[1]);
  parameters[1] = asked.outside_left ? pv_shift(pv_negate(a.size), *total) : a.size;
  parameters[2] = asked.outside_right ? pv_shift(pv_negate(b.size), *total) : b.size;
  int32_t listed = (count - SIZES) / 2;
  pv_propagator *self =
      pv_post(space, &overlap_kind, parameters, count, sizeof(overlap) + (size_t)listed, sizeof counts);
  overlap *data = self->data;
  data->total = *total;
  for (int32_t pair = 0; pair < listed; pair++)
    data->regions[pair] = (uint8_t)regions_of(space, pair_at(self, pair)[0], pair_at(self, pair)[1]);
  *(tally *)self->state = counts;
  return parameters[0];
}

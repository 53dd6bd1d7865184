/* The last parameter is the number of distinct values among the others. It is at least the number of ranges that do not
 * overlap (Beldiceanu, "Pruning for the minimum constraint family and for the number of distinct values constraint
 * family", 2001), and at most the values taken plus the open variables that could take another. At either extreme the
 * open variables are narrowed. A run takes O(n log n) steps, and O(n * n) to narrow. */
#include "engine/propagators/arithmetic.h"
#include "engine/propagators/exact.h"

#include <stdlib.h>

typedef struct item {
  int64_t min, max;
  pv_var variable;
} item;

typedef struct survey {
  item *items; /* by their maxima */
  int32_t count;
  int64_t *taken; /* the values of those that are fixed, ascending */
  int32_t taken_count;
} survey;

static int by_max(const void *left, const void *right) {
  const item *a = left;
  const item *b = right;
  return (a->max > b->max) - (a->max < b->max);
}

static survey take_survey(pv_space *space, const pv_propagator *self) {
  survey all = {.count = self->count - 1};
  all.items = pv_scratch(space, (size_t)all.count, sizeof *all.items);
  all.taken = pv_scratch(space, (size_t)all.count, sizeof *all.taken);
  for (int32_t i = 0; i < all.count; i++)
    all.items[i] = (item){pv_min(space, self->parameters[i]), pv_max(space, self->parameters[i]), self->parameters[i]};
  qsort(all.items, (size_t)all.count, sizeof *all.items, by_max);
  for (int32_t i = 0; i < all.count; i++) {
    const item *next = &all.items[i];
    if (next->min == next->max && (all.taken_count == 0 || all.taken[all.taken_count - 1] != next->min))
      all.taken[all.taken_count++] = next->min;
  }
  return all;
}

/* How many ranges lie apart. With a space, it states why. */
static int32_t count_apart(pv_space *stating, const survey *all) {
  const item *last = all->items;
  int32_t apart = 1;
  for (const item *next = last + 1; next < all->items + all->count; next++) {
    if (next->min <= last->max)
      continue;
    if (stating) {
      pv_because(stating, pv_at_most(last->variable, last->max));
      pv_because(stating, pv_at_least(next->variable, last->max + 1));
    }
    last = next;
    apart++;
  }
  return apart;
}

static int ascending(const void *left, const void *right) {
  return (*(const int64_t *)left > *(const int64_t *)right) - (*(const int64_t *)left < *(const int64_t *)right);
}

static bool could_be_new(const pv_space *space, const survey *all, pv_var x) {
  if (pv_size(space, x) > all->taken_count)
    return true;
  PV_EACH_VALUE (space, x, value)
    if (!bsearch(&value, all->taken, (size_t)all->taken_count, sizeof value, ascending))
      return true;
  return false;
}

static bool keep_to_taken(pv_space *space, const survey *all, pv_var distinct) {
  for (int32_t i = 0, stated = 0; i < all->count && stated < all->taken_count; i++) {
    if (all->items[i].min == all->taken[stated] && all->items[i].max == all->taken[stated]) {
      pv_because_fixed(space, all->items[i].variable);
      stated++;
    }
  }
  pv_because_max(space, distinct);
  pv_reason reason = pv_stated(space);
  for (int32_t i = 0; i < all->count; i++)
    if (!pv_is_fixed(space, all->items[i].variable) &&
        !pv_restrict(space, all->items[i].variable, all->taken, all->taken_count, reason))
      return false;
  return true;
}

static bool avoid_taken(pv_space *space, const survey *all, const pv_var *variables, int32_t count) {
  for (int32_t i = 0; i < count; i++)
    for (int32_t k = 0; k < all->taken_count; k++)
      if (!pv_remove(space, variables[i], all->taken[k], PV_UNEXPLAINED))
        return false;
  return true;
}

static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  pv_var distinct = self->parameters[self->count - 1];
  survey all = take_survey(space, self);
  pv_var *fresh = pv_scratch(space, (size_t)all.count, sizeof *fresh);
  int32_t fresh_count = 0;
  int64_t least = INT64_MAX;
  for (int32_t i = 0; i < all.count; i++) {
    least = pv_least(least, all.items[i].min);
    if (all.items[i].min < all.items[i].max && could_be_new(space, &all, all.items[i].variable))
      fresh[fresh_count++] = all.items[i].variable;
  }
  int32_t most = all.taken_count + fresh_count;
  if (count_apart(NULL, &all) > pv_min(space, distinct)) {
    int32_t apart = count_apart(space, &all);
    if (!pv_set_min(space, distinct, apart, pv_stated(space)))
      return PV_FAILED;
  }
  pv_int128 width = (pv_int128)all.items[all.count - 1].max - least + 1;
  if (!pv_set_max(space, distinct, (int64_t)pv_least128(most, width), PV_UNEXPLAINED))
    return PV_FAILED;
  if (fresh_count == 0)
    return PV_ENTAILED;
  if (pv_max(space, distinct) == all.taken_count)
    return keep_to_taken(space, &all, distinct) ? PV_SLEEP : PV_FAILED;
  return pv_min(space, distinct) < most || avoid_taken(space, &all, fresh, fresh_count) ? PV_SLEEP : PV_FAILED;
}

static const pv_kind nvalue_kind = {.name = "nvalue", .propagate = propagate, .cost = PV_COST_QUADRATIC};

void pv_post_nvalue(pv_space *space, const pv_var *variables, int32_t count, pv_var distinct) {
  if (count <= 1) {
    pv_fix(space, distinct, count, PV_UNEXPLAINED);
    return;
  }
  pv_var *parameters = pv_scratch(space, (size_t)count + 1, sizeof *parameters);
  for (int32_t i = 0; i < count; i++)
    parameters[i] = variables[i];
  parameters[count] = distinct;
  pv_post(space, &nvalue_kind, parameters, count + 1, 0, 0);
}

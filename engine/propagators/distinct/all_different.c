/* Posting all_different: which of its propagators a consistency and the domains call for. */
#include "engine/propagators/distinct/distinct.h"
#include "engine/propagators/globals.h"
#include "engine/support/integers.h"

enum {
  NARROW = 256,                /* values that a domain may span beyond the number of variables, and not be wide */
  MOST_BITS = 1 << 24,         /* in the bit sets of all its variables */
  MOST_LITERALS = 1 << 18,     /* likewise, where learning gives each bit a Boolean */
  MOST_COUNTED = 1024,         /* variables whose values are counted, in quadratic time */
  LARGEST_TAKEN_CLAUSES = 256, /* variables of a permutation that gets a clause for each value */
};

static int64_t widest_span(const pv_space *space, const pv_var *variables, int32_t count) {
  int64_t widest = 0;
  for (int32_t i = 0; i < count; i++)
    widest = pv_most(widest, pv_max(space, variables[i]) - pv_min(space, variables[i]) + 1);
  return widest;
}

/* Lists the values that any variable has, up to one more than there are variables. Returns how many it listed. */
static int32_t list_values(const pv_space *space, const pv_var *variables, int32_t count, int64_t *values) {
  int32_t listed = 0;
  for (int64_t last = -2 * PV_MAX_VALUE; listed <= count; values[listed++] = last) {
    int64_t next = INT64_MAX;
    for (int32_t i = 0; i < count && next > last + 1; i++)
      next = pv_least(next, pv_next_value(space, variables[i], last));
    if (next == INT64_MAX)
      break;
    last = next;
  }
  return listed;
}

/* Too few values fail. With just enough, each is taken, which gives learning far shorter proofs. */
static void count_values(pv_space *space, const pv_var *variables, int32_t count) {
  int64_t *values = pv_scratch(space, (size_t)count + 1, sizeof *values);
  int32_t listed = list_values(space, variables, count, values);
  if (listed < count)
    pv_fail(space, PV_UNEXPLAINED);
  if (listed != count || !pv_learns(space) || count > LARGEST_TAKEN_CLAUSES)
    return;
  pv_literal *takers = pv_scratch(space, (size_t)count, sizeof *takers);
  for (int32_t k = 0; k < count; k++) {
    for (int32_t i = 0; i < count; i++)
      takers[i] = pv_equals(space, variables[i], values[k]);
    pv_post_clause(space, takers, count);
  }
}

/* Posts the propagator of values. Returns the widest span of a domain. */
static int64_t post_values(pv_space *space, const pv_var *variables, int32_t count, bool except_0) {
  int64_t span = widest_span(space, variables, count);
  bool wide = span > (int64_t)count + NARROW;
  if (pv_learns(space) ? !wide && span <= MOST_LITERALS / count : span <= MOST_BITS / count)
    for (int32_t i = 0; i < count; i++)
      pv_expect_holes(space, variables[i]);
  pv_post_distinct_values(space, variables, count, except_0);
  return span;
}

void pv_post_all_different(pv_space *space, const pv_argument *arguments, pv_consistency consistency) {
  const pv_var *variables = arguments[0].variables;
  int32_t count = arguments[0].count;
  if (count < 2)
    return;
  /* Variables with far more values than they need tend to be quantities, whose bounds arithmetic moves. There Hall
   * intervals pay: a Golomb ruler of nine marks takes a quarter of the time. */
  bool loose = post_values(space, variables, count, false) > (int64_t)count + count / 2;
  if (count == 2)
    return;
  if (consistency == PV_CONSISTENCY_DOMAIN)
    pv_post_distinct_matching(space, variables, count, false);
  else if (consistency == PV_CONSISTENCY_BOUNDS || loose)
    pv_post_distinct_intervals(space, variables, count, false);
  else if (pv_at_root(space))
    pv_post_distinct_intervals(space, variables, count, true);
  if (pv_at_root(space) && count <= MOST_COUNTED)
    count_values(space, variables, count);
}

/* An exempt value inside an interval leaves no rule for bounds alone, so both consistencies get the matching. */
void pv_post_all_different_except_0(pv_space *space, const pv_argument *arguments, pv_consistency consistency) {
  if (arguments[0].count < 2)
    return;
  post_values(space, arguments[0].variables, arguments[0].count, true);
  if (consistency != PV_CONSISTENCY_DEFAULT)
    pv_post_distinct_matching(space, arguments[0].variables, arguments[0].count, true);
}

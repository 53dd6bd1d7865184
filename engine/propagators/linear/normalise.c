/* The normal form of a linear constraint (Müller and Würtz, 1997, section 6). */
#include "engine/propagators/linear/sum.h"

#include <stdlib.h>

enum { FEW_TERMS = 16 };

/* A term, and the view that stands for its variable. */
typedef struct member {
  pv_term term;
  pv_var same;
} member;

/* The largest coefficient leads its class, so that merging into it keeps the term's values small. */
static int by_class(const void *left, const void *right) {
  const member *a = left;
  const member *b = right;
  if (a->same.index >> 1 != b->same.index >> 1)
    return a->same.index - b->same.index;
  return (a->term.coefficient < b->term.coefficient) - (a->term.coefficient > b->term.coefficient);
}

static pv_term with_positive_coefficient(pv_term term) {
  return term.coefficient < 0 ? (pv_term){-term.coefficient, pv_negate(term.variable)} : term;
}

static int32_t gather_open(const pv_space *space, pv_sum *sum, member *members, bool present) {
  int32_t open = 0;
  for (int32_t i = 0; i < sum->count; i++) {
    pv_term term = with_positive_coefficient(sum->terms[i]);
    if (term.coefficient == 0 || (present ? pv_span(space, term.variable) : pv_given_span(space, term.variable)) == 0)
      sum->constant -= (pv_int128)term.coefficient * pv_min(space, term.variable);
    else
      members[open++] = (member){term, present ? pv_representative(space, term.variable) : term.variable};
  }
  return open;
}

/* Adds a member to the leader of its class, unless the numbers would grow too large. */
static bool merge(pv_sum *sum, member *leader, const member *next) {
  int sign = leader->same.index == next->same.index ? 1 : -1;
  pv_int128 coefficient = (pv_int128)leader->term.coefficient + sign * next->term.coefficient;
  pv_int128 shift = next->term.coefficient * (next->same.offset - (pv_int128)sign * leader->same.offset);
  if (leader->same.index >> 1 != next->same.index >> 1 || pv_magnitude(coefficient) > 4 * PV_MAX_VALUE ||
      pv_magnitude(shift) > (pv_int128)INT64_MAX * INT32_MAX)
    return false;
  leader->term.coefficient = (int64_t)coefficient;
  sum->constant -= shift;
  return true;
}

static bool divide(pv_sum *sum) {
  int64_t divisor = 0;
  for (int32_t i = 0; i < sum->count && divisor != 1; i++)
    divisor = pv_common_divisor(sum->terms[i].coefficient, divisor);
  if (divisor <= 1)
    return false;
  if (sum->comparison != PV_AT_MOST && pv_residue(sum->constant, divisor) != 0) {
    /* The two sides differ as surely as 0 and 1 do. */
    sum->count = 0;
    sum->constant = 1;
    return true;
  }
  for (int32_t i = 0; i < sum->count; i++)
    sum->terms[i].coefficient /= divisor;
  sum->constant = pv_divide_down(sum->constant, divisor);
  return true;
}

static pv_simplified normalise(pv_space *space, pv_sum *sum, bool present) {
  member few[FEW_TERMS];
  member *members = sum->count <= FEW_TERMS ? few : pv_scratch(space, (size_t)sum->count, sizeof *members);
  int32_t open = gather_open(space, sum, members, present);
  qsort(members, (size_t)open, sizeof *members, by_class);
  pv_simplified simplified = {0};
  sum->count = 0;
  for (int32_t i = 0; i < open;) {
    member leader = members[i++];
    for (; i < open && merge(sum, &leader, &members[i]); i++)
      simplified.merged = true;
    if (leader.term.coefficient != 0)
      sum->terms[sum->count++] = with_positive_coefficient(leader.term);
  }
  simplified.divided = divide(sum);
  return simplified;
}

pv_simplified pv_normalise_sum(pv_space *space, pv_sum *sum, bool present) {
  return normalise(space, sum, present || !pv_explaining(space));
}

void pv_normalise_views(pv_space *space, pv_sum *sum) {
  normalise(space, sum, false);
}

void pv_post_linear(pv_space *space, const pv_term *terms, int32_t count, pv_comparison comparison, int64_t constant,
                    pv_literal condition, pv_consistency consistency) {
  pv_term few[FEW_TERMS];
  pv_term *copy = count <= FEW_TERMS ? few : pv_scratch(space, (size_t)count, sizeof *copy);
  for (int32_t i = 0; i < count; i++)
    copy[i] = terms[i];
  pv_sum sum = {copy, count, comparison, constant, condition, consistency};
  pv_normalise_sum(space, &sum, false);
  pv_post_sum(space, sum);
}

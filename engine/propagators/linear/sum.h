/* Linear constraints between posting and propagation. */
#ifndef PV_PROPAGATORS_LINEAR_SUM_H
#define PV_PROPAGATORS_LINEAR_SUM_H

#include "engine/propagators/exact.h"

/* If the condition holds, the sum of the terms compares so with the constant. */
typedef struct pv_sum {
  pv_term *terms;
  int32_t count;
  pv_comparison comparison;
  pv_int128 constant;
  pv_literal condition;
  pv_consistency consistency;
} pv_sum;

typedef struct pv_simplified {
  bool merged, divided;
} pv_simplified;

/* Folds fixed variables, merges repeated ones, and leaves coefficients that are positive and have no common factor.
 * With `present` it uses all that the store knows, for which the caller answers; otherwise what needs no reason. */
pv_simplified pv_normalise_sum(pv_space *space, pv_sum *sum, bool present);
/* The same by what needs no reason, except that it never merges variables for being unified. */
void pv_normalise_views(pv_space *space, pv_sum *sum);
/* Posts a normalised sum in the cheapest form that it has. It may change the terms. */
void pv_post_sum(pv_space *space, pv_sum sum);

/* How the data of every propagator of a sum begins. Its parameters are the variables, then the condition's witness. */
typedef struct pv_sum_data {
  pv_int128 constant;
  uint64_t runs; /* for pv_may_creep */
  pv_comparison comparison;
  pv_consistency consistency;
  bool wide; /* enough to creep */
  int64_t coefficients[];
} pv_sum_data;

/* `extra` bytes of data follow the coefficients. */
pv_propagator *pv_post_sum_kind(pv_space *space, const pv_kind *kind, const pv_sum *sum, size_t extra, size_t state);
/* These two are for PV_AT_MOST and PV_EQUAL. A short sum's values must stay within 62 bits. */
void pv_post_short_sum(pv_space *space, const pv_sum *sum);
void pv_post_long_sum(pv_space *space, const pv_sum *sum);
void pv_post_unequal_sum(pv_space *space, const pv_sum *sum);
/* Adds domain consistency to an equation. */
void pv_post_sum_supports(pv_space *space, const pv_sum *sum);
/* Posts an equation with domain consistency and returns true, if it has a form that makes that cheap. */
bool pv_post_sum_as_grid(pv_space *space, const pv_sum *sum);

static inline pv_literal pv_sum_condition(const pv_propagator *self) {
  return pv_is_true(self->parameters[self->count - 1]);
}

/* The reason for lowering a term's maximum or, if `mirrored`, raising its minimum. The position after the last term
 * stands for refuting the condition, because the sum is too large or, if `mirrored`, too small. */
static inline pv_reason pv_sum_reason(int32_t position, bool mirrored) {
  return pv_later(2 * (int64_t)position + mirrored);
}

static inline pv_outcome pv_refute_sum(pv_space *space, const pv_propagator *self, bool mirrored) {
  return pv_conclude(space, pv_not(pv_sum_condition(self)), pv_sum_reason(self->count - 1, mirrored));
}

void pv_explain_sum(pv_space *space, const pv_propagator *self, int64_t note, pv_literal needed);

/* Whether so few terms are open at the root that a new propagator pays. */
static inline bool pv_sum_has_shrunk(const pv_propagator *self, int32_t open) {
  return open < self->count - 1 && (open <= 2 || 2 * open < self->count);
}

/* Posts a simpler constraint that can replace the propagator and returns true, if there is one. */
bool pv_replace_sum(pv_space *space, const pv_propagator *self);
/* Posts what the sum or, if `mirrored`, its other half implies with the constraints that feed it, if that cuts deep. */
void pv_combine_sum(pv_space *space, const pv_propagator *self, bool mirrored);
/* For a sum that may be creeping: replaces it, or posts constraints that it implies. Returns its answer. */
pv_outcome pv_hasten_sum(pv_space *space, const pv_propagator *self);

#endif

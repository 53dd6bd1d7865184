/* Integer variables and literals: creating and reading them. Narrowing is in narrowing.h. */
#ifndef PROVISO_VARIABLES_H
#define PROVISO_VARIABLES_H

#include <proviso/space.h>

/* No variable's value is larger in magnitude, so a sum of up to seven values fits in 64 bits. */
#define PV_MAX_VALUE (INT64_C(1) << 60)

/* A variable of the store, or its negation, plus a constant. Negating and shifting cost nothing, so one propagator
 * serves for all such views. Views with the same `index` differ by a constant, and `index ^ 1` is the negation's. */
typedef struct pv_var {
  int32_t index;
  int64_t offset;
} pv_var;

/* The statement that a variable, or its negation, is at most `bound`. A Boolean is a variable from 0 to 1. */
typedef struct pv_literal {
  int32_t index;
  int64_t bound;
} pv_literal;

#define PV_TRUE ((pv_literal){0, 0})
#define PV_FALSE ((pv_literal){1, -1})

/* Variables made inside search last until it backtracks. An empty range fails the space. */
PV_API pv_var pv_new_int(pv_space *space, int64_t min, int64_t max);
PV_API pv_literal pv_new_bool(pv_space *space);

static inline pv_var pv_constant(int64_t value) {
  return (pv_var){0, value};
}

static inline pv_var pv_negate(pv_var x) {
  return (pv_var){x.index ^ 1, -x.offset};
}

static inline pv_var pv_shift(pv_var x, int64_t amount) {
  return (pv_var){x.index, x.offset + amount};
}

static inline pv_literal pv_at_most(pv_var x, int64_t value) {
  return (pv_literal){x.index, value - x.offset};
}

static inline pv_literal pv_at_least(pv_var x, int64_t value) {
  return (pv_literal){x.index ^ 1, x.offset - value};
}

static inline pv_literal pv_not(pv_literal literal) {
  return (pv_literal){literal.index ^ 1, -literal.bound - 1};
}

/* A view that is at least 1 exactly where the literal holds: the way to make a literal a propagator's parameter. */
static inline pv_var pv_witness(pv_literal literal) {
  return (pv_var){literal.index ^ 1, literal.bound + 1};
}

/* The inverse of pv_witness and of pv_as_int: that `x` is at least 1. */
static inline pv_literal pv_is_true(pv_var x) {
  return pv_at_least(x, 1);
}

/* A variable that is 1 where the literal holds and 0 elsewhere. It makes one unless the literal is a Boolean's. */
PV_API pv_var pv_as_int(pv_space *space, pv_literal literal);
/* A literal that holds exactly where `x` is `value`. It may make one. */
PV_API pv_literal pv_equals(pv_space *space, pv_var x, int64_t value);

static inline int64_t pv_max(const pv_space *space, pv_var x) {
  return ((const pv_space_head *)space)->bounds[x.index] + x.offset;
}

static inline int64_t pv_min(const pv_space *space, pv_var x) {
  return -pv_max(space, pv_negate(x));
}

static inline bool pv_is_fixed(const pv_space *space, pv_var x) {
  return pv_min(space, x) == pv_max(space, x);
}

static inline bool pv_holds(const pv_space *space, pv_literal literal) {
  return ((const pv_space_head *)space)->bounds[literal.index] <= literal.bound;
}

static inline bool pv_is_refuted(const pv_space *space, pv_literal literal) {
  return pv_holds(space, pv_not(literal));
}

PV_API bool pv_contains(const pv_space *space, pv_var x, int64_t value);
/* How many values it has. */
PV_API int64_t pv_size(const pv_space *space, pv_var x);
/* Its least value above `value`, or INT64_MAX. */
PV_API int64_t pv_next_value(const pv_space *space, pv_var x, int64_t value);
/* The least integer above `value` that it lacks. With pv_next_value, this walks a wide domain range by range. */
PV_API int64_t pv_next_gap(const pv_space *space, pv_var x, int64_t value);

/* Loops over the values of `x`, upwards. The body may remove values. */
#define PV_EACH_VALUE(space, x, value)                                                                                 \
  for (int64_t value = pv_min(space, x); (value) != INT64_MAX; (value) = pv_next_value(space, x, value))

/* Says that values will be removed from the middle of `x`. Any variable allows that; a small one then does it faster,
 * and search learns better clauses about it. Subscribing to PV_ON_DOMAIN says so too. */
PV_API void pv_expect_holes(pv_space *space, pv_var x);

/* Whether the store knows that x = y: they are the same view, were unified, or have one and the same value. */
PV_API bool pv_same(const pv_space *space, pv_var x, pv_var y);
/* The view that stands for `x` and for all that were unified with it. */
PV_API pv_var pv_representative(const pv_space *space, pv_var x);
/* For each variable, the position of the first that was unified with it or is the same view; -1 if it is fixed. */
PV_API void pv_find_same(pv_space *space, const pv_var *variables, int32_t count, int32_t *positions);

#endif

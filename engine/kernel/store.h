/* The variables of a space. Variable v has two sides, indexes 2v for itself and 2v + 1 for its negation, and the store
 * keeps an upper bound for each. Variable 0 is the constant 0. */
#ifndef PV_KERNEL_STORE_H
#define PV_KERNEL_STORE_H

#include "engine/support/pool.h"
#include "engine/support/table.h"

#include <proviso/narrowing.h>

enum {
  PV_TRAIT_BITS = 1,          /* its values are a bit set */
  PV_TRAIT_HOLES = 2,         /* it has, or had, a list of missing ranges */
  PV_TRAIT_LITERALS = 4,      /* each value in its bit set has a Boolean */
  PV_TRAIT_VALUE_LITERAL = 8, /* it is one of those Booleans */
  PV_TRAIT_BOOLEAN = 16,      /* it was made with the values 0 and 1 */
  PV_TRAIT_MARKED = 32,       /* set and cleared again within one search for a repeat */
  PV_TRAIT_PROJECTED = 64,    /* search tells solutions apart by it */
  PV_TRAIT_HANDLE = 128,      /* times 1 + its place among the open variables */
  PV_TRAITS_SPARSE = PV_TRAIT_BITS | PV_TRAIT_HOLES
};

/* All that must react when a side's bound falls. */
typedef struct pv_side {
  pv_list watches;     /* of clauses. If its capacity is negative, its start is the place of the side's bands instead */
  pv_list edges;       /* that leave it */
  pv_list switches;    /* edges for which it is the condition */
  pv_list subscribers; /* to this bound */
  pv_list others;      /* on the variable's own side, subscribers to its being fixed; on the other, to its holes */
  int32_t traits;      /* the same on both sides */
} pv_side;

typedef struct pv_variable {
  int32_t level; /* of search at which it was made; it goes when search backtracks past that */
  int32_t alias; /* 1 + its place among the aliases, or 0 while it represents itself */
  union {
    struct {
      int64_t base;     /* the value of the first bit */
      int32_t words;    /* where its bits begin */
      int32_t literals; /* where its Booleans begin */
    } bits;
    pv_list holes;
    struct {
      int64_t value;
      int32_t variable;
    } stands_for;
  };
  pv_list unification_subscribers;
  int32_t next_unified; /* the ring of variables that were unified with it */
} pv_variable;

typedef struct pv_hole {
  int64_t low, high;
  pv_reason reason; /* stated */
  int32_t moment;   /* the length of the trail when it was made */
} pv_hole;

typedef struct pv_alias {
  pv_var parent; /* equal to the variable's own side */
  pv_reason reason;
  int32_t moment;
} pv_alias;

typedef struct pv_open_variable {
  const struct pv_system *system;
  int32_t variable, keeper;
} pv_open_variable;

typedef struct pv_store {
  int32_t capacity; /* of the space's bounds, `latest` and `settled`, in variables */
  int32_t *latest;  /* for each side, its newest event on the trail, or -1 */
  int64_t *settled; /* for each side, its bound before any event that is on the trail */
  PV_VECTOR(pv_side) sides;
  PV_VECTOR(pv_variable) variables;
  int32_t permanent; /* how many variables outlast any backtracking */
  PV_VECTOR(uint64_t) words;
  /* For each value, the variable of its Boolean; or, if it never had one, minus the way to the next that has. */
  PV_VECTOR(int32_t) value_literals;
  PV_VECTOR(pv_hole) holes;
  PV_VECTOR(pv_alias) aliases;
  PV_VECTOR(pv_open_variable) opens;
  pv_table made; /* Booleans made on request, by what they stand for */
} pv_store;

/* The literal that a Boolean's side has its lower bound: true for the negation's side, false for its own. */
static inline pv_literal pv_side_literal(int32_t side) {
  return (pv_literal){side, -(side & 1)};
}

static inline pv_var pv_variable_view(int32_t variable) {
  return (pv_var){2 * variable, 0};
}

/* A Boolean that outlasts backtracking even though search is under way. No other variable may be short-lived. */
pv_literal pv_new_permanent_bool(pv_space *space);
void pv_add_traits(pv_space *space, int32_t variable, int32_t traits);
void pv_store_detach(pv_space *copy);
/* Drops the variables from `count` on. */
void pv_store_truncate(pv_space *space, int32_t count);

#endif

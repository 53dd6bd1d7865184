/* The solve combinator of "Encapsulated Search and Constraint Programming in Oz" (Schulte, Smolka and Würtz, 1994): one
 * step of search. With pv_space_clone, it is all that a program needs for a strategy of its own. */
#ifndef PROVISO_SOLVE_H
#define PROVISO_SOLVE_H

#include <proviso/propagator.h>

typedef enum {
  PV_STEP_FAILED,        /* the space has no solution */
  PV_STEP_SOLVED,        /* every integer is fixed, and no open variable is left to split */
  PV_STEP_DISTRIBUTABLE, /* it is stable, and the alternatives split it */
  PV_STEP_NO_MEMORY      /* it can only be freed */
} pv_step;

/* A plain value, which serves for the space that gave it and for that space's later clones. Between them, the
 * alternatives lose no solution. */
typedef struct pv_alternatives {
  int32_t count;
  pv_literal literal; /* alternative 0, the better. Alternative 1 is its negation */
  int32_t suggester;  /* the propagator whose `suggestion` this is, or -1 */
  pv_suggestion suggestion;
  /* Room for later versions. */
  int64_t reserved[4];
} pv_alternatives;

/* Propagates, and fills the alternatives if the space is distributable. They are the tightest that any propagator
 * suggests. Failing that, they split off the least value of whichever of `variables` has the fewest, and when those are
 * fixed, of any other variable. */
PV_API pv_step pv_space_solve(pv_space *space, const pv_var *variables, int32_t count, pv_alternatives *alternatives);
/* Tells the space one alternative, and its suggester the decision. It does not propagate. Returns false, and does
 * nothing, if there is no such alternative. */
PV_API bool pv_space_commit(pv_space *space, const pv_alternatives *alternatives, int32_t alternative);

#endif

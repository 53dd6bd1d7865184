/* Searching a space for solutions, one at a time. A search holds no thread: it runs while it is called. */
#ifndef PROVISO_SEARCH_H
#define PROVISO_SEARCH_H

#include <proviso/variables.h>

typedef struct pv_search pv_search;

/* Ties go to the first. */
typedef enum {
  PV_SELECT_INPUT_ORDER,
  PV_SELECT_FIRST_FAIL, /* the fewest values */
  PV_SELECT_SMALLEST,   /* the least minimum */
  PV_SELECT_LARGEST,    /* the greatest maximum */
  PV_SELECT_ACTIVITY,   /* the most part in recent failures */
  PV_SELECT_MOST_VALUES,
  PV_SELECT_REGRET /* the widest step from its least value to the next */
} pv_selection;

/* A constraint system is given only the first four. */
typedef enum {
  PV_VALUE_MIN,
  PV_VALUE_MAX,
  PV_VALUE_SPLIT, /* the lower half */
  PV_VALUE_RANDOM,
  PV_VALUE_UPPER_HALF,
  PV_VALUE_MEDIAN, /* the lower, of two */
  PV_VALUE_MIDDLE  /* the nearest to the mean of the bounds; likewise */
} pv_value_order;

/* Searches a copy of the space, in which a solution fixes every integer and determines every open variable that can be
 * split. With learning, solutions may overlap in approximate variables. Returns NULL without memory. */
PV_API pv_search *pv_search_new(const pv_space *space, uint64_t seed);
PV_API void pv_search_free(pv_search *search);

/* Call these before the first pv_search_next. */

/* Branches on these variables, after those of earlier calls and before any other. */
PV_API void pv_search_branch(pv_search *search, const pv_var *variables, int32_t count, pv_selection select,
                             pv_value_order value);
/* Makes each solution better than the one before. Negate `x` to maximise. */
PV_API void pv_search_minimize(pv_search *search, pv_var x);

typedef enum {
  PV_FOUND_SOLUTION,
  PV_FOUND_ALL,     /* there is no further solution, or no better one */
  PV_FOUND_NOT_YET, /* the time has passed; call again to go on */
  PV_FOUND_NO_MEMORY
} pv_finding;

/* Runs for at most about so many seconds, which may be INFINITY. */
PV_API pv_finding pv_search_next(pv_search *search, double seconds);
/* After PV_FOUND_SOLUTION, and until the next call, the solved space. */
PV_API const pv_space *pv_search_space(const pv_search *search);

#endif

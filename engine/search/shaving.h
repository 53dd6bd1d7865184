/* Raising a variable's lower bound at the root, by bisection: what propagation alone refutes is cut off. */
#ifndef PV_SEARCH_SHAVING_H
#define PV_SEARCH_SHAVING_H

#include "engine/kernel/space.h"

/* Set `x`, and `allowed` to PV_MAX_VALUE. */
typedef struct pv_shaving {
  pv_var x;
  int64_t allowed; /* the least upper bound for x that was not refuted */
  int64_t trying;
  bool has_tried;
  /* Optional: called with the stable space of each trial that was not refuted. Shaving then returns, so that what this
   * finds is reported whether or not the clock would have paused there. */
  void (*survived)(pv_space *space, void *context);
  void *context;
  bool learning; /* the space's own setting, while a trial switches it off */
} pv_shaving;

/* Returns false if there is more to do. Then nothing else may use the space until it has been called to its end. */
bool pv_shave(pv_space *space, pv_shaving *shaving, int64_t work_limit);

#endif

/* How far tasks must move in all from the times that are wished for them, under the differences that are in force. */
#ifndef PV_SCHEDULING_SHIFT_H
#define PV_SCHEDULING_SHIFT_H

#include <proviso/propagator.h>

/* A start or an end. No two have the same variable. */
typedef struct pv_time_point {
  pv_var shift;      /* its time, less the wished one if it has such */
  pv_literal counts; /* PV_FALSE for one that only passes on differences */
  /* Other constraints make these the size of the shift, and that or 0 as it counts. Search is drawn to their values. */
  pv_var distance, counted;
} pv_time_point;

/* At a root. It adds no constraint: `total` must be the sum of what is counted anyway. It also runs whenever one of
 * the `orders` is decided. */
void pv_post_shift_bound(pv_space *space, const pv_time_point *points, int32_t count, pv_var total,
                         const pv_var *orders, int32_t order_count);

#endif

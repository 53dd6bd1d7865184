/* The `post` functions of the built-in relations about time and room. Each imposes that sizes, demands and the capacity
 * are at least zero. No start plus its size may pass PV_MAX_VALUE. */
#ifndef PV_SCHEDULING_GLOBALS_H
#define PV_SCHEDULING_GLOBALS_H

#include "engine/propagators/globals.h"

/* (starts, durations) */
pv_poster pv_post_no_overlap;
/* (starts, durations, demands, capacity) */
pv_poster pv_post_cumulative;
/* (xs, ys, widths, heights) */
pv_poster pv_post_no_overlap_2d;

#endif

/* The `post` functions of the built-in relations about time. Each imposes that durations, demands and the capacity are
 * at least zero. */
#ifndef PV_SCHEDULING_GLOBALS_H
#define PV_SCHEDULING_GLOBALS_H

#include "engine/propagators/globals.h"

/* (starts, durations) */
pv_poster pv_post_no_overlap;
/* (starts, durations, demands, capacity) */
pv_poster pv_post_cumulative;

#endif

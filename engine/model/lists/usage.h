/* How much of a shared resource is in use over time, for tasks that come roughly in order and leave in reverse. */
#ifndef PV_LISTS_USAGE_H
#define PV_LISTS_USAGE_H

#include "engine/support/span.h"
#include "engine/support/vector.h"

typedef struct pv_usage_level {
  int64_t from, amount;
} pv_usage_level;

/* Ascending, and no two neighbours have one amount. Nothing is in use before the first, and the last has 0. */
typedef PV_VECTOR(pv_usage_level) pv_usage;

/* A negative amount takes back what was added. */
void pv_add_usage(pv_usage *usage, pv_span span, int64_t amount, pv_memory *memory);
/* The span's start if no more than `most` is in use throughout; otherwise the next start that might do. It looks only
 * so far into the past, which bounds its cost. */
int64_t pv_next_room(const pv_usage *usage, pv_span span, int64_t most, int64_t *steps);

#endif

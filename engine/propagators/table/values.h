/* The distinct values in a column of a matrix, which tables and automata number in ascending order. */
#ifndef PV_PROPAGATORS_TABLE_VALUES_H
#define PV_PROPAGATORS_TABLE_VALUES_H

#include <stdint.h>

/* Sorts them and drops repeats. Returns how many remain. */
int32_t pv_keep_distinct(int64_t *values, int32_t count);
/* The position of a value among distinct ones, or -1. */
int32_t pv_position_among(const int64_t *values, int32_t count, int64_t value);

#endif

/* Sorting and searching for propagators, whose orders change little from one run to the next. */
#ifndef PV_PROPAGATORS_COMMON_SORTING_H
#define PV_PROPAGATORS_COMMON_SORTING_H

#include <stdint.h>

typedef struct pv_placed {
  int64_t key;
  int32_t position;
} pv_placed;

/* By ascending key: in linear time if they are nearly in order, and in n log n at worst. */
void pv_sort_placed(pv_placed *items, int32_t count);
/* Sorts, and drops repeats. Returns how many are left. */
int32_t pv_sort_distinct(int64_t *values, int32_t count);

/* How many of these ascending, distinct values are below `value`. */
static inline int32_t pv_rank(const int64_t *values, int32_t count, int64_t value) {
  if (count == 0 || value <= values[0])
    return 0;
  if (value > values[count - 1])
    return count;
  if (values[count - 1] - values[0] == count - 1)
    return (int32_t)(value - values[0]);
  int32_t low = 0;
  while (low < count) {
    int32_t middle = low + (count - low) / 2;
    if (values[middle] < value)
      low = middle + 1;
    else
      count = middle;
  }
  return low;
}

#endif

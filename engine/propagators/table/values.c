#include "engine/propagators/table/values.h"

#include <stdlib.h>

static int ascending(const void *left, const void *right) {
  int64_t a = *(const int64_t *)left;
  int64_t b = *(const int64_t *)right;
  return (a > b) - (a < b);
}

int32_t pv_keep_distinct(int64_t *values, int32_t count) {
  if (count == 0)
    return 0;
  qsort(values, (size_t)count, sizeof *values, ascending);
  int32_t kept = 1;
  for (int32_t i = 1; i < count; i++)
    if (values[i] != values[kept - 1])
      values[kept++] = values[i];
  return kept;
}

int32_t pv_position_among(const int64_t *values, int32_t count, int64_t value) {
  const int64_t *found = count ? bsearch(&value, values, (size_t)count, sizeof *values, ascending) : NULL;
  return found ? (int32_t)(found - values) : -1;
}

#include "engine/propagators/common/sorting.h"

#include <stdlib.h>

enum { MOVES_PER_ITEM = 16 };

static int by_value(const void *left, const void *right) {
  int64_t a = *(const int64_t *)left;
  int64_t b = *(const int64_t *)right;
  return (a > b) - (a < b);
}

static int by_key(const void *left, const void *right) {
  const pv_placed *a = left;
  const pv_placed *b = right;
  return a->key != b->key ? by_value(&a->key, &b->key) : a->position - b->position;
}

void pv_sort_placed(pv_placed *items, int32_t count) {
  int64_t moves = (int64_t)MOVES_PER_ITEM * count;
  for (int32_t i = 1; i < count && moves >= 0; i++) {
    pv_placed item = items[i];
    int32_t place = i;
    for (; place > 0 && items[place - 1].key > item.key; place--)
      items[place] = items[place - 1];
    items[place] = item;
    moves -= i - place;
  }
  if (moves < 0)
    qsort(items, (size_t)count, sizeof *items, by_key);
}

int32_t pv_sort_distinct(int64_t *values, int32_t count) {
  if (count < 2)
    return count;
  qsort(values, (size_t)count, sizeof *values, by_value);
  int32_t kept = 1;
  for (int32_t i = 1; i < count; i++)
    if (values[i] != values[kept - 1])
      values[kept++] = values[i];
  return kept;
}

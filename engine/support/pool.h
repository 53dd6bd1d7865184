/* Many small growing lists in one vector, so that copying them all is one memcpy. */
#ifndef PV_SUPPORT_POOL_H
#define PV_SUPPORT_POOL_H

#include "engine/support/vector.h"

#include <string.h>

/* Its items are pool.at[start] to pool.at[start + count - 1]. Zeroed, it is empty. */
typedef struct pv_list {
  int32_t start, count, capacity;
} pv_list;

/* Moves a full list to the end of its pool, with twice the room. The pool has the room already. */
static inline void pv_list_move(pv_list *list, void *items, int32_t *pool_count, size_t size) {
  memcpy((char *)items + (size_t)*pool_count * size, (char *)items + (size_t)list->start * size,
         (size_t)list->count * size);
  list->start = *pool_count;
  list->capacity = list->capacity ? 2 * list->capacity : 1;
  *pool_count += list->capacity;
}

/* Appends an item. It may move the pool, but no other list within it. */
#define PV_LIST_PUSH(memory, pool, list, ...)                                                                          \
  do {                                                                                                                 \
    if ((list).count == (list).capacity) {                                                                             \
      PV_RESERVE(memory, pool, (pool).count + 2 * (int64_t)(list).capacity + 1);                                       \
      pv_list_move(&(list), (pool).at, &(pool).count, sizeof *(pool).at);                                              \
    }                                                                                                                  \
    (pool).at[(list).start + (list).count++] = (__VA_ARGS__);                                                          \
  } while (0)

/* Where a list is, plus 1, if its next push will move it; else 0. */
static inline uint32_t pv_list_origin(pv_list list) {
  return list.count == list.capacity ? (uint32_t)list.start + 1 : 0;
}

/* Undoes the latest push in the whole pool, given the list's origin before it, and gives back the room that it took. */
static inline void pv_list_pop(pv_list *list, uint32_t origin, int32_t *pool_count) {
  list->count--;
  if (origin) {
    *pool_count = list->start;
    list->start = (int32_t)(origin - 1);
    list->capacity /= 2;
  }
}

#endif

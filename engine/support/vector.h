/* Growing arrays in counted memory. A zeroed vector is empty. Growth moves the items. */
#ifndef PV_SUPPORT_VECTOR_H
#define PV_SUPPORT_VECTOR_H

#include "engine/support/memory.h"

#include <stdint.h>

#define PV_VECTOR(type)                                                                                                \
  struct {                                                                                                             \
    __typeof__(type) *at;                                                                                              \
    int32_t count, capacity;                                                                                           \
  }

/* Makes room for `total` items. */
#define PV_RESERVE(memory, vector, total)                                                                              \
  ((void)(__builtin_expect((int64_t)(total) > (vector).capacity, 0) &&                                                 \
          ((vector).at =                                                                                               \
               pv_vector_grow(memory, (vector).at, &(vector).capacity, total, sizeof(__typeof__(*(vector).at))))))

/* Appends an item, whose expression must not touch the vector. */
#define PV_PUSH(memory, vector, ...)                                                                                   \
  (PV_RESERVE(memory, vector, (int64_t)(vector).count + 1), (void)((vector).at[(vector).count++] = (__VA_ARGS__)))

/* Gives a vector that was copied by assignment items of its own. */
#define PV_DETACH(memory, vector)                                                                                      \
  ((vector).capacity = (vector).count,                                                                                 \
   (void)((vector).at = pv_vector_copy(memory, (vector).at, (vector).count, sizeof(__typeof__(*(vector).at)))))

void *pv_vector_grow(pv_memory *memory, void *items, int32_t *capacity, int64_t total, size_t size);
void *pv_vector_copy(pv_memory *memory, const void *items, int32_t count, size_t size);

#endif

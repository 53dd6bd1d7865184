/* The counts of an item of a PV_OP_RELATION, as its relation sees them. */
#ifndef PV_LANGUAGE_SHAPE_H
#define PV_LANGUAGE_SHAPE_H

#include "engine/model/language/expression.h"

static inline pv_argument pv_shape_of(pv_shape shape, const pv_expression *item) {
  if (shape != PV_MATRIX)
    return (pv_argument){.count = shape == PV_SCALAR ? 1 : item->count};
  int32_t columns = item->count ? item->items[0]->count : 0;
  return (pv_argument){.count = item->count * columns, .rows = item->count, .columns = columns};
}

#endif

#ifndef PV_SUPPORT_SPAN_H
#define PV_SUPPORT_SPAN_H

#include <stdint.h>

/* The times from `from` up to, but not including, `to`. */
typedef struct pv_span {
  int64_t from, to;
} pv_span;

#endif

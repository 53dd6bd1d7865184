/* Memory that is taken and given back like a stack, and that never moves. */
#ifndef PV_SUPPORT_REGION_H
#define PV_SUPPORT_REGION_H

#include "engine/support/vector.h"

typedef struct pv_chunk {
  char *bytes;
  size_t size;
} pv_chunk;

typedef struct pv_region_mark {
  int32_t chunks; /* in use */
  size_t used;    /* of the last of those */
} pv_region_mark;

/* Zeroed, it is empty. Assigning an earlier `top` gives back all that was taken since. */
typedef struct pv_region {
  PV_VECTOR(pv_chunk) chunks;
  pv_region_mark top;
} pv_region;

/* Aligned to 16 bytes, and not zeroed. */
void *pv_region_take(pv_region *region, pv_memory *memory, size_t bytes);
/* Gives a region that was copied by assignment chunks of its own. */
void pv_region_detach(pv_region *region, pv_memory *memory);
/* Where an address in `original` lies in its copy. */
void *pv_region_translate(const pv_region *copy, const pv_region *original, const void *address);

#endif

/* Finds names: exactly, by hashing, or by the nearest spelling for an error message. */
#ifndef PV_PROTOCOL_NAMES_H
#define PV_PROTOCOL_NAMES_H

#include "engine/support/vector.h"

/* Names numbered from 0 in the order added. A zeroed one is empty. It does not copy them. */
typedef struct pv_names {
  PV_VECTOR(const char *) list;
  int32_t *slots; /* a name's number plus one, or 0 */
  size_t slot_count;
  size_t longest; /* of the names, in bytes */
  uint64_t seed;
} pv_names;

/* The name's number, or -1. */
int32_t pv_names_find(const pv_names *names, const char *name);
/* Adds the name and returns -1, or returns its number if it is there already. */
int32_t pv_names_add(pv_names *names, pv_memory *memory, const char *name);

/* Start from `(pv_spelling){.word = word}`, and offer it every candidate. */
typedef struct pv_spelling {
  const char *word;
  const char *nearest; /* NULL while none is near */
  size_t distance;
  char advice[128];
} pv_spelling;

void pv_spelling_offer(pv_spelling *spelling, const char *candidate);
void pv_spelling_offer_all(pv_spelling *spelling, const pv_names *names);
/* The end of a message: `; did you mean "duration"?`, or empty text. */
const char *pv_spelling_advice(pv_spelling *spelling);

#endif

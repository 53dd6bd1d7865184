/* What the callbacks of a constraint system write to. */
#ifndef PV_KERNEL_SINK_H
#define PV_KERNEL_SINK_H

#include "engine/support/table.h"
#include "engine/support/text.h"

#include <proviso/system.h>

/* Start from pv_sink_in. Its owner clears the memory. */
struct pv_sink {
  pv_memory *memory;
  PV_VECTOR(int64_t) words;
  pv_text text;            /* after pv_refuse_datum, the reason */
  const pv_datum *culprit; /* of that refusal */
  pv_table numbers;
  int32_t number_count;
  PV_VECTOR(void *) scratch;
  size_t scratch_taken; /* in bytes, since it began */
};

static inline pv_sink pv_sink_in(pv_memory *memory) {
  return (pv_sink){.memory = memory, .text = {.memory = memory}};
}

/* What it holds, until the next use. */
pv_attribute pv_sink_words(pv_sink *sink);
const char *pv_sink_text(pv_sink *sink);
/* Forgets words, text and working space, but goes on with its numbers. */
void pv_empty_sink(pv_sink *sink);
/* Frees all that it holds. */
void pv_close_sink(pv_sink *sink);

#endif

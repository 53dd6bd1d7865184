/* What the names of a FlatZinc file stand for. A large file spends most of its time waiting for memory here, so a slot
 * holds the whole hash, and a name lies beside its meaning. */
#ifndef PV_FLATZINC_SYMBOLS_H
#define PV_FLATZINC_SYMBOLS_H

#include "protocol/encoding.h"
#include "protocol/flatzinc/predicates.h"

/* Zeroed, it is empty. */
typedef struct pv_flat_symbols {
  struct pv_flat_slot *slots;
  size_t slot_count, used;
  uint64_t seed;
} pv_flat_symbols;

/* NULL if the name has no meaning. */
const pv_flat_argument *pv_find_flat_symbol(const pv_flat_symbols *symbols, pv_slice name);
/* Copies the name. Returns false if it has a meaning already. */
bool pv_add_flat_symbol(pv_flat_symbols *symbols, pv_memory *memory, pv_slice name, pv_flat_argument meaning);

#endif

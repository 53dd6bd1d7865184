#include "protocol/flatzinc/symbols.h"

#include "engine/support/clock.h"
#include "engine/support/random.h"

#include <string.h>

enum { FEWEST_SLOTS = 64 };

typedef struct symbol {
  pv_flat_argument meaning;
  size_t length;
  char name[];
} symbol;

typedef struct pv_flat_slot {
  uint64_t hash;
  const symbol *held; /* or NULL */
} slot;

static uint64_t hash_of(uint64_t seed, pv_slice name) {
  uint64_t word = 0;
  size_t next = 0;
  for (; next + sizeof word <= name.length; next += sizeof word) {
    memcpy(&word, name.at + next, sizeof word);
    seed = pv_mix(seed ^ word);
  }
  for (word = 0; next < name.length; next++)
    word = word << 8 | (unsigned char)name.at[next];
  return pv_mix(seed ^ word);
}

/* Where the name is, or where it would go. */
static slot *slot_of(const pv_flat_symbols *symbols, uint64_t hash, pv_slice name) {
  for (uint64_t probe = hash;; probe++) {
    slot *found = &symbols->slots[probe & (symbols->slot_count - 1)];
    const symbol *held = found->held;
    if (!held || (found->hash == hash && held->length == name.length && memcmp(held->name, name.at, name.length) == 0))
      return found;
  }
}

static void grow(pv_flat_symbols *symbols, pv_memory *memory) {
  pv_flat_symbols old = *symbols;
  symbols->slot_count = old.slot_count ? 2 * old.slot_count : FEWEST_SLOTS;
  symbols->slots = pv_allocate(memory, symbols->slot_count, sizeof(slot));
  /* A seed that the input cannot foresee keeps chosen names from colliding. It affects no result. */
  if (!old.slot_count)
    symbols->seed = pv_mix((uintptr_t)symbols->slots ^ (uint64_t)(pv_now() * 1e9));
  for (size_t i = 0; i < old.slot_count; i++) {
    if (!old.slots[i].held)
      continue;
    uint64_t probe = old.slots[i].hash;
    while (symbols->slots[probe & (symbols->slot_count - 1)].held)
      probe++;
    symbols->slots[probe & (symbols->slot_count - 1)] = old.slots[i];
  }
  pv_release(memory, old.slots);
}

const pv_flat_argument *pv_find_flat_symbol(const pv_flat_symbols *symbols, pv_slice name) {
  const symbol *held = symbols->used ? slot_of(symbols, hash_of(symbols->seed, name), name)->held : NULL;
  return held ? &held->meaning : NULL;
}

bool pv_add_flat_symbol(pv_flat_symbols *symbols, pv_memory *memory, pv_slice name, pv_flat_argument meaning) {
  if (2 * symbols->used >= symbols->slot_count)
    grow(symbols, memory);
  uint64_t hash = hash_of(symbols->seed, name);
  slot *found = slot_of(symbols, hash, name);
  if (found->held)
    return false;
  symbol *added = pv_keep(memory, 1, sizeof *added + name.length);
  added->meaning = meaning;
  added->length = name.length;
  memcpy(added->name, name.at, name.length);
  *found = (slot){hash, added};
  symbols->used++;
  return true;
}

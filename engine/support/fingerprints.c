#include "engine/support/fingerprints.h"

/* The lowest bits of a slot's `low`. */
enum { TAKEN = 1, MET = 2, FLAGS = TAKEN | MET };

static pv_fingerprint *find(const pv_fingerprints *set, pv_fingerprint print) {
  for (uint64_t place = print.high;; place++) {
    pv_fingerprint *slot = &set->slots[place & (set->capacity - 1)];
    if (!(slot->low & TAKEN) || (slot->high == print.high && (slot->low | FLAGS) == (print.low | FLAGS)))
      return slot;
  }
}

static void grow(pv_fingerprints *set, pv_memory *memory) {
  pv_fingerprints old = *set;
  size_t capacity = old.capacity ? 2 * old.capacity : 16;
  set->slots = pv_allocate(memory, capacity, sizeof *set->slots);
  set->capacity = capacity;
  for (size_t i = 0; i < old.capacity; i++)
    if (old.slots[i].low & TAKEN)
      *find(set, old.slots[i]) = old.slots[i];
  pv_release(memory, old.slots);
}

void pv_add_fingerprint(pv_fingerprints *set, pv_memory *memory, pv_fingerprint print) {
  if (set->count >= set->capacity / 4 * 3)
    grow(set, memory);
  pv_fingerprint *slot = find(set, print);
  if (slot->low & TAKEN)
    return;
  *slot = (pv_fingerprint){print.high, (print.low & ~(uint64_t)FLAGS) | TAKEN};
  set->count++;
  set->unmet++;
}

bool pv_meet_fingerprint(pv_fingerprints *set, pv_fingerprint print) {
  pv_fingerprint *slot = set->count ? find(set, print) : NULL;
  if (!slot || !(slot->low & TAKEN))
    return false;
  set->unmet -= !(slot->low & MET);
  slot->low |= MET;
  return true;
}

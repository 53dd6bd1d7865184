/* Domains with holes: bit sets for small ones (bits.c), lists of missing ranges for the rest (holes.c).
 *
 * Neither is trimmed when a bound moves, so a domain is what they hold between the bounds. Values here are those of a
 * variable's own side, with no offset. */
#ifndef PV_KERNEL_DOMAINS_H
#define PV_KERNEL_DOMAINS_H

#include "engine/kernel/space.h"

#include <proviso/propagator.h>

/* The nearest value from `from` to `to`, in that direction, that is `present` or not; else one step past `to`. */
static inline int64_t pv_bits_scan(const pv_space *space, int32_t variable, int64_t from, int64_t to, int step,
                                   bool present) {
  const pv_variable *record = &space->store.variables.at[variable];
  const uint64_t *words = space->store.words.at + record->bits.words;
  uint64_t flip = present ? 0 : UINT64_MAX;
  int64_t last = to - record->bits.base;
  for (int64_t bit = from - record->bits.base; (last - bit) * step >= 0;
       bit = step > 0 ? (bit | 63) + 1 : (bit & ~63) - 1) {
    uint64_t word = words[bit >> 6] ^ flip;
    word = step > 0 ? word >> (bit & 63) : word << (63 - (bit & 63));
    if (word) {
      int64_t found = step > 0 ? bit + __builtin_ctzll(word) : bit - __builtin_clzll(word);
      return (last - found) * step >= 0 ? found + record->bits.base : to + step;
    }
  }
  return to + step;
}

int64_t pv_holes_scan(const pv_space *space, int32_t variable, int64_t from, int64_t to, int step, bool present);

int64_t pv_bits_count(const pv_space *space, int32_t variable, int64_t low, int64_t high);
int64_t pv_holes_count(const pv_space *space, int32_t variable, int64_t low, int64_t high);

/* The range lies strictly inside the bounds, unless the variable has value literals. */
bool pv_bits_remove(pv_space *space, int32_t variable, int64_t low, int64_t high, pv_reason reason);
void pv_holes_remove(pv_space *space, int32_t variable, int64_t low, int64_t high, pv_reason reason);

/* Any value, of a variable without value literals, where no reason can be asked for. */
bool pv_bits_remove_one(pv_space *space, int32_t variable, int64_t value);

/* States why the values missing from this range were missing, at the moment being explained. */
void pv_bits_explain(pv_space *space, int32_t variable, int64_t low, int64_t high);
void pv_holes_explain(pv_space *space, int32_t variable, int64_t low, int64_t high);
bool pv_holes_had(const pv_space *space, int32_t variable, int64_t value);
void pv_holes_undo(pv_space *space, const pv_undo *undo);

/* At the root, gives a small domain a bit set and, if asked, a Boolean for each value. Otherwise does nothing. */
void pv_make_bits(pv_space *space, int32_t variable, bool with_literals);
/* As pv_expect_holes, for a constraint that lists all the values anyway, and so can afford a larger domain. Returns
 * whether each value has a Boolean. */
bool pv_expect_listed_holes(pv_space *space, pv_var x);
/* The Boolean of a value, for a variable with PV_TRAIT_LITERALS. */
pv_literal pv_value_literal(const pv_space *space, int32_t variable, int64_t value);
/* Keeps a variable and its values' Booleans in step after an event on either. */
bool pv_channel_event(pv_space *space, pv_event event);

/* Moves a side's bound off a hole. */
bool pv_skip_holes(pv_space *space, int32_t side);

/* The propagator between two unified variables. */
extern const pv_kind pv_equality_kind;
void pv_undo_alias(pv_space *space, int32_t variable);

#endif

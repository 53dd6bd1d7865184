#include "protocol/names.h"

#include "engine/support/clock.h"
#include "engine/support/random.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum { FEWEST_SLOTS = 64, LONGEST_WORD = 96, MOST_EDITS = 3 };

static uint64_t hash(uint64_t seed, const char *name) {
  for (size_t left = strlen(name); left;) {
    uint64_t word = 0;
    for (int i = 0; i < 8 && left; i++, left--)
      word = word << 8 | (unsigned char)*name++;
    seed = pv_mix(seed ^ word);
  }
  return seed;
}

/* Where the name is, or where it would go. */
static int32_t *slot_of(const pv_names *names, const char *name) {
  for (uint64_t probe = hash(names->seed, name);; probe++) {
    int32_t *slot = &names->slots[probe & (names->slot_count - 1)];
    if (!*slot || strcmp(names->list.at[*slot - 1], name) == 0)
      return slot;
  }
}

static void grow(pv_names *names, pv_memory *memory) {
  pv_release(memory, names->slots);
  names->slot_count = names->slot_count ? names->slot_count * 4 : FEWEST_SLOTS;
  names->slots = pv_allocate(memory, names->slot_count, sizeof *names->slots);
  /* A seed that the input cannot foresee keeps chosen names from colliding. It affects no result. */
  names->seed = pv_mix((uintptr_t)names->slots ^ (uint64_t)(pv_now() * 1e9));
  for (int32_t i = 0; i < names->list.count; i++)
    *slot_of(names, names->list.at[i]) = i + 1;
}

int32_t pv_names_find(const pv_names *names, const char *name) {
  return names->slot_count && strnlen(name, names->longest + 1) <= names->longest ? *slot_of(names, name) - 1 : -1;
}

int32_t pv_names_add(pv_names *names, pv_memory *memory, const char *name) {
  if ((size_t)names->list.count * 2 >= names->slot_count)
    grow(names, memory);
  int32_t *slot = slot_of(names, name);
  if (*slot)
    return *slot - 1;
  PV_PUSH(memory, names->list, name);
  *slot = names->list.count;
  if (strlen(name) > names->longest)
    names->longest = strlen(name);
  return -1;
}

static size_t smaller(size_t a, size_t b) {
  return a < b ? a : b;
}

static bool alike(char a, char b) {
  return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Whether at most `edits` insertions, deletions, replacements and swaps turn one into the other, ignoring case. */
static bool within(const char *a, const char *b, size_t edits) {
  while (*a && alike(*a, *b)) {
    a++;
    b++;
  }
  if (!*a || !*b)
    return strnlen(a, edits + 1) + strnlen(b, edits + 1) <= edits;
  if (!edits)
    return false;
  return within(a + 1, b + 1, edits - 1) || within(a + 1, b, edits - 1) || within(a, b + 1, edits - 1) ||
         (alike(a[0], b[1]) && alike(a[1], b[0]) && within(a + 2, b + 2, edits - 1));
}

void pv_spelling_offer(pv_spelling *spelling, const char *candidate) {
  size_t length = strnlen(spelling->word, LONGEST_WORD);
  if (length == LONGEST_WORD)
    return;
  size_t too_far = spelling->nearest ? spelling->distance : smaller(1 + length / 4, MOST_EDITS) + 1;
  for (; too_far && within(spelling->word, candidate, too_far - 1); too_far--) {
    spelling->nearest = candidate;
    spelling->distance = too_far - 1;
  }
}

void pv_spelling_offer_all(pv_spelling *spelling, const pv_names *names) {
  for (int32_t i = 0; i < names->list.count; i++)
    pv_spelling_offer(spelling, names->list.at[i]);
}

const char *pv_spelling_advice(pv_spelling *spelling) {
  if (!spelling->nearest)
    return "";
  (void)snprintf(spelling->advice, sizeof spelling->advice, "; did you mean \"%s\"?", spelling->nearest);
  return spelling->advice;
}

/* Small domains as bit sets and, where learning or a constraint needs them, a Boolean for each value. */
#include "engine/kernel/domains.h"
#include "engine/kernel/space.h"
#include "engine/support/integers.h"

/* Past these a domain keeps a list of holes. Every bound that moves falsifies the Booleans that it passes. */
enum { WIDEST_BITS = 1 << 14, MOST_VALUE_LITERALS = 1024, WIDEST_LISTED = 1 << 16 };

/* In variables, of some 200 bytes each. A store with more gives no further domain its Booleans. */
enum { CROWDED_STORE = 1 << 20 };
/* A domain pays for its width, however few values it has. Past 32 MB of that, listed ones are like any other. */
enum { MOST_LISTED_BYTES = 32 << 20 };

static const pv_variable *record_of(const pv_space *space, int32_t variable) {
  return &space->store.variables.at[variable];
}

int64_t pv_bits_count(const pv_space *space, int32_t variable, int64_t low, int64_t high) {
  const pv_variable *record = record_of(space, variable);
  const uint64_t *words = space->store.words.at + record->bits.words;
  int64_t first = low - record->bits.base;
  int64_t last = high - record->bits.base;
  int64_t count = 0;
  uint64_t word = words[first >> 6] & ~pv_low_bits((int)(first & 63));
  for (int64_t i = first >> 6; i < last >> 6; word = words[++i])
    count += __builtin_popcountll(word);
  return count + __builtin_popcountll(word & pv_low_bits((int)(last & 63) + 1));
}

pv_literal pv_value_literal(const pv_space *space, int32_t variable, int64_t value) {
  const pv_variable *record = record_of(space, variable);
  const int32_t *literals = space->store.value_literals.at + record->bits.literals;
  int64_t bit = value - record->bits.base;
  return bit < 0 || bit >= literals[-1] || literals[bit] < 0 ? PV_FALSE : pv_is_true(pv_variable_view(literals[bit]));
}

static void clear_bit(pv_space *space, int32_t variable, int64_t value) {
  const pv_variable *record = record_of(space, variable);
  int64_t bit = value - record->bits.base;
  int32_t word = record->bits.words + (int32_t)(bit >> 6);
  pv_note_undo(space, (pv_undo){PV_UNDO_WORD, word, .value = space->store.words.at[word]});
  space->store.words.at[word] &= ~pv_bit((int)(bit & 63));
}

/* Completes the removal of values from `low` to `high`, whose bits are clear. */
static bool after_removal(pv_space *space, int32_t variable, int64_t low, int64_t high, int32_t owner) {
  pv_var x = pv_variable_view(variable);
  pv_wake(space, space->store.sides.at[x.index + 1].others, owner);
  return (low > pv_min(space, x) || pv_skip_holes(space, x.index + 1)) &&
         (high < pv_max(space, x) || pv_skip_holes(space, x.index));
}

bool pv_bits_remove(pv_space *space, int32_t variable, int64_t low, int64_t high, pv_reason reason) {
  bool has_literals = pv_traits(space, 2 * variable) & PV_TRAIT_LITERALS;
  int64_t value = pv_bits_scan(space, variable, low, high, 1, true);
  if (value > high)
    return true;
  for (; value <= high; value = pv_bits_scan(space, variable, value + 1, high, 1, true)) {
    if (has_literals && !pv_tell(space, pv_not(pv_value_literal(space, variable, value)), reason))
      return false;
    clear_bit(space, variable, value);
  }
  return after_removal(space, variable, low, high, space->scheduler.running);
}

/* A bound goes straight to the next value, in one event. */
static bool remove_present(pv_space *space, int32_t variable, int64_t value) {
  pv_var x = pv_variable_view(variable);
  int64_t min = pv_min(space, x);
  int64_t max = pv_max(space, x);
  int32_t owner = space->scheduler.running;
  if (value == min)
    return pv_lower_bound(space, x.index + 1, -pv_bits_scan(space, variable, min + 1, max, 1, true), PV_UNEXPLAINED,
                          owner);
  if (value == max)
    return pv_lower_bound(space, x.index, pv_bits_scan(space, variable, max - 1, min, -1, true), PV_UNEXPLAINED, owner);
  clear_bit(space, variable, value);
  pv_list subscribers = space->store.sides.at[x.index + 1].others;
  if (subscribers.count > 0)
    pv_wake(space, subscribers, owner);
  return true;
}

/* Whether the value is present is hard to predict, so the test is one branch. */
bool pv_bits_remove_one(pv_space *space, int32_t variable, int64_t value) {
  pv_var x = pv_variable_view(variable);
  const pv_variable *record = record_of(space, variable);
  uint64_t inside = (value >= pv_min(space, x)) & (value <= pv_max(space, x));
  uint64_t bit = ((uint64_t)value - (uint64_t)record->bits.base) & -inside;
  uint64_t word = space->store.words.at[record->bits.words + (int32_t)(bit >> 6)];
  return !(word >> (bit & 63) & inside) || remove_present(space, variable, value);
}

/* The places, among a variable's Booleans, of those values from `low` to `high` that may have one. */
typedef struct stretch {
  const int32_t *booleans;
  int64_t base, first, last;
} stretch;

static stretch stretch_of(const pv_space *space, int32_t variable, int64_t low, int64_t high) {
  const pv_variable *record = record_of(space, variable);
  const int32_t *booleans = space->store.value_literals.at + record->bits.literals;
  int64_t base = record->bits.base;
  return (stretch){booleans, base, pv_most(low - base, 0), pv_least(high - base, booleans[-1] - 1)};
}

static int64_t step_from(int32_t boolean) {
  return boolean < 0 ? -boolean : 1;
}

void pv_bits_explain(pv_space *space, int32_t variable, int64_t low, int64_t high) {
  stretch values = stretch_of(space, variable, low, high);
  for (int64_t i = values.first; i <= values.last; i += step_from(values.booleans[i]))
    if (values.booleans[i] > 0 && pv_held_then(space, pv_side_literal(2 * values.booleans[i])))
      pv_because(space, pv_side_literal(2 * values.booleans[i]));
}

static bool follow_value_literal(pv_space *space, int32_t side) {
  const pv_variable *boolean = record_of(space, side >> 1);
  int32_t variable = boolean->stands_for.variable;
  int64_t value = boolean->stands_for.value;
  pv_var x = pv_variable_view(variable);
  if (side & 1) {
    pv_reason reason = pv_given(pv_side_literal(side));
    return pv_imply(space, pv_at_least(x, value), reason) && pv_imply(space, pv_at_most(x, value), reason);
  }
  if (!pv_contains(space, x, value))
    return true;
  clear_bit(space, variable, value);
  return after_removal(space, variable, value, value, PV_NOBODY);
}

static bool follow_bound(pv_space *space, pv_event event) {
  int32_t variable = event.side >> 1;
  bool rose = event.side & 1;
  stretch passed = rose ? stretch_of(space, variable, -event.old, -event.bound - 1)
                        : stretch_of(space, variable, event.bound + 1, event.old);
  for (int64_t i = passed.first; i <= passed.last; i += step_from(passed.booleans[i])) {
    int64_t value = passed.base + i;
    if (passed.booleans[i] > 0 && !pv_imply(space, pv_side_literal(2 * passed.booleans[i]),
                                            pv_given((pv_literal){event.side, (rose ? -value : value) - 1})))
      return false;
  }
  pv_var x = pv_variable_view(variable);
  return !pv_is_fixed(space, x) || pv_imply(space, pv_value_literal(space, variable, pv_min(space, x)),
                                            pv_make_reason(PV_BY_FIXED, 0, variable, pv_min(space, x)));
}

bool pv_channel_event(pv_space *space, pv_event event) {
  int32_t traits = pv_traits(space, event.side);
  if (traits & PV_TRAIT_VALUE_LITERAL)
    return follow_value_literal(space, event.side);
  return pv_skip_holes(space, event.side) && (!(traits & PV_TRAIT_LITERALS) || follow_bound(space, event));
}

static void add_bits(pv_space *space, int32_t variable, int64_t min, int32_t width) {
  pv_store *store = &space->store;
  int32_t words = store->words.count;
  for (int32_t i = 0; i < width; i += 64)
    PV_PUSH(&space->memory, store->words, 0);
  PV_EACH_VALUE (space, pv_variable_view(variable), value)
    store->words.at[words + ((value - min) >> 6)] |= pv_bit((int)((value - min) & 63));
  store->variables.at[variable].bits.base = min;
  store->variables.at[variable].bits.words = words;
  pv_add_traits(space, variable, PV_TRAIT_BITS);
}

/* The Booleans' variables follow their count. */
static void add_literals(pv_space *space, int32_t variable) {
  pv_store *store = &space->store;
  pv_var x = pv_variable_view(variable);
  int64_t base = record_of(space, variable)->bits.base;
  int32_t width = (int32_t)(pv_max(space, x) - base + 1);
  PV_RESERVE(&space->memory, store->value_literals, (int64_t)store->value_literals.count + 1 + width);
  store->value_literals.at[store->value_literals.count++] = width;
  store->variables.at[variable].bits.literals = store->value_literals.count;
  int32_t *booleans = store->value_literals.at + store->value_literals.count;
  store->value_literals.count += width;
  for (int32_t i = 0; i < width; i++) {
    int32_t next = (int32_t)(pv_least(pv_next_value(space, x, base + i - 1), base + width) - base);
    for (; i < next; i++)
      booleans[i] = i - next;
    if (i == width)
      break;
    booleans[i] = pv_new_bool(space).index >> 1;
    store->variables.at[booleans[i]].stands_for.variable = variable;
    store->variables.at[booleans[i]].stands_for.value = base + i;
    pv_add_traits(space, booleans[i], PV_TRAIT_VALUE_LITERAL);
  }
  pv_add_traits(space, variable, PV_TRAIT_LITERALS);
}

static void make_bits(pv_space *space, int32_t variable, bool with_literals, int64_t widest, int64_t most_literals) {
  pv_var x = pv_variable_view(variable);
  int32_t traits = pv_traits(space, x.index);
  int64_t width = pv_max(space, x) - pv_min(space, x) + 1;
  if (pv_level_of(space) > 0 || width <= 2 || width > widest || traits & PV_TRAIT_LITERALS)
    return;
  if (with_literals && (pv_size(space, x) > most_literals || pv_variable_count(space) > CROWDED_STORE))
    return;
  if (!(traits & PV_TRAIT_BITS))
    add_bits(space, variable, pv_min(space, x), (int32_t)width);
  if (with_literals)
    add_literals(space, variable);
}

void pv_make_bits(pv_space *space, int32_t variable, bool with_literals) {
  make_bits(space, variable, with_literals, WIDEST_BITS, MOST_VALUE_LITERALS);
}

bool pv_expect_listed_holes(pv_space *space, pv_var x) {
  size_t bytes =
      (size_t)space->store.words.count * sizeof(uint64_t) + (size_t)space->store.value_literals.count * sizeof(int32_t);
  if (bytes < MOST_LISTED_BYTES)
    make_bits(space, x.index >> 1, space->learning, WIDEST_LISTED, WIDEST_LISTED);
  else
    pv_expect_holes(space, x);
  return pv_traits(space, x.index) & PV_TRAIT_LITERALS;
}

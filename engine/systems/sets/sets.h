/* Finite sets of integers. A variable has a 0/1 cell for each member of its universe, and a last cell for its size. */
#ifndef PV_SYSTEMS_SETS_SETS_H
#define PV_SYSTEMS_SETS_SETS_H

#include "engine/systems/systems.h"

#include <proviso/library.h>

enum { PV_LARGEST_UNIVERSE = 100000, PV_MOST_SET_CELLS = 5000000 };

typedef enum {
  PV_SETS_ARRAY,
  PV_SETS_CARD,
  PV_SETS_UNION,
  PV_SETS_INTERSECT,
  PV_SETS_DIFFERENCE,
  PV_SETS_SYMMETRIC_DIFFERENCE,
  PV_SETS_IF,
  PV_SETS_ELEMENT,
  PV_SETS_SUBSET,
  PV_SETS_DISJOINT,
  PV_SETS_EQ,
  PV_SETS_NE,
  PV_SETS_IN
} pv_sets_code;

/* A variable's data. The cells before `first` and after `last` are fixed. */
typedef struct pv_universe {
  int32_t first, last;
  int32_t undecided; /* as of the last propagation, or -1 where they are not counted */
  int64_t values[];
} pv_universe;

/* A variable, or the value of a formula: ascending values, each with its cell. */
typedef struct pv_set {
  const int64_t *values;
  const pv_var *cells;
  int32_t count;
  pv_var size;
} pv_set;

/* A value and the cells that two sets have for it. */
typedef struct pv_cell_pair {
  int64_t value;
  pv_var left, right;
} pv_cell_pair;

/* A value's cell in one of several sets. */
typedef struct pv_set_entry {
  int64_t value;
  int32_t owner;
  pv_var cell;
} pv_set_entry;

static inline pv_var pv_sets_flip(pv_var cell) {
  return pv_shift(pv_negate(cell), 1);
}

/* That a cell is 1, or 0. */
static inline pv_literal pv_sets_is(pv_var cell, bool member) {
  return member ? pv_at_least(cell, 1) : pv_at_most(cell, 0);
}

/* cells.c. Lists are in scratch. */

pv_set pv_sets_view(const pv_space *space, pv_var x);
pv_var pv_sets_new_variable(pv_space *space, pv_set set);
/* The position of the first of the ascending values that is at least `value`. */
int32_t pv_sets_position(const int64_t *values, int32_t count, int64_t value);
/* Sorts the values, drops repeats, and returns how many are left. */
int32_t pv_sets_sort(int64_t *values, size_t count);
/* For each value of either. */
pv_cell_pair *pv_sets_pair_up(pv_space *space, pv_set a, pv_set b, int32_t *count);
/* The cells that may be 1, by value and then by owner. */
pv_set_entry *pv_sets_entries(pv_space *space, const pv_set *sets, int32_t set_count, int32_t *count);
/* Where the entries of the same value as that at `first` end. */
int32_t pv_sets_end_of_value(const pv_set_entry *entries, int32_t count, int32_t first);
/* Holds exactly where one of the literals does. It overwrites them, and needs room for one more. */
pv_literal pv_sets_any(pv_space *space, pv_literal *literals, int32_t count);
pv_literal pv_sets_both(pv_space *space, pv_literal one, pv_literal other);
void pv_sets_equate(pv_space *space, pv_literal one, pv_literal other);

/* The propagators: size.c, overlap.c, membership.c and equality.c. */

/* The set's size is the sum of its cells. `owner` is NULL, or the variable whose pv_universe it keeps up to date. */
void pv_sets_post_size(pv_space *space, pv_set set, const pv_var *owner);
/* How many of the values of either set are in both, after taking the complements that are asked for. `*total` gets how
 * many values there are. With `is_empty`, it must be 0. */
typedef struct pv_overlap {
  bool outside_left, outside_right, is_empty;
} pv_overlap;
pv_var pv_sets_overlap(pv_space *space, pv_set a, pv_set b, pv_overlap asked, int32_t *total);
/* Does not read the set's size. */
void pv_sets_post_membership(pv_space *space, pv_var x, pv_set set, pv_literal truth);
void pv_sets_post_equality(pv_space *space, pv_set a, pv_set b, pv_literal truth);

/* arrays.c */

/* An integer variable with too many values to give each a cell, and whether its own stand-in is what stands for it. */
typedef struct pv_wide_item {
  pv_var x;
  pv_literal is_new;
} pv_wide_item;

/* What the parts of one formula share. */
typedef struct pv_set_builder {
  pv_space *space;
  int64_t most_values; /* of an item that is not wide */
  pv_wide_item *wide;  /* NULL if the formula has none */
  int32_t wide_count;
  pv_set named; /* with wide items, all the values that the rest of the formula can hold */
} pv_set_builder;

pv_set_builder pv_sets_begin(pv_space *space, const pv_formula *formula, int64_t most_values);
pv_set pv_sets_of_integers(pv_set_builder *builder, const pv_formula *items, int32_t count);

/* terms.c */

enum { PV_MOST_NARROW_VALUES = 1024 };

/* Adds to `*defined` what the formula needs. */
pv_set pv_sets_build(pv_set_builder *builder, const pv_formula *formula, pv_literal *defined);
pv_set *pv_sets_build_each(pv_set_builder *builder, const pv_formula *items, int32_t count, pv_literal *defined);
/* The set that has a value where any of the entries for it is 1. */
pv_set pv_sets_gather(pv_space *space, const pv_set_entry *entries, int32_t count);
/* If the condition holds, the sizes of the parts add up to `whole`; or with PV_AT_MOST, to no less. */
void pv_sets_post_total(pv_space *space, const pv_set *parts, int32_t count, pv_comparison comparison, pv_var whole,
                        pv_literal condition);
pv_var pv_sets_compute(pv_space *space, const pv_formula *formula, pv_literal *defined);

/* tests.c and partitions.c */

void pv_sets_impose(pv_space *space, const pv_formula *test, pv_literal truth);
void pv_sets_strengthen(pv_space *space, const pv_formula *tests, int32_t count);

/* meaning.c and documents.c. A domain's words are how many members are required, those members, and then the undecided
 * ones, each part ascending. So a value is its size and its members. */

extern const pv_operation pv_set_operations[];

bool pv_sets_read_declaration(const pv_datum *declaration, pv_sink *declared);
pv_var pv_sets_make(pv_space *space, pv_attribute declared);
pv_certainty pv_sets_allows(pv_attribute declared, pv_attribute value);
bool pv_sets_read_value(const pv_datum *json, pv_sink *value);
void pv_sets_write(pv_attribute domain, bool as_value, pv_sink *json);
void pv_sets_print(pv_attribute domain, pv_sink *text);

#endif

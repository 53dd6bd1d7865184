/* The variables take the values of some row. Domain consistent, by "Compact-Table: Efficiently Filtering Table
 * Constraints with Reversible Sparse Bit-Sets" (Demeulenaere and others, 2016). A run costs at most the possible values
 * times the words that still have valid rows. */
#include "engine/propagators/table/compact.h"

#include "engine/support/integers.h"

enum { EVERY_ROW = -1 }; /* the note of a failure; that of a removal is the column and the support */

static bool is_dense(const pv_compact_table *table, const pv_support *support) {
  return support->length == table->sizes->words;
}

static void add_to_mask(const pv_compact_table *table, const pv_support *support) {
  const uint64_t *bits = table->pool_bits + support->first;
  if (is_dense(table, support))
    for (int32_t i = 0; i < table->sizes->live; i++)
      table->mask[table->live_words[i]] |= bits[table->live_words[i]];
  else
    for (int32_t i = 0; i < support->length; i++)
      table->mask[table->pool_words[support->first + i]] |= bits[i];
}

/* Keeps only the rows that have one of these values, or only those that have none. */
static void keep_rows(pv_space *space, const pv_compact_table *table, const int32_t *members, int32_t count,
                      bool having) {
  int32_t live = table->sizes->live;
  for (int32_t i = 0; i < live; i++)
    table->mask[table->live_words[i]] = 0;
  for (int32_t i = 0; i < count; i++)
    add_to_mask(table, &table->supports[members[i]]);
  for (int32_t i = live - 1; i >= 0; i--) {
    int32_t word = table->live_words[i];
    uint64_t kept = table->valid[word] & (having ? table->mask[word] : ~table->mask[word]);
    if (kept == table->valid[word])
      continue;
    pv_save(space, &table->valid[word], sizeof kept);
    table->valid[word] = kept;
    if (!kept) {
      table->live_words[i] = table->live_words[--live];
      table->live_words[live] = word;
    }
  }
  if (live < table->sizes->live) {
    pv_save(space, &table->sizes->live, sizeof live);
    table->sizes->live = live;
  }
}

static void swap_members(int32_t *members, int32_t one, int32_t other) {
  int32_t member = members[one];
  members[one] = members[other];
  members[other] = member;
}

static void shrink(pv_space *space, pv_column *column, int32_t size) {
  if (size < column->size) {
    pv_save(space, &column->size, sizeof size);
    column->size = size;
  }
}

/* Drops the rows of the values that `x` has lost. Returns false if it has lost none. */
static bool update_column(pv_space *space, const pv_compact_table *table, pv_column *column, pv_var x) {
  int32_t *members = table->members + column->first;
  int32_t size = column->size;
  for (int32_t i = size - 1; i >= 0; i--)
    if (!pv_contains(space, x, table->supports[members[i]].value))
      swap_members(members, i, --size);
  int32_t lost = column->size - size;
  if (lost == 0)
    return false;
  shrink(space, column, size);
  keep_rows(space, table, lost < size ? members + size : members, lost < size ? lost : size, lost >= size);
  return true;
}

static bool has_valid_row(const pv_compact_table *table, pv_support *support) {
  if (table->pool_bits[support->residue] & table->valid[table->pool_words[support->residue]])
    return true;
  bool dense = is_dense(table, support);
  for (int32_t i = 0; i < (dense ? table->sizes->live : support->length); i++) {
    int32_t place = support->first + (dense ? table->live_words[i] : i);
    if (table->pool_bits[place] & table->valid[table->pool_words[place]]) {
      support->residue = place;
      return true;
    }
  }
  return false;
}

static bool filter_column(pv_space *space, const pv_compact_table *table, int32_t position, pv_var x) {
  pv_column *column = &table->columns[position];
  int32_t *members = table->members + column->first;
  int32_t size = column->size;
  for (int32_t i = size - 1; i >= 0; i--) {
    pv_support *support = &table->supports[members[i]];
    if (has_valid_row(table, support))
      continue;
    if (!pv_remove(space, x, support->value, pv_later((int64_t)position << 32 | members[i])))
      return false;
    swap_members(members, i, --size);
  }
  shrink(space, column, size);
  return true;
}

/* Posting leaves each value a row, so a column needs filtering only once another has lost a value. */
static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  pv_compact_table table = pv_open_compact_table(self);
  int32_t count = 0;
  const int32_t *changed = pv_changed(self, &count);
  int32_t updated = 0;
  int32_t last = 0;
  for (int32_t i = 0; i < count; i++)
    if (update_column(space, &table, &table.columns[changed[i]], self->parameters[changed[i]])) {
      if (table.sizes->live == 0) {
        pv_fail(space, pv_later(EVERY_ROW));
        return PV_FAILED;
      }
      updated++;
      last = changed[i];
    }
  int32_t open = 0;
  for (int32_t c = 0; c < self->count; c++) {
    if (updated > (c == last) && table.columns[c].size > 1 && !filter_column(space, &table, c, self->parameters[c]))
      return PV_FAILED;
    open += table.columns[c].size > 1;
  }
  pv_should_stop(space, (int64_t)updated * table.sizes->live + table.sizes->supports / 8);
  /* A variable that occurs twice may have lost values that its other column has not seen yet. */
  for (int32_t c = 0; open <= 1 && c < self->count; c++)
    if (pv_size(space, self->parameters[c]) != table.columns[c].size)
      return PV_SLEEP;
  return open <= 1 ? PV_ENTAILED : PV_SLEEP;
}

/* A reason in the making: for each row in question, a value that it has and that its variable lacked. */
typedef struct cover {
  const pv_space *space;
  const pv_var *variables;
  pv_compact_table table;
  int32_t *order; /* the columns that may serve, of which the first `fixed` were fixed */
  int32_t columns, fixed;
  int32_t *uses; /* by place in that order */
  struct lack {
    int32_t place, support;
  } * lacks;
  int32_t count;
} cover;

static void cover_row(cover *made, int32_t row) {
  const int32_t *cells = made->table.cells + (size_t)row * (size_t)made->table.sizes->columns;
  for (int32_t place = 0; place < made->columns; place++)
    if (made->table.supports[cells[made->order[place]]].stated)
      return;
  for (int32_t place = 0; place < made->columns; place++) {
    int32_t column = made->order[place];
    pv_support *support = &made->table.supports[cells[column]];
    if (!pv_contained_then(made->space, made->variables[column], support->value)) {
      support->stated = true;
      made->uses[place]++;
      made->lacks[made->count++] = (struct lack){place, cells[column]};
      return;
    }
  }
}

static cover begin_cover(pv_space *space, const pv_propagator *self, int32_t except) {
  cover made = {.space = space,
                .variables = self->parameters,
                .table = pv_open_compact_table(self),
                .order = pv_scratch(space, (size_t)self->count, sizeof(int32_t)),
                .columns = self->count - (except >= 0),
                .uses = pv_scratch(space, (size_t)self->count, sizeof(int32_t))};
  made.lacks = pv_scratch(space, (size_t)made.table.sizes->supports, sizeof *made.lacks);
  for (int32_t c = 0, back = made.columns; c < self->count; c++) {
    made.uses[c] = 0;
    if (c != except)
      made.order[pv_min_then(space, self->parameters[c]) == pv_max_then(space, self->parameters[c]) ? made.fixed++
                                                                                                    : --back] = c;
  }
  return made;
}

/* Fixed variables serve first, because one fact then stands for all the values that they lack. */
static void explain(pv_space *space, const pv_propagator *self, int64_t note, pv_literal needed) {
  (void)needed;
  cover made = begin_cover(space, self, note == EVERY_ROW ? -1 : (int32_t)(note >> 32));
  const pv_compact_table *table = &made.table;
  if (note == EVERY_ROW) {
    for (int32_t row = 0; row < table->sizes->rows; row++)
      cover_row(&made, row);
  } else {
    const pv_support *removed = &table->supports[note & INT32_MAX];
    for (int32_t i = removed->first; i < removed->first + removed->length; i++)
      PV_EACH_BIT (bit, table->pool_bits[i])
        cover_row(&made, 64 * table->pool_words[i] + (int32_t)bit);
  }
  for (int32_t place = 0; place < made.fixed; place++)
    if (made.uses[place] > 1)
      pv_because_fixed(space, self->parameters[made.order[place]]);
  for (int32_t i = 0; i < made.count; i++) {
    struct lack lack = made.lacks[i];
    table->supports[lack.support].stated = false;
    if (lack.place >= made.fixed || made.uses[lack.place] == 1)
      pv_because_lacks(space, self->parameters[made.order[lack.place]], table->supports[lack.support].value);
  }
}

const pv_kind pv_compact_table_kind = {.name = "table",
                                       .propagate = propagate,
                                       .events = PV_ON_DOMAIN,
                                       .cost = PV_COST_QUADRATIC,
                                       .idempotent = true,
                                       .tracks_changes = true,
                                       .explain = explain};

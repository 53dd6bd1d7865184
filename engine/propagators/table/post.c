/* Posting a table: dropping the rows that cannot be, numbering each column's values, and laying out their rows. */
#include "engine/kernel/domains.h"
#include "engine/propagators/globals.h"
#include "engine/propagators/table/compact.h"
#include "engine/propagators/table/values.h"
#include "engine/support/integers.h"

#include <string.h>

/* A value keeps all its words if at least one in so many has a row. */
enum { DENSE_SHARE = 4 };

typedef struct draft {
  pv_table_sizes sizes;
  const int64_t **rows;
  pv_column *columns;
  int64_t *values;  /* of each support */
  int32_t *lengths; /* likewise */
  int32_t *cells;
} draft;

static void select_rows(pv_space *space, draft *made, const pv_var *variables, const pv_argument *matrix) {
  int32_t columns = made->sizes.columns;
  int32_t *same = pv_scratch(space, (size_t)columns, sizeof *same);
  pv_find_same(space, variables, columns, same);
  made->rows = pv_scratch(space, (size_t)matrix->rows, sizeof *made->rows);
  for (int32_t r = 0; r < matrix->rows; r++) {
    const int64_t *row = matrix->values + (size_t)r * (size_t)columns;
    int32_t c = 0;
    while (c < columns && pv_contains(space, variables[c], row[c]) && (same[c] < 0 || row[same[c]] == row[c]))
      c++;
    if (c == columns)
      made->rows[made->sizes.rows++] = row;
  }
  made->sizes.live = made->sizes.words = (made->sizes.rows + 63) / 64;
}

static void number_column(draft *made, int32_t c, int32_t *last_words) {
  pv_table_sizes *sizes = &made->sizes;
  int64_t *values = made->values + sizes->supports;
  int32_t *lengths = made->lengths + sizes->supports;
  for (int32_t r = 0; r < sizes->rows; r++)
    values[r] = made->rows[r][c];
  int32_t count = pv_keep_distinct(values, sizes->rows);
  for (int32_t i = 0; i < count; i++) {
    lengths[i] = 0;
    last_words[i] = -1;
  }
  for (int32_t r = 0; r < sizes->rows; r++) {
    int32_t i = pv_position_among(values, count, made->rows[r][c]);
    made->cells[r * sizes->columns + c] = sizes->supports + i;
    lengths[i] += last_words[i] != r / 64;
    last_words[i] = r / 64;
  }
  for (int32_t i = 0; i < count; i++) {
    /* In a vast table, the positions of so many words would not fit 32 bits. */
    if (lengths[i] >= sizes->words / DENSE_SHARE && sizes->rows * sizes->columns < INT32_MAX / (2 * DENSE_SHARE))
      lengths[i] = sizes->words;
    sizes->pool += lengths[i];
  }
  made->columns[c] = (pv_column){sizes->supports, count};
  sizes->supports += count;
}

static void fill_supports(const pv_compact_table *table, const draft *made) {
  for (int32_t s = 0, first = 0; s < made->sizes.supports; first += made->lengths[s++]) {
    table->supports[s] = (pv_support){made->values[s], first, made->lengths[s], first, false};
    table->members[s] = s;
    for (int32_t word = 0; made->lengths[s] == made->sizes.words && word < made->sizes.words; word++)
      table->pool_words[first + word] = word;
  }
  /* Rows come in order, and each residue follows its value's latest. */
  for (int32_t r = 0; r < made->sizes.rows; r++)
    for (int32_t c = 0; c < made->sizes.columns; c++) {
      pv_support *support = &table->supports[made->cells[r * made->sizes.columns + c]];
      if (support->length == made->sizes.words)
        support->residue = support->first + r / 64;
      else if (table->pool_bits[support->residue] && table->pool_words[support->residue] != r / 64)
        support->residue++;
      table->pool_words[support->residue] = r / 64;
      table->pool_bits[support->residue] |= pv_bit(r % 64);
    }
}

static void post_draft(pv_space *space, const draft *made, const pv_var *variables) {
  pv_table_sizes sizes = made->sizes;
  pv_propagator *self =
      pv_post(space, &pv_compact_table_kind, variables, sizes.columns, pv_compact_table_bytes(sizes), 0);
  *(pv_table_sizes *)self->data = sizes;
  pv_compact_table table = pv_open_compact_table(self);
  for (int32_t word = 0; word < sizes.words; word++) {
    table.valid[word] = pv_low_bits((int)pv_least(sizes.rows - 64 * word, 64));
    table.live_words[word] = word;
  }
  memcpy(table.columns, made->columns, (size_t)sizes.columns * sizeof *table.columns);
  memcpy(table.cells, made->cells, (size_t)sizes.rows * (size_t)sizes.columns * sizeof *table.cells);
  fill_supports(&table, made);
}

void pv_post_table(pv_space *space, const pv_argument *arguments, pv_consistency consistency) {
  (void)consistency;
  const pv_var *variables = arguments[0].variables;
  draft made = {.sizes.columns = arguments[0].count};
  if (made.sizes.columns == 0 && arguments[1].rows > 0)
    return;
  select_rows(space, &made, variables, &arguments[1]);
  if (made.sizes.rows == 0) {
    pv_fail(space, PV_UNEXPLAINED);
    return;
  }
  size_t cells = (size_t)made.sizes.rows * (size_t)made.sizes.columns;
  made.columns = pv_scratch(space, (size_t)made.sizes.columns, sizeof *made.columns);
  made.values = pv_scratch(space, cells, sizeof *made.values);
  made.lengths = pv_scratch(space, cells, sizeof *made.lengths);
  made.cells = pv_scratch(space, cells, sizeof *made.cells);
  int32_t *last_words = pv_scratch(space, (size_t)made.sizes.rows, sizeof *last_words);
  for (int32_t c = 0; c < made.sizes.columns; c++) {
    number_column(&made, c, last_words);
    if (!pv_restrict(space, variables[c], made.values + made.columns[c].first, made.columns[c].size, PV_UNEXPLAINED))
      return;
    pv_expect_listed_holes(space, variables[c]);
  }
  pv_should_stop(space, arguments[1].count);
  post_draft(space, &made, variables);
}

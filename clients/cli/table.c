/* Lays out a table. */
#include "clients/cli/table.h"

#include "clients/cli/output.h"

/* A longer cell is printed whole, but pushes only its own row out of line. */
enum { WIDEST_COLUMN = 48, GUTTER = 2 };

static int larger(int a, int b) {
  return a > b ? a : b;
}

void table_set(text_table *table, int32_t row, int column, const char *text) {
  pv_text safe = {.memory = table->memory};
  add_safely(&safe, text);
  table->cells.at[row * table->column_count + column] = safe.at;
  if (!safe.length)
    return;
  table_column *changed = &table->columns[column];
  int width = text_width(safe.at);
  changed->width = larger(larger(changed->width, text_width(changed->title)), width > WIDEST_COLUMN ? 0 : width);
}

void table_add(text_table *table, const char *text) {
  int32_t cell = table->cells.count;
  PV_PUSH(table->memory, table->cells, "");
  if (*text)
    table_set(table, cell / table->column_count, cell % table->column_count, text);
}

int table_width(const text_table *table) {
  int width = 0;
  for (int i = 0; i < table->column_count; i++)
    if (table->columns[i].width)
      width += (width ? GUTTER : 0) + table->columns[i].width;
  return width;
}

/* Without cells, the titles. Padding waits for the text that follows it, so that no line ends in spaces. */
static void write_row(const text_table *table, const char *const *cells, pv_text *out) {
  int owed = 0;
  for (int i = 0; i < table->column_count; i++) {
    const table_column *column = &table->columns[i];
    if (!column->width)
      continue;
    const char *text = cells ? cells[i] : column->title;
    int padding = larger(column->width - text_width(text), 0);
    owed += column->numeric ? padding : 0;
    if (*text) {
      pv_text_format(out, "%*s%s", owed, "", text);
      owed = 0;
    }
    owed += GUTTER + (column->numeric ? 0 : padding);
  }
  pv_text_add(out, "\n");
}

void table_write(const text_table *table, pv_text *out) {
  write_row(table, NULL, out);
  for (int32_t cell = 0; cell < table->cells.count; cell += table->column_count)
    write_row(table, table->cells.at + cell, out);
}

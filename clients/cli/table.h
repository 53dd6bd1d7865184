/* Text in aligned columns. */
#ifndef PV_CLI_TABLE_H
#define PV_CLI_TABLE_H

#include "engine/support/text.h"
#include "engine/support/vector.h"

typedef struct table_column {
  const char *title;
  bool numeric; /* aligned to the right */
  int width;    /* of its widest cell; a column of empty cells is left out */
} table_column;

/* Set the first three members and zero the rest. */
typedef struct text_table {
  pv_memory *memory;
  table_column *columns;
  int column_count;
  PV_VECTOR(const char *) cells;
} text_table;

/* Adds the next cell, row by row. The text may be untrusted. */
void table_add(text_table *table, const char *text);
/* The width of the lines so far. */
int table_width(const text_table *table);
/* Replaces a cell. */
void table_set(text_table *table, int32_t row, int column, const char *text);
void table_write(const text_table *table, pv_text *out);

#endif

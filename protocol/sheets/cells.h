/* Splits CSV into cells, with no memory of its own. */
#ifndef PV_PROTOCOL_SHEETS_CELLS_H
#define PV_PROTOCOL_SHEETS_CELLS_H

#include "protocol/encoding.h"

typedef struct pv_cell {
  pv_slice raw;        /* inside any quotes */
  size_t offset;       /* of its first byte in the file */
  int32_t row, column; /* from 0, as a spreadsheet shows them */
  bool is_quoted, is_unclosed, ends_row;
  const char *text; /* NULL until pv_clean_cell */
} pv_cell;

/* Copy it to look ahead. */
typedef struct pv_cursor {
  pv_slice text;
  char separator;
  size_t next;
  int32_t row, column;
} pv_cursor;

/* A first line such as `sep=;` is passed over, and overrides the separator. */
pv_cursor pv_open_cursor(pv_slice text, char separator);
bool pv_has_rows(const pv_cursor *cursor);
pv_cell pv_take_cell(pv_cursor *cursor);

/* Sets its text: with no quotes, no spaces around it and no guard against formulas, and with every space a plain one.
 */
void pv_clean_cell(pv_cell *cell, pv_memory *memory);
/* Cuts the spaces from both ends, in place. */
char *pv_trim(char *text);

/* As in "D7". */
typedef struct pv_cell_name {
  char text[24];
} pv_cell_name;
pv_cell_name pv_name_cell(const pv_cell *cell);

#endif

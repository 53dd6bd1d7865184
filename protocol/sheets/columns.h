/* The headings that a sheet may have, and where its header is. */
#ifndef PV_PROTOCOL_SHEETS_COLUMNS_H
#define PV_PROTOCOL_SHEETS_COLUMNS_H

#include "protocol/names.h"
#include "protocol/sheets/cells.h"
#include "protocol/sheets/dates.h"

/* The first of the first four that a sheet has gives the ids. */
typedef enum {
  PV_COLUMN_ID,
  PV_COLUMN_TASK,
  PV_COLUMN_NAME,
  PV_COLUMN_GROUP,
  PV_COLUMN_DURATION,
  PV_COLUMN_USES,
  PV_COLUMN_MODES,
  PV_COLUMN_AFTER,
  PV_COLUMN_RELEASE,
  PV_COLUMN_DEADLINE,
  PV_COLUMN_DUE,
  PV_COLUMN_WEIGHT,
  PV_COLUMN_FAMILY,
  PV_COLUMN_OPTIONAL,
  PV_COLUMN_PAUSABLE,
  PV_COLUMN_CAPACITY,
  PV_COLUMN_BREAKS,
  PV_COLUMN_NOTE,
  PV_COLUMN_UNKNOWN,
  PV_COLUMN_BLANK,
  PV_COLUMN_KINDS
} pv_column_kind;

typedef struct pv_heading {
  pv_column_kind kind;
  int64_t unit;        /* of its bare numbers, in seconds; or 0 */
  pv_date_order order; /* of its dates */
  bool says_date;
} pv_heading;

/* A heading's letters and digits in lower case. */
typedef struct pv_heading_key {
  char text[64];
} pv_heading_key;

pv_heading_key pv_key_of_heading(pv_slice text);
pv_heading pv_read_heading(pv_slice text);
/* What to write instead of an unknown heading, as the end of a message; or "". */
const char *pv_heading_advice(pv_slice text, pv_memory *memory);

typedef enum { PV_NO_HEADER, PV_PART_OF_HEADER, PV_WHOLE_HEADER } pv_header_fit;

/* Finds the separator, and the first row that names both ids and durations; failing that, the row with the most
 * headings, if it has two. Where `is_guess`, it passes over what another format would call a comment. */
pv_header_fit pv_find_header(pv_slice text, bool is_guess, pv_cursor *header);

#endif

/* A sheet while it is read into a model. Each function that returns false has refused it. */
#ifndef PV_PROTOCOL_SHEETS_SHEET_H
#define PV_PROTOCOL_SHEETS_SHEET_H

#include "engine/model/model.h"
#include "protocol/sheets/columns.h"
#include "protocol/sheets/numbers.h"

/* The cells of a row that say something. One that it lacks has no text. */
typedef struct pv_sheet_row {
  pv_cell first;
  pv_cell cells[PV_COLUMN_NOTE];
  PV_VECTOR(pv_cell) uses; /* the one kind of column that may be repeated */
} pv_sheet_row;

typedef enum { PV_TIME_LENGTH, PV_TIME_RELEASE, PV_TIME_LIMIT, PV_TIME_BREAK_START, PV_TIME_BREAK_END } pv_time_role;

/* A time as it was written. Its number is known only when all have been seen. */
typedef struct pv_sheet_time {
  const pv_cell *cell;
  pv_time_role role;
  bool is_date;
  pv_date date;
  pv_length length;
  int64_t *target;
  int64_t seconds;
} pv_sheet_time;

typedef struct pv_sheet_break {
  const pv_cell *cell;
  int32_t resource;
  pv_span span;
} pv_sheet_break;

typedef struct pv_sheet_resource {
  pv_cell first_named;
  bool has_own_row;    /* which gives its capacity, and no task */
  pv_cell capacity;    /* where it was given */
  pv_cell largest_use; /* and where most of it was asked for */
  int64_t largest_amount;
  const pv_mode *last_mode;
} pv_sheet_resource;

typedef struct pv_sheet_task {
  pv_task task;
  pv_cell id, after;
} pv_sheet_task;

typedef struct pv_sheet {
  pv_slice text;
  pv_error *error;
  pv_model *model;
  pv_memory scratch;
  pv_cursor cursor;
  PV_VECTOR(pv_heading) headings;
  pv_cell columns[PV_COLUMN_NOTE]; /* the heading of each kind that it has */
  pv_column_kind ids;
  pv_date_order order;
  int64_t unit; /* of bare numbers, in seconds; or 0 */
  bool has_origin;
  pv_date origin;
  PV_VECTOR(pv_sheet_task *) tasks;
  PV_VECTOR(pv_sheet_resource) resources;
  PV_VECTOR(pv_sheet_break *) breaks;
  PV_VECTOR(pv_sheet_time) times;
  pv_names task_ids, resource_keys, families;
} pv_sheet;

/* layout.c. Refusals name the cell, and have its line and column. `fault` follows the quoted text. */
__attribute__((format(printf, 4, 5))) bool pv_refuse_cell(pv_sheet *sheet, const pv_cell *cell, int status,
                                                          const char *format, ...);
bool pv_refuse_value(pv_sheet *sheet, const pv_cell *cell, const char *text, const char *fault);
/* Reads down to the end of the header. */
bool pv_open_sheet(pv_sheet *sheet);
bool pv_take_row(pv_sheet *sheet, pv_sheet_row *row);
/* Cuts the text at the first of the marks, up to a NULL, and returns what came before, trimmed. `rest` becomes NULL
 * after the last piece. */
char *pv_take_piece(char **rest, const char *const *marks);
/* In any case. The words end with a NULL. */
bool pv_is_among(const char *text, const char *const *words);
char *pv_copy_of(pv_sheet *sheet, const char *text);

/* times.c. The text is the cell's, or part of it. */
bool pv_parse_sheet_time(pv_sheet *sheet, const pv_cell *cell, const char *text, pv_time_role role,
                         pv_sheet_time *time);
/* The target must stay where it is until pv_settle_times, which also sets the model's clock. */
void pv_defer_time(pv_sheet *sheet, pv_sheet_time time, int64_t *target);
bool pv_settle_times(pv_sheet *sheet);

/* modes.c */
bool pv_read_sheet_modes(pv_sheet *sheet, const pv_sheet_row *row, pv_task *task);
bool pv_names_one_resource(pv_sheet *sheet, const pv_sheet_row *row);

/* resource_names.c. A new name adds a resource. They are checked once all rows have been read. */
int32_t pv_resource_named(pv_sheet *sheet, const pv_cell *cell, const char *name);
bool pv_check_resource_names(pv_sheet *sheet);

/* resources.c */
/* Reads the capacity and the breaks of the row's one resource. */
bool pv_describe_resource(pv_sheet *sheet, const pv_sheet_row *row);
bool pv_settle_resources(pv_sheet *sheet);

#endif

/* A sheet's shape: the rows above its header, the header, and each row's cells by their column. */
#include "protocol/sheets/sheet.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

bool pv_refuse_cell(pv_sheet *sheet, const pv_cell *cell, int status, const char *format, ...) {
  char detail[sizeof sheet->error->detail];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(detail, sizeof detail, format, arguments);
  va_end(arguments);
  pv_refuse(sheet->error, status, "cell %s: %s", pv_name_cell(cell).text, detail);
  return pv_place_error(sheet->error, sheet->text, cell->offset);
}

bool pv_refuse_value(pv_sheet *sheet, const pv_cell *cell, const char *text, const char *fault) {
  return pv_refuse_cell(sheet, cell, 422, "\"%.80s\" %s", text, fault);
}

char *pv_copy_of(pv_sheet *sheet, const char *text) {
  return pv_keep_text(&sheet->scratch, text, strlen(text));
}

char *pv_take_piece(char **rest, const char *const *marks) {
  char *piece = *rest;
  *rest = NULL;
  for (char *next = piece; *next; next++) {
    for (const char *const *mark = marks; *mark; mark++) {
      if (strncasecmp(next, *mark, strlen(*mark)) == 0) {
        *next = 0;
        *rest = next + strlen(*mark);
        return pv_trim(piece);
      }
    }
  }
  return pv_trim(piece);
}

static bool take_cell(pv_sheet *sheet, pv_cursor *cursor, pv_cell *cell) {
  *cell = pv_take_cell(cursor);
  pv_clean_cell(cell, &sheet->scratch);
  return !cell->is_unclosed || pv_refuse_cell(sheet, cell, 400, "its opening quote is never closed");
}

static pv_slice slice_of(const pv_cell *cell) {
  return (pv_slice){cell->text, strlen(cell->text)};
}

static bool state_order(pv_sheet *sheet, const pv_cell *cell, pv_date_order order) {
  if (order && sheet->order && order != sheet->order)
    return pv_refuse_value(sheet, cell, cell->text, "gives another order of day and month than an earlier heading");
  sheet->order = order ? order : sheet->order;
  return true;
}

static bool read_heading(pv_sheet *sheet, const pv_cell *cell) {
  pv_heading heading = pv_read_heading(slice_of(cell));
  PV_PUSH(&sheet->scratch, sheet->headings, heading);
  if (heading.kind == PV_COLUMN_UNKNOWN) {
    const char *advice = pv_heading_advice(slice_of(cell), &sheet->scratch);
    return pv_refuse_cell(sheet, cell, 422, "unknown column \"%.80s\"%s%so keep it as notes, put # before its heading",
                          cell->text, advice, *advice ? " T" : "; t");
  }
  if (heading.kind >= PV_COLUMN_NOTE)
    return true;
  pv_cell *earlier = &sheet->columns[heading.kind];
  if (earlier->text && heading.kind != PV_COLUMN_USES)
    return pv_refuse_cell(sheet, cell, 422,
                          "\"%.80s\" means the same as \"%.80s\" in cell %s; put # before one of them", cell->text,
                          earlier->text, pv_name_cell(earlier).text);
  *earlier = *cell;
  return state_order(sheet, cell, heading.order);
}

static bool read_header(pv_sheet *sheet) {
  pv_cell cell = {0};
  pv_cursor start = sheet->cursor;
  while (!cell.ends_row)
    if (!take_cell(sheet, &sheet->cursor, &cell) || !read_heading(sheet, &cell))
      return false;
  cell = pv_take_cell(&start);
  while (sheet->ids < PV_COLUMN_DURATION && !sheet->columns[sheet->ids].text)
    sheet->ids++;
  if (sheet->ids == PV_COLUMN_DURATION)
    return pv_refuse_cell(sheet, &cell, 422, "the header has no column \"task\"");
  const pv_cell *durations = &sheet->columns[PV_COLUMN_DURATION];
  if (durations->text)
    sheet->unit = sheet->headings.at[durations->column].unit;
  return durations->text || sheet->columns[PV_COLUMN_MODES].text ||
         pv_refuse_cell(sheet, &cell, 422, "the header has no column \"duration\"");
}

/* A setting that is misspelt, or has no value in a cell of its own, must not pass for a title. */
static bool read_remark(pv_sheet *sheet, const pv_cell *cell) {
  static const char *const settings[] = {"plan start", "time unit"};
  for (size_t i = 0; i < sizeof settings / sizeof *settings; i++) {
    pv_spelling spelling = {.word = cell->text};
    pv_spelling_offer(&spelling, settings[i]);
    if ((spelling.nearest && spelling.distance <= 2) || strncasecmp(cell->text, settings[i], strlen(settings[i])) == 0)
      return pv_refuse_cell(sheet, cell, 422, "\"%.80s\" looks like a setting: write \"%s\", and its value beside it",
                            cell->text, settings[i]);
  }
  return true;
}

/* A row above the header means nothing, unless its first cell names a setting. */
static bool read_setting(pv_sheet *sheet, const pv_cell *name, const pv_cell *value) {
  static const char *const starts[] = {"planstart", "start", "startdate", "origin", NULL};
  pv_heading_key key = pv_key_of_heading(slice_of(name));
  if (value->text && pv_is_among(key.text, starts)) {
    const char *fault =
        sheet->has_origin ? "is a second plan start" : pv_parse_date(value->text, sheet->order, &sheet->origin);
    sheet->has_origin = true;
    return !fault || pv_refuse_value(sheet, value, value->text, fault);
  }
  if (!value->text || strcmp(key.text, "timeunit") != 0)
    return read_remark(sheet, name);
  int64_t unit = pv_seconds_in(value->text);
  if (!unit || (sheet->unit && unit != sheet->unit))
    return pv_refuse_value(sheet, value, value->text,
                           unit ? "is not the unit that is given elsewhere"
                                : "is not a unit: write seconds, minutes, hours, days or weeks");
  sheet->unit = unit;
  return true;
}

static bool read_title(pv_sheet *sheet, size_t end) {
  for (pv_cursor cursor = pv_open_cursor(sheet->text, sheet->cursor.separator); cursor.next < end;) {
    pv_cell filled[2] = {0};
    int count = 0;
    for (pv_cell cell = {0}; !cell.ends_row;) {
      cell = pv_take_cell(&cursor);
      pv_clean_cell(&cell, &sheet->scratch);
      if (*cell.text && count < 2)
        filled[count++] = cell;
    }
    if (count && !read_setting(sheet, &filled[0], &filled[1]))
      return false;
  }
  return true;
}

bool pv_open_sheet(pv_sheet *sheet) {
  if (pv_find_header(sheet->text, false, &sheet->cursor) == PV_NO_HEADER) {
    pv_refuse(sheet->error, 400,
              "found no header: csv needs a row that names its columns, such as task,duration,resource,after");
    return pv_place_error(sheet->error, sheet->text, 0);
  }
  size_t start = sheet->cursor.next;
  return read_header(sheet) && read_title(sheet, start);
}

bool pv_is_among(const char *text, const char *const *words) {
  while (*words && strcasecmp(text, *words) != 0)
    words++;
  return *words != NULL;
}

static bool place_cell(pv_sheet *sheet, pv_sheet_row *row, const pv_cell *cell) {
  static const char *const nothing[] = {"-", "\u2013", "\u2014", "n/a", "none", NULL};
  static const char *const failures[] = {"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", NULL};
  pv_column_kind kind = cell->column < sheet->headings.count ? sheet->headings.at[cell->column].kind : PV_COLUMN_BLANK;
  if (kind == PV_COLUMN_BLANK)
    return pv_refuse_cell(sheet, cell, 422,
                          "\"%.80s\" has no heading above it; head its column \"notes\", or put quotes around a cell "
                          "that holds the separator",
                          cell->text);
  if (kind == PV_COLUMN_NOTE || (kind != sheet->ids && (kind < PV_COLUMN_GROUP || pv_is_among(cell->text, nothing))))
    return true;
  if (pv_is_among(cell->text, failures))
    return pv_refuse_value(sheet, cell, cell->text, "is the result of a formula that failed");
  if (!row->first.text)
    row->first = *cell;
  row->cells[kind] = *cell;
  if (kind == PV_COLUMN_USES)
    PV_PUSH(&sheet->scratch, row->uses, *cell);
  return true;
}

bool pv_take_row(pv_sheet *sheet, pv_sheet_row *row) {
  *row = (pv_sheet_row){.uses = row->uses};
  row->uses.count = 0;
  for (pv_cursor *at = &sheet->cursor; pv_has_rows(at) && at->text.at[at->next] == '\n';)
    pv_take_cell(at);
  pv_cursor ahead = sheet->cursor;
  pv_slice opening = pv_take_cell(&ahead).raw;
  bool is_comment = opening.length > 2 && memcmp(opening.at, "# ", 2) == 0;
  for (pv_cell cell = {0}; !cell.ends_row;) {
    if (!take_cell(sheet, &sheet->cursor, &cell))
      return false;
    if (cell.column > 0 && *cell.text && is_comment)
      return pv_refuse_cell(sheet, &cell, 422, "a row that starts with \"# \" is a comment, and must be one cell");
    if (*cell.text && !is_comment && !place_cell(sheet, row, &cell))
      return false;
  }
  return true;
}

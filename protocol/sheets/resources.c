/* A sheet's resources, with their capacities and breaks. */
#include "engine/support/integers.h"
#include "protocol/sheets/sheet.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static bool read_capacity(pv_sheet *sheet, const pv_cell *cell, int32_t r) {
  int64_t capacity = 0;
  const char *fault = pv_parse_count(cell->text, &capacity);
  if (fault)
    return pv_refuse_value(sheet, cell, cell->text, fault);
  pv_resource *resource = &sheet->model->resources.at[r];
  pv_cell *earlier = &sheet->resources.at[r].capacity;
  if (earlier->text && capacity != resource->capacity)
    return pv_refuse_cell(sheet, cell, 422, "cell %s gives \"%.80s\" another capacity", pv_name_cell(earlier).text,
                          resource->id);
  *earlier = *cell;
  resource->capacity = capacity;
  return true;
}

/* "FROM to TO", where TO may be a time of the same day; or a whole day. */
static bool read_break(pv_sheet *sheet, const pv_cell *cell, char *text, int32_t resource) {
  static const char *const marks[] = {" to ", " - ", "\u2013", "..", NULL}, *const dash[] = {"-", NULL};
  bool is_two_numbers = !text[strspn(text, "0123456789-")] && strchr(text, '-') == strrchr(text, '-');
  char *rest = text;
  const char *first = pv_take_piece(&rest, is_two_numbers ? dash : marks);
  pv_sheet_time from, to;
  if (!pv_parse_sheet_time(sheet, cell, first, PV_TIME_BREAK_START, &from))
    return false;
  if (!rest && (!from.is_date || from.date.has_time))
    return pv_refuse_value(sheet, cell, first, "has no end: write a break as FROM to TO, or as a whole day");
  to = from;
  to.role = PV_TIME_BREAK_END;
  if (rest && !(from.is_date && pv_parse_time_of_day(pv_trim(rest), &to.date)) &&
      !pv_parse_sheet_time(sheet, cell, pv_trim(rest), PV_TIME_BREAK_END, &to))
    return false;
  pv_sheet_break *pause = pv_keep(&sheet->scratch, 1, sizeof *pause);
  *pause = (pv_sheet_break){.cell = from.cell, .resource = resource};
  PV_PUSH(&sheet->scratch, sheet->breaks, pause);
  pv_defer_time(sheet, from, &pause->span.from);
  pv_defer_time(sheet, to, &pause->span.to);
  return true;
}

bool pv_describe_resource(pv_sheet *sheet, const pv_sheet_row *row) {
  static const char *const marks[] = {";", "\n", NULL};
  const pv_cell *capacity = &row->cells[PV_COLUMN_CAPACITY], *breaks = &row->cells[PV_COLUMN_BREAKS];
  if (!pv_names_one_resource(sheet, row))
    return pv_refuse_cell(sheet, capacity->text ? capacity : breaks, 422,
                          "a capacity or a break needs a row that names just one resource, with no amount");
  int32_t resource = pv_resource_named(sheet, row->uses.at, row->uses.at->text);
  sheet->resources.at[resource].has_own_row |= capacity->text && !row->cells[sheet->ids].text;
  for (char *rest = breaks->text ? pv_copy_of(sheet, breaks->text) : NULL; rest;) {
    char *piece = pv_take_piece(&rest, marks);
    if (*piece && !read_break(sheet, breaks, piece, resource))
      return false;
  }
  return !capacity->text || read_capacity(sheet, capacity, resource);
}

static int by_resource_and_start(const void *left, const void *right) {
  const pv_sheet_break *a = *(pv_sheet_break *const *)left, *b = *(pv_sheet_break *const *)right;
  return a->resource != b->resource ? a->resource - b->resource
                                    : (a->span.from > b->span.from) - (a->span.from < b->span.from);
}

/* Breaks that touch become one, and what lies before time 0 is dropped. */
static void merge_breaks(pv_sheet *sheet) {
  qsort((void *)sheet->breaks.at, (size_t)sheet->breaks.count, sizeof(pv_sheet_break *), by_resource_and_start);
  pv_span *next = pv_keep(&sheet->model->memory, (size_t)sheet->breaks.count, sizeof *next);
  for (int32_t i = 0; i < sheet->breaks.count; i++) {
    pv_resource *resource = &sheet->model->resources.at[sheet->breaks.at[i]->resource];
    pv_span span = sheet->breaks.at[i]->span;
    if (resource->unavailable_count && span.from <= next[-1].to) {
      next[-1].to = pv_most(next[-1].to, span.to);
    } else if (span.to > 0) {
      if (resource->unavailable_count++ == 0)
        resource->unavailable = next;
      *next++ = (pv_span){pv_most(span.from, 0), span.to};
    }
  }
}

bool pv_settle_resources(pv_sheet *sheet) {
  if (!pv_check_resource_names(sheet))
    return false;
  for (int32_t r = 0; r < sheet->resources.count; r++) {
    const pv_sheet_resource *resource = &sheet->resources.at[r];
    if (resource->largest_amount > 1 && !resource->capacity.text)
      return pv_refuse_cell(sheet, &resource->largest_use, 422,
                            "this needs %" PRId64
                            " of \"%.80s\", which has no capacity: add a column \"capacity\", and "
                            "a row with just the resource and its capacity",
                            resource->largest_amount, sheet->model->resources.at[r].id);
  }
  for (int32_t i = 0; i < sheet->breaks.count; i++)
    if (sheet->breaks.at[i]->span.from >= sheet->breaks.at[i]->span.to)
      return pv_refuse_cell(sheet, sheet->breaks.at[i]->cell, 422, "a break must end after it starts");
  if (sheet->breaks.count)
    merge_breaks(sheet);
  return true;
}

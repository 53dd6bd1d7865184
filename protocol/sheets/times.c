/* Turns a sheet's lengths of time and dates into whole units, and chooses its clock. */
#include "engine/support/integers.h"
#include "protocol/sheets/sheet.h"

#include <math.h>
#include <string.h>

/* The years 2000 to 2099, as spreadsheets number their days. */
enum { FIRST_SERIAL = 36526, LAST_SERIAL = 73050 };

static bool check_length(pv_sheet *sheet, const char *text, pv_sheet_time *time) {
  const pv_heading *heading = &sheet->headings.at[time->cell->column];
  pv_length *length = &time->length;
  int64_t unit = heading->unit ? heading->unit : sheet->unit;
  if (length->colons == 1 && time->role == PV_TIME_LENGTH && unit && unit < PV_HOUR)
    return pv_refuse_value(sheet, time->cell, text, "may be hours or minutes: write it as 1:30:00 or 0:01:30");
  bool may_be_date = time->role != PV_TIME_LENGTH && !length->unit && !heading->unit && (heading->says_date || unit);
  if (may_be_date && length->number >= FIRST_SERIAL && length->number <= LAST_SERIAL)
    return pv_refuse_value(sheet, time->cell, text,
                           "looks like a date that was saved as a number: format it as a date, or give it a unit");
  if (!length->unit)
    length->unit = unit;
  return true;
}

static bool is_one_number(const char *text) {
  text += *text == '-';
  return !text[strspn(text, "0123456789.,")] && strchr(text, '.') == strrchr(text, '.');
}

bool pv_parse_sheet_time(pv_sheet *sheet, const pv_cell *cell, const char *text, pv_time_role role,
                         pv_sheet_time *time) {
  pv_cell *kept = pv_keep(&sheet->scratch, 1, sizeof *kept);
  *kept = *cell;
  *time = (pv_sheet_time){.cell = kept, .role = role};
  const char *fault = pv_parse_length(text, &time->length);
  if (!fault)
    return check_length(sheet, text, time);
  time->is_date = role != PV_TIME_LENGTH && !is_one_number(text);
  if (time->is_date)
    fault = pv_parse_date(text, sheet->order, &time->date);
  return !fault || pv_refuse_value(sheet, cell, text, fault);
}

void pv_defer_time(pv_sheet *sheet, pv_sheet_time time, int64_t *target) {
  time.target = target;
  PV_PUSH(&sheet->scratch, sheet->times, time);
}

typedef struct time_scale {
  bool has_dates, has_units;
  int32_t offset;
  int64_t start; /* of the plan, in seconds since 1970 began in UTC */
} time_scale;

static int64_t seconds_of_date(const pv_date *date, const time_scale *scale) {
  return date->day + date->time - (date->has_offset ? date->offset : scale->offset);
}

/* A day with no time of day stands for its end, where it ends something. */
static int64_t moment_of(const pv_sheet_time *time, const time_scale *scale) {
  bool lasts_all_day = !time->date.has_time && (time->role == PV_TIME_LIMIT || time->role == PV_TIME_BREAK_END);
  return seconds_of_date(&time->date, scale) + (lasts_all_day ? PV_DAY : 0);
}

static time_scale survey(const pv_sheet *sheet) {
  time_scale scale = {.has_dates = sheet->has_origin, .has_units = sheet->has_origin, .offset = sheet->origin.offset};
  bool has_offset = sheet->origin.has_offset;
  for (int32_t i = 0; i < sheet->times.count; i++) {
    const pv_sheet_time *time = &sheet->times.at[i];
    scale.has_dates |= time->is_date;
    scale.has_units |= time->is_date || time->length.unit;
    if (time->date.has_offset && !has_offset)
      scale.offset = time->date.offset;
    has_offset |= time->date.has_offset;
  }
  return scale;
}

/* The stated start. Else the earliest release, unless something must end by then: in that case, or with no release, the
 * midnight that begins the first day on which something must end. Else likewise for breaks. */
static int64_t choose_start(const pv_sheet *sheet, const time_scale *scale) {
  if (sheet->has_origin)
    return seconds_of_date(&sheet->origin, scale);
  int64_t release = INT64_MAX, limit = INT64_MAX, day_of_limit = INT64_MAX, day_of_break = INT64_MAX;
  for (int32_t i = 0; i < sheet->times.count; i++) {
    const pv_sheet_time *time = &sheet->times.at[i];
    if (!time->is_date)
      continue;
    int64_t midnight = seconds_of_date(&time->date, scale) - time->date.time;
    if (time->role == PV_TIME_RELEASE) {
      release = pv_least(release, moment_of(time, scale));
    } else if (time->role == PV_TIME_LIMIT) {
      limit = pv_least(limit, moment_of(time, scale));
      day_of_limit = pv_least(day_of_limit, midnight);
    } else {
      day_of_break = pv_least(day_of_break, midnight);
    }
  }
  return release < limit ? release : limit < INT64_MAX ? day_of_limit : day_of_break;
}

static const char *fault_of_length(const pv_sheet *sheet, const pv_sheet_time *time, const time_scale *scale) {
  const pv_length *length = &time->length;
  if (scale->has_dates && time->role != PV_TIME_LENGTH && (length->colons || !sheet->has_origin))
    return "needs a date, as the sheet has dates";
  if (!length->unit && (scale->has_units ? length->number > 0 : length->number != floor(length->number)))
    return "needs a unit: write one after it, or in the heading, as in \"Duration (min)\" or \"Duration (h)\"";
  return length->number * (double)pv_most(length->unit, 1) > (double)PV_JSON_MAX ? "is too large" : NULL;
}

/* Points in time are counted from the start. */
static bool count_seconds(pv_sheet *sheet, pv_sheet_time *time, const time_scale *scale) {
  if (time->is_date) {
    time->seconds = moment_of(time, scale) - scale->start;
    return true;
  }
  const char *fault = fault_of_length(sheet, time, scale);
  if (fault)
    return pv_refuse_value(sheet, time->cell, time->cell->text, fault);
  time->seconds = llround(time->length.number * (double)pv_most(time->length.unit, 1));
  return true;
}

static bool divides_all(const pv_sheet *sheet, int64_t unit) {
  for (int32_t i = 0; i < sheet->times.count; i++)
    if (sheet->times.at[i].seconds % unit)
      return false;
  return true;
}

static int64_t choose_unit(const pv_sheet *sheet, const time_scale *scale) {
  if (!scale->has_dates && sheet->unit && divides_all(sheet, sheet->unit))
    return sheet->unit;
  return scale->has_units && divides_all(sheet, PV_MINUTE) ? PV_MINUTE : 1;
}

/* A model has no time before 0, so where a task is overdue from the start, the clock begins early enough for it. */
bool pv_settle_times(pv_sheet *sheet) {
  time_scale scale = survey(sheet);
  scale.start = scale.has_dates ? choose_start(sheet, &scale) : 0;
  int64_t lead = 0;
  for (int32_t i = 0; i < sheet->times.count; i++) {
    pv_sheet_time *time = &sheet->times.at[i];
    if (!count_seconds(sheet, time, &scale))
      return false;
    if (time->role == PV_TIME_LIMIT)
      lead = pv_most(lead, -time->seconds);
  }
  int64_t unit = choose_unit(sheet, &scale);
  for (int32_t i = 0; i < sheet->times.count; i++) {
    const pv_sheet_time *time = &sheet->times.at[i];
    *time->target = (time->seconds + (time->role == PV_TIME_LENGTH ? 0 : lead)) / unit;
    if (*time->target > PV_JSON_MAX)
      return pv_refuse_value(sheet, time->cell, time->cell->text, "is too large");
  }
  for (int32_t t = 0; t < sheet->tasks.count; t++)
    sheet->tasks.at[t]->task.release = pv_most(sheet->tasks.at[t]->task.release, lead / unit);
  if (scale.has_dates)
    sheet->model->clock =
        (pv_wall_clock){.unit = unit, .origin = scale.start - lead, .offset = scale.offset, .is_zulu = !scale.offset};
  return true;
}

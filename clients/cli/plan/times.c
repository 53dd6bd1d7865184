#include "clients/cli/plan/times.h"

#include "clients/cli/output.h"
#include "protocol/clock.h"
#include "protocol/problem.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_DIGITS = 16, DATE_LENGTH = sizeof "2027-01-04" - 1, ZONE_PLACE = sizeof "2027-01-04T08:00:00" - 1 };

static const char digits[] = "0123456789";

plan_time time_of_plan(const json_t *plan) {
  plan_time time = {.now = json_integer_value(json_object_get(plan, "now"))};
  json_t *clock = json_object_get(json_object_get(plan, "problem"), "clock");
  if (!clock)
    return time;
  pv_memory memory = {0};
  pv_text document = {.memory = &memory};
  pv_text_add(&document, "{\"clock\":");
  add_json(&document, clock, 0);
  pv_text_add(&document, "}");
  pv_error ignored;
  pv_model *model =
      pv_read_problem(&(pv_problem_source){.bytes = document.at, .length = document.length}, NULL, &ignored);
  if (model) {
    time.clock = model->clock;
    pv_model_free(model);
  }
  pv_memory_clear(&memory);
  return time;
}

/* Appends RFC 3339 text, unless there is no clock or its calendar does not reach so far. */
static bool add_moment(pv_text *out, const plan_time *time, int64_t point) {
  if (!time->clock.unit)
    return false;
  pv_text quoted = {.memory = out->memory};
  pv_write_moment(&quoted, &time->clock, point);
  bool is_date = *quoted.at == '"';
  if (is_date)
    pv_text_append(out, quoted.at + 1, quoted.length - 2);
  pv_release(quoted.memory, quoted.at);
  return is_date;
}

void add_time(pv_text *out, const plan_time *time, int64_t point) {
  size_t start = out->length;
  if (!add_moment(out, time, point)) {
    pv_text_integer(out, point);
    return;
  }
  out->at[start + DATE_LENGTH] = ' ';
  out->length = start + ZONE_PLACE;
  if (strncmp(out->at + out->length - 3, ":00", 3) == 0)
    out->length -= 3;
  pv_text_add(out, "");
}

/* Completes "9:30" or "2027-01-04 09:30" with what it lacks: the day and the zone of `now`, and the seconds. */
static void complete_date(pv_text *out, const char *text, const char *now) {
  bool has_day = strspn(text, digits) == 4 && strlen(text) > DATE_LENGTH && strchr("Tt ", text[DATE_LENGTH]);
  pv_text_format(out, "%.*sT", DATE_LENGTH, has_day ? text : now);
  const char *hour = has_day ? text + DATE_LENGTH + 1 : text;
  size_t length = strspn(hour, "0123456789:.");
  pv_text_add(out, strspn(hour, digits) == 1 ? "0" : "");
  pv_text_append(out, hour, length);
  pv_text_add(out, length <= strlen("00:00") ? ":00" : "");
  pv_text_add(out, hour[length] ? hour + length : now + ZONE_PLACE);
}

static json_t *read_date(const plan_time *time, const char *text, int64_t *point) {
  pv_memory memory = {0};
  pv_text now = {.memory = &memory}, date = {.memory = &memory};
  pv_wall_clock moment;
  bool has_fraction;
  json_t *value = NULL;
  if (add_moment(&now, time, time->now)) {
    complete_date(&date, text, now.at);
    if (pv_parse_moment(date.at, &moment, &has_fraction)) {
      *point = (moment.origin - time->clock.origin) / time->clock.unit;
      value = json_string(date.at);
    }
  }
  pv_memory_clear(&memory);
  return value;
}

json_t *read_time(const plan_time *time, const char *text, int64_t base, int64_t *point) {
  const char *number = text + (*text == '+');
  size_t length = strspn(number, digits);
  if (strcmp(text, "now") == 0) {
    *point = time->now;
    return json_integer(*point);
  }
  if (length && length <= MOST_DIGITS && !number[length] &&
      !__builtin_add_overflow(*text == '+' ? base : 0, strtoll(number, NULL, 10), point))
    return json_integer(*point);
  json_t *date = read_date(time, text, point);
  if (!date)
    complain("\"%s\" is not a time; give a number, now, or +30%s", text,
             time->clock.unit ? ", or else 14:30 or 2027-01-04T14:30" : ", since the plan has no clock");
  return date;
}

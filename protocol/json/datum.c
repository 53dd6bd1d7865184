#include "protocol/json/datum.h"

#include "protocol/decimal.h"

#include <math.h>
#include <string.h>

/* The depth is also the most that jansson parses. */
enum { DEEPEST_DATUM = 2048, MOST_DATA = 10000000 };

typedef struct converting {
  pv_sink *sink; /* its scratch holds the data */
  size_t count;
} converting;

static void convert_number(const converting *job, const json_t *value, pv_datum *datum) {
  double number = json_number_value(value);
  bool is_whole = fabs(number) <= (double)PV_JSON_MAX && number == floor(number);
  pv_text text = {.memory = job->sink->memory};
  if (is_whole || json_is_integer(value))
    pv_text_integer(&text, is_whole ? (int64_t)number : json_integer_value(value));
  else
    pv_text_add(&text, pv_spell_decimal(number).text);
  datum->kind = is_whole ? PV_DATUM_INTEGER : PV_DATUM_DECIMAL;
  datum->integer = is_whole ? (int64_t)number : 0;
  datum->text = memcpy(pv_sink_scratch(job->sink, text.length + 1, 1), text.at, text.length);
  pv_release(text.memory, text.at);
}

static void convert_scalar(const converting *job, const json_t *value, pv_datum *datum) {
  if (json_is_number(value)) {
    convert_number(job, value, datum);
    return;
  }
  datum->kind = json_is_string(value) ? PV_DATUM_TEXT : json_is_boolean(value) ? PV_DATUM_BOOLEAN : PV_DATUM_NULL;
  datum->text = json_string_value(value);
  datum->integer = json_is_true(value);
}

/* Returns false if it is too deep or too large. */
/* NOLINTNEXTLINE(misc-no-recursion): bounded by DEEPEST_DATUM */
static bool convert(converting *job, json_t *value, int32_t depth, pv_datum *datum) {
  if (!json_is_array(value) && !json_is_object(value)) {
    convert_scalar(job, value, datum);
    return true;
  }
  size_t count = json_array_size(value) + json_object_size(value);
  job->count += count;
  if (depth >= DEEPEST_DATUM || job->count > MOST_DATA)
    return false;
  pv_datum *items = pv_sink_scratch(job->sink, count, sizeof *items);
  datum->kind = json_is_array(value) ? PV_DATUM_ARRAY : PV_DATUM_OBJECT;
  datum->items = items;
  for (size_t i = 0; i < json_array_size(value); i++)
    if (!convert(job, json_array_get(value, i), depth + 1, &items[datum->count++]))
      return false;
  for (void *member = json_object_iter(value); member; member = json_object_iter_next(value, member)) {
    if (json_is_null(json_object_iter_value(member)))
      continue;
    items[datum->count].key = json_object_iter_key(member);
    if (!convert(job, json_object_iter_value(member), depth + 1, &items[datum->count++]))
      return false;
  }
  return true;
}

/* Extends the path to the culprit, or leaves it as it is if that is no part of the datum. */
/* NOLINTNEXTLINE(misc-no-recursion): bounded by DEEPEST_DATUM */
static bool enter_culprit(pv_reader *reader, const pv_datum *datum, const pv_datum *culprit) {
  for (int32_t i = 0; datum != culprit && i < datum->count; i++) {
    if (datum->kind == PV_DATUM_OBJECT)
      pv_enter_key(reader, datum->items[i].key);
    else
      pv_enter_index(reader, (size_t)i);
    if (enter_culprit(reader, &datum->items[i], culprit))
      return true;
    pv_leave(reader);
  }
  return datum == culprit;
}

bool pv_read_attribute(pv_reader *reader, json_t *value, pv_datum_reader *read, pv_sink *sink) {
  pv_datum datum = {0};
  pv_empty_sink(sink);
  if (!convert(&(converting){.sink = sink}, value, 0, &datum))
    return pv_reject(reader, "the value is too large: it may have %d parts, nested %d deep", MOST_DATA, DEEPEST_DATUM);
  if (read(&datum, sink))
    return true;
  enter_culprit(reader, &datum, sink->culprit);
  return pv_reject(reader, "%s", sink->text.length ? pv_sink_text(sink) : "its type does not allow this");
}

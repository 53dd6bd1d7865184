/* The `clock` section, and the points in time that it lets a document write as text. */
#include "protocol/clock.h"
#include "protocol/json/sections.h"

/* In seconds. */
static const pv_choice units[] = {{"second", 1}, {"minute", 60}, {"hour", 3600}, {"day", 86400}, {"week", 604800}, {0}};

const char *pv_name_of_unit(const pv_wall_clock *clock) {
  const pv_choice *unit = units;
  while (unit->name && unit->meaning != clock->unit)
    unit++;
  return unit->name;
}

static bool read_moment(pv_reader *reader, const json_t *value, pv_wall_clock *moment, bool *has_fraction) {
  const char *text = NULL;
  return pv_read_text(reader, value, &text) &&
         (pv_parse_moment(text, moment, has_fraction) ||
          pv_reject(reader,
                    "\"%.60s\" is not a point in time: write a real date, a time with seconds, and an offset, as in "
                    "\"2027-01-04T08:00:00+01:00\"",
                    text));
}

static bool read_origin(pv_reader *reader, json_t *value, void *target) {
  bool has_fraction = false;
  return read_moment(reader, value, target, &has_fraction) &&
         (!has_fraction || pv_reject(reader, "the origin must fall on a whole second"));
}

static bool read_unit(pv_reader *reader, json_t *value, void *target) {
  int seconds = 0;
  bool known = pv_read_choice(reader, value, units, &seconds);
  ((pv_wall_clock *)target)->unit = seconds;
  return known;
}

static const pv_key clock_keys[] = {
    {"origin", .read = read_origin, .required = true},
    {"unit", .read = read_unit, .required = true},
    {0},
};

bool pv_read_clock(pv_reader *reader, json_t *value, void *target) {
  pv_model *model = target;
  reader->clock = &model->clock;
  return pv_read_object(reader, value, clock_keys, &model->clock);
}

bool pv_read_time(pv_reader *reader, const json_t *value, int64_t low, int64_t *time) {
  const pv_wall_clock *clock = reader->clock;
  const char *text = json_string_value(value);
  pv_wall_clock moment = {0};
  bool has_fraction = false;
  if (!text || !clock || !clock->unit) {
    if (text && pv_parse_moment(text, &moment, &has_fraction))
      return pv_reject(reader, "a point in time can be text only if the problem has a \"clock\"");
    return pv_read_integer(reader, value, low, PV_JSON_MAX, time);
  }
  if (!read_moment(reader, value, &moment, &has_fraction))
    return false;
  int64_t seconds = moment.origin - clock->origin;
  if (seconds < 0)
    return pv_reject(reader, "\"%.60s\" is before the clock's origin", text);
  if (has_fraction || seconds % clock->unit != 0)
    return pv_reject(reader, "\"%.60s\" is not a whole number of %ss after the clock's origin", text,
                     pv_name_of_unit(clock));
  *time = seconds / clock->unit;
  return true;
}

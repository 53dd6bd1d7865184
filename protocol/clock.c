#include "protocol/clock.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MINUTE = 60, HOUR = 3600, FIRST_YEAR_OF_TM = 1900, LAST_YEAR = 9999 };

/* In the pattern a 0 stands for any digit, and a T for what may part the date from the time. */
static bool begins_like(const char *text, const char *pattern) {
  for (; *pattern; text++, pattern++) {
    bool fits = *pattern == '0'   ? isdigit((unsigned char)*text) != 0
                : *pattern == 'T' ? *text == 'T' || *text == 't' || *text == ' '
                                  : *text == *pattern;
    if (!fits)
      return false;
  }
  return true;
}

static int number_at(const char *digits) {
  return (int)strtol(digits, NULL, 10);
}

static bool parse_zone(const char *text, pv_wall_clock *moment) {
  moment->offset = 0;
  moment->is_zulu = *text == 'Z' || *text == 'z';
  if (moment->is_zulu)
    return !text[1];
  if ((*text != '+' && *text != '-') || !begins_like(text + 1, "00:00") || text[6])
    return false;
  moment->offset = (*text == '-' ? -1 : 1) * (number_at(text + 1) * HOUR + number_at(text + 4) * MINUTE);
  return number_at(text + 1) < 24 && number_at(text + 4) < MINUTE;
}

bool pv_parse_moment(const char *text, pv_wall_clock *moment, bool *has_fraction) {
  static const char pattern[] = "0000-00-00T00:00:00";
  if (!begins_like(text, pattern))
    return false;
  const char *rest = text + strlen(pattern);
  size_t places = *rest == '.' ? strspn(rest + 1, "0123456789") : 0;
  *has_fraction = places > 0 && strspn(rest + 1, "0") < places;
  if (!parse_zone(places ? rest + 1 + places : rest, moment))
    return false;
  struct tm written = {.tm_year = number_at(text) - FIRST_YEAR_OF_TM,
                       .tm_mon = number_at(text + 5) - 1,
                       .tm_mday = number_at(text + 8),
                       .tm_hour = number_at(text + 11),
                       .tm_min = number_at(text + 14),
                       .tm_sec = number_at(text + 17)};
  struct tm normal = written;
  moment->origin = timegm(&normal) - moment->offset;
  return normal.tm_mon == written.tm_mon && normal.tm_mday == written.tm_mday && normal.tm_hour == written.tm_hour &&
         normal.tm_min == written.tm_min && normal.tm_sec == written.tm_sec;
}

void pv_write_moment(pv_text *out, const pv_wall_clock *clock, int64_t time) {
  time_t local = 0;
  struct tm parts;
  if (__builtin_mul_overflow(time, clock->unit, &local) ||
      __builtin_add_overflow(local, clock->origin + clock->offset, &local) || !gmtime_r(&local, &parts) ||
      parts.tm_year < -FIRST_YEAR_OF_TM || parts.tm_year > LAST_YEAR - FIRST_YEAR_OF_TM) {
    pv_text_add(out, "null");
    return;
  }
  pv_text_format(out, "\"%04d-%02d-%02dT%02d:%02d:%02d", parts.tm_year + FIRST_YEAR_OF_TM, parts.tm_mon + 1,
                 parts.tm_mday, parts.tm_hour, parts.tm_min, parts.tm_sec);
  if (clock->is_zulu)
    pv_text_add(out, "Z\"");
  else
    pv_text_format(out, "%c%02d:%02d\"", clock->offset < 0 ? '-' : '+', abs(clock->offset) / HOUR,
                   abs(clock->offset) % HOUR / MINUTE);
}

#include "protocol/sheets/numbers.h"

#include "engine/model/model.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

static const char digits[] = "0123456789";
static const char not_a_length[] = "is not a length of time: write one such as 90, 90 min, 1.5 h or 1:30";
static const char thousands[] = "may have a decimal mark or a thousands separator: write it with no separator, or with "
                                "more or fewer than three decimals";

static int64_t seconds_in(const char *word, size_t length) {
  static const struct {
    const char *names[5];
    int64_t seconds;
  } units[] = {{{"s", "sec", "secs", "second", "seconds"}, 1},
               {{"m", "min", "mins", "minute", "minutes"}, PV_MINUTE},
               {{"h", "hr", "hrs", "hour", "hours"}, PV_HOUR},
               {{"d", "day", "days"}, PV_DAY},
               {{"w", "wk", "wks", "week", "weeks"}, PV_WEEK}};
  for (size_t u = 0; u < sizeof units / sizeof *units; u++)
    for (size_t n = 0; n < sizeof units->names / sizeof *units->names && units[u].names[n]; n++)
      if (strlen(units[u].names[n]) == length && strncasecmp(units[u].names[n], word, length) == 0)
        return units[u].seconds;
  return 0;
}

int64_t pv_seconds_in(const char *unit) {
  return seconds_in(unit, strlen(unit));
}

static size_t take_digits(const char **text, double *number) {
  size_t count = strspn(*text, digits);
  for (size_t i = 0; i < count; i++)
    *number = *number * 10 + (*(*text)++ - '0');
  return count;
}

/* As in 1.5E+02. */
static bool take_exponent(const char **text, double *exponent) {
  const char *at = *text;
  if (tolower((unsigned char)at[0]) != 'e' || (at[1] != '+' && at[1] != '-') || strspn(at + 2, digits) != 2)
    return false;
  *text += 2;
  take_digits(text, exponent);
  *exponent *= at[1] == '-' ? -1 : 1;
  return true;
}

/* With a decimal point or comma. `otherwise` is the fault if there is no number. */
static const char *take_number(const char **text, double *number, const char *otherwise) {
  enum { MOST_PLACES = 30 };
  if (**text == '-' && isdigit((unsigned char)(*text)[1]))
    return "cannot be negative";
  double fraction = 0;
  *number = 0;
  size_t whole = take_digits(text, number), places = 0;
  if ((**text == '.' || **text == ',') && isdigit((unsigned char)(*text)[1])) {
    ++*text;
    places = take_digits(text, &fraction);
  }
  if (whole + places == 0 || places > MOST_PLACES)
    return otherwise;
  double exponent = 0;
  if (!take_exponent(text, &exponent) && places == 3 && whole <= 3 && *number > 0)
    return thousands;
  *number = *number * pow(10, exponent) + fraction / pow(10, (double)places - exponent);
  return *number <= (double)PV_JSON_MAX ? NULL : "is too large";
}

static const char *parse_with_colons(const char *text, pv_length *length) {
  length->unit = 1;
  if (!take_digits(&text, &length->number))
    return not_a_length;
  for (; *text == ':' && length->colons < 2; length->colons++) {
    double sixtieths = 0;
    text++;
    if (take_digits(&text, &sixtieths) != 2 || sixtieths >= PV_MINUTE)
      return not_a_length;
    length->number = length->number * PV_MINUTE + sixtieths;
  }
  length->number *= length->colons == 1 ? PV_MINUTE : 1;
  text += strspn(text, " ");
  return !*text || pv_seconds_in(text) == PV_HOUR ? NULL : not_a_length;
}

/* Each unit is smaller than the one before it. Two digits after hours, as in 1h30, are minutes. */
const char *pv_parse_length(const char *text, pv_length *length) {
  *length = (pv_length){0};
  if (strchr(text, ':'))
    return parse_with_colons(text, length);
  int64_t previous = 0;
  do {
    double number = 0;
    const char *start = text, *fault = take_number(&text, &number, not_a_length);
    if (fault)
      return fault;
    if (!previous && !*text) {
      length->number = number;
      return NULL;
    }
    text += strspn(text, " ");
    size_t letters = 0;
    while (isalpha((unsigned char)text[letters]))
      letters++;
    bool is_minutes = previous == PV_HOUR && !*text && strspn(start, digits) == 2 && !start[2];
    int64_t unit = is_minutes ? PV_MINUTE : seconds_in(text, letters);
    if (!unit || (previous && unit >= previous))
      return not_a_length;
    length->number += number * (double)unit;
    length->unit = 1;
    previous = unit;
    text += letters + (text[letters] == '.');
    text += strspn(text, " ");
  } while (*text);
  return NULL;
}

const char *pv_parse_count(const char *text, int64_t *count) {
  static const char not_whole[] = "is not a whole number";
  double number = 0;
  const char *fault = take_number(&text, &number, not_whole);
  if (fault || *text || number != floor(number))
    return fault ? fault : not_whole;
  *count = (int64_t)number;
  return NULL;
}

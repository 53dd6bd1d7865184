#include "protocol/sheets/dates.h"

#include "protocol/sheets/numbers.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>
#include <time.h>

enum { MONTHS = 12, LONGEST_MONTH = 31, FIRST_YEAR = 1900, LAST_YEAR = 9998, CENTURY = 2000 };

static const char not_a_date[] = "is not a date: write one such as 2027-01-04, 4.1.2027 08:00 or 4 Jan 2027";
static const char ambiguous[] = "is an ambiguous date: write it as 2027-01-04 or 4 Jan 2027, or add (DD/MM/YYYY) or "
                                "(MM/DD/YYYY) to the column's heading";
static const char *const months[] = {"january", "february",  "march",   "april",    "may",      "june", "july",
                                     "august",  "september", "october", "november", "december", NULL};
static const char *const weekdays[] = {"sunday",   "monday", "tuesday",  "wednesday",
                                       "thursday", "friday", "saturday", NULL};

static void skip(const char **text, const char *characters) {
  *text += strspn(*text, characters);
}

static bool take_word(const char **text, const char *word) {
  bool found = strncasecmp(*text, word, strlen(word)) == 0;
  *text += found ? strlen(word) : 0;
  return found;
}

/* Takes a name, or three or more of its first letters. Returns its place from 1, or 0. */
static int take_name(const char **text, const char *const *names) {
  size_t length = 0;
  while (isalpha((unsigned char)(*text)[length]))
    length++;
  for (int i = 0; length >= 3 && names[i]; i++) {
    if (strncasecmp(*text, names[i], length) == 0) {
      *text += length;
      return i + 1;
    }
  }
  return 0;
}

/* Returns how many digits it took. */
static int take_digits(const char **text, int most, int *number) {
  int count = 0;
  for (*number = 0; count < most && isdigit((unsigned char)**text); count++)
    *number = *number * 10 + (*(*text)++ - '0');
  return count;
}

typedef struct date_part {
  int value;
  int digits; /* 0 for a month's name */
  char mark;  /* the character after it */
} date_part;

static bool take_part(const char **text, date_part *part) {
  part->digits = take_digits(text, 4, &part->value);
  if (!part->digits)
    part->value = take_name(text, months);
  else if (!take_word(text, "st") && !take_word(text, "nd") && !take_word(text, "rd"))
    take_word(text, "th");
  part->mark = **text;
  return (part->digits || part->value) && !isdigit((unsigned char)(part->digits ? part->mark : ' '));
}

/* Dots put the day first wherever they are used. With other marks only a day past 12 tells, and not even that if the
 * first number could be a short year. */
static pv_date_order evident_order(const date_part parts[3]) {
  if (parts[0].mark == '.' && parts[1].mark == '.')
    return PV_DAY_FIRST;
  if (parts[1].value > MONTHS)
    return PV_MONTH_FIRST;
  bool may_start_with_year = parts[2].digits == 2 && parts[0].digits == 2 && parts[2].value <= LONGEST_MONTH;
  return !may_start_with_year && (parts[0].value > MONTHS || parts[0].value == parts[1].value) ? PV_DAY_FIRST
                                                                                               : PV_ORDER_UNKNOWN;
}

static const char *take_day(const char **text, pv_date_order order, struct tm *written) {
  date_part parts[3];
  for (int i = 0; i < 3; i++) {
    skip(text, i ? " ,./-" : "");
    if (!take_part(text, &parts[i]))
      return not_a_date;
  }
  bool year_first = parts[0].digits == 4;
  date_part year = parts[year_first ? 0 : 2];
  if (year.digits != 2 && year.digits != 4)
    return not_a_date;
  if (!parts[0].digits || !parts[1].digits)
    order = parts[0].digits ? PV_DAY_FIRST : PV_MONTH_FIRST;
  else if (!order)
    order = evident_order(parts);
  if (!order && !year_first)
    return ambiguous;
  date_part month = parts[year_first || order == PV_DAY_FIRST ? 1 : 0];
  date_part day = parts[year_first ? 2 : order == PV_DAY_FIRST ? 0 : 1];
  year.value += year.digits == 2 ? CENTURY : 0;
  *written = (struct tm){.tm_year = year.value - FIRST_YEAR, .tm_mon = month.value - 1, .tm_mday = day.value};
  return day.digits && year.value >= FIRST_YEAR && year.value <= LAST_YEAR ? NULL : not_a_date;
}

static bool take_offset(const char **text, pv_date *date) {
  skip(text, " ");
  bool is_named = take_word(text, "z") || take_word(text, "utc") || take_word(text, "gmt");
  int sign = take_word(text, "+") ? 1 : take_word(text, "-") ? -1 : 0, hours = 0, minutes = 0;
  if (!is_named && !sign)
    return true;
  if (sign && !take_digits(text, 2, &hours))
    return false;
  if (sign && (take_word(text, ":") || **text) && take_digits(text, 2, &minutes) != 2)
    return false;
  date->has_offset = true;
  date->offset = sign * (hours * PV_HOUR + minutes * PV_MINUTE);
  return hours <= 14 && minutes < PV_MINUTE;
}

bool pv_parse_time_of_day(const char *text, pv_date *date) {
  int hours = 0, minutes = 0, seconds = 0;
  if (!take_digits(&text, 2, &hours))
    return false;
  bool has_minutes = take_word(&text, ":");
  if (has_minutes && take_digits(&text, 2, &minutes) != 2)
    return false;
  if (take_word(&text, ":") && take_digits(&text, 2, &seconds) != 2)
    return false;
  if (take_word(&text, ".0"))
    skip(&text, "0");
  skip(&text, " ");
  bool is_early = take_word(&text, "am") || take_word(&text, "a.m.");
  bool is_late = !is_early && (take_word(&text, "pm") || take_word(&text, "p.m."));
  if (is_early || is_late ? hours < 1 || hours > 12 : !has_minutes)
    return false;
  if (is_early || is_late)
    hours = hours % 12 + (is_late ? 12 : 0);
  date->has_time = true;
  date->time = hours * PV_HOUR + minutes * PV_MINUTE + seconds;
  return minutes < PV_MINUTE && seconds < PV_MINUTE && date->time <= PV_DAY && take_offset(&text, date) && !*text;
}

const char *pv_parse_date(const char *text, pv_date_order order, pv_date *date) {
  *date = (pv_date){0};
  int weekday = take_name(&text, weekdays);
  skip(&text, weekday ? " ,." : "");
  struct tm written;
  const char *fault = take_day(&text, order, &written);
  if (fault)
    return fault;
  struct tm normal = written;
  date->day = timegm(&normal);
  if (normal.tm_mon != written.tm_mon || normal.tm_mday != written.tm_mday)
    return "is not a day of the calendar";
  if (weekday && weekday - 1 != normal.tm_wday)
    return "names the wrong day of the week";
  skip(&text, " ,.");
  if (!*text)
    return NULL;
  if (!take_word(&text, "t"))
    take_word(&text, "at ");
  return pv_parse_time_of_day(text, date) ? NULL : "has a time of day that is not one such as 08:00 or 8:00 AM";
}

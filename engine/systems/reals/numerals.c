/* The library never reads a decimal point here, and the one that it writes is skipped. */
#include "engine/systems/reals/numerals.h"

#include <stdio.h>
#include <stdlib.h>

enum { MOST_DIGITS = 40, LAST_EXACT_POWER = 22, FARTHEST_EXPONENT = 1000000000 };

/* The digits, as a whole number without zeros at either end, times ten to the exponent. */
typedef struct decimal {
  bool is_negative, is_cut;
  char digits[MOST_DIGITS + 1];
  int count;
  long exponent;
} decimal;

static decimal parse(const char *text) {
  decimal read = {.is_negative = *text == '-'};
  bool in_fraction = false;
  for (text += read.is_negative; *text && *text != 'e' && *text != 'E'; text++) {
    if (*text < '0' || *text > '9') {
      in_fraction = true;
      continue;
    }
    read.exponent -= in_fraction;
    if (read.count == MOST_DIGITS) {
      read.exponent++;
      read.is_cut |= *text != '0';
    } else if (read.count > 0 || *text != '0') {
      read.digits[read.count++] = *text;
    }
  }
  long stated = *text ? strtol(text + 1, NULL, 10) : 0;
  read.exponent += stated > FARTHEST_EXPONENT    ? FARTHEST_EXPONENT
                   : stated < -FARTHEST_EXPONENT ? -FARTHEST_EXPONENT
                                                 : stated;
  for (; read.count > 0 && read.digits[read.count - 1] == '0'; read.exponent++)
    read.digits[--read.count] = '\0';
  return read;
}

static double nearest(const decimal *number, long exponent) {
  char text[2 * MOST_DIGITS];
  (void)snprintf(text, sizeof text, "%s0%se%ld", number->is_negative ? "-" : "", number->digits, exponent);
  return strtod(text, NULL);
}

double pv_nearest_to_numeral(const char *text) {
  decimal number = parse(text);
  return nearest(&number, number.exponent);
}

pv_interval pv_enclose_numeral(const char *text) {
  decimal number = parse(text);
  bool is_long = number.count > DBL_DIG || number.is_cut;
  if (number.count == 0)
    return pv_point(0);
  if (!is_long && labs(number.exponent) <= LAST_EXACT_POWER) {
    pv_interval digits = pv_point(nearest(&number, 0));
    pv_interval scale = pv_whole_power(pv_point(10), (double)labs(number.exponent));
    return number.exponent < 0 ? pv_over(digits, scale) : pv_times(digits, scale);
  }
  pv_interval near = pv_point(nearest(&number, number.exponent));
  for (int steps = 1 + is_long; steps > 0; steps--)
    near = (pv_interval){pv_step_down(near.low), pv_step_up(near.high)};
  return pv_meet(near, number.is_negative ? pv_opposite(PV_FROM_ZERO) : PV_FROM_ZERO);
}

pv_fraction pv_fraction_of_numeral(const char *text) {
  if (!text)
    return PV_UNKNOWN_FRACTION;
  decimal number = parse(text);
  const pv_fraction ten = pv_whole_fraction(10);
  pv_fraction value = number.is_cut ? PV_UNKNOWN_FRACTION : pv_whole_fraction(0);
  for (int i = 0; i < number.count; i++)
    value = pv_apply_exactly(number.is_negative ? PV_REAL_SUB : PV_REAL_ADD, pv_apply_exactly(PV_REAL_MUL, value, ten),
                             pv_whole_fraction(number.digits[i] - '0'));
  return pv_apply_exactly(PV_REAL_MUL, value, pv_apply_exactly(PV_REAL_POW, ten, pv_whole_fraction(number.exponent)));
}

pv_numeral pv_numeral_of(double x) {
  static const char zeros[] = "000000000000000";
  x = pv_greater(-DBL_MAX, pv_lesser(x, DBL_MAX));
  if (x == 0)
    return (pv_numeral){"0"};
  char text[2 * MOST_DIGITS];
  decimal number = {0};
  for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG && nearest(&number, number.exponent) != x; digits++) {
    (void)snprintf(text, sizeof text, "%.*e", digits - 1, x);
    number = parse(text);
  }
  const char *sign = number.is_negative ? "-" : "";
  const char *digits = number.digits;
  int whole = number.count + (int)number.exponent;
  if (whole > DBL_DIG || whole < -5)
    (void)snprintf(text, sizeof text, "%s%c%s%se%d", sign, *digits, digits[1] ? "." : "", digits + 1, whole - 1);
  else if (whole <= 0)
    (void)snprintf(text, sizeof text, "%s0.%.*s%s", sign, -whole, zeros, digits);
  else if (whole >= number.count)
    (void)snprintf(text, sizeof text, "%s%s%.*s", sign, digits, whole - number.count, zeros);
  else
    (void)snprintf(text, sizeof text, "%s%.*s.%s", sign, whole, digits, digits + whole);
  pv_numeral numeral = {""};
  memcpy(numeral.text, text, strnlen(text, sizeof numeral.text - 1));
  return numeral;
}

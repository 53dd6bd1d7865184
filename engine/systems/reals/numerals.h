/* Decimal numerals, as JSON has them, whatever the locale. */
#ifndef PV_SYSTEMS_REALS_NUMERALS_H
#define PV_SYSTEMS_REALS_NUMERALS_H

#include "engine/systems/reals/fraction.h"

typedef struct pv_numeral {
  char text[40];
} pv_numeral;

/* Encloses the number that is written. Many digits may be what is left of more, so they are enclosed more widely. */
pv_interval pv_enclose_numeral(const char *text);
/* Unknown if it does not fit, or if `text` is NULL. */
pv_fraction pv_fraction_of_numeral(const char *text);
double pv_nearest_to_numeral(const char *text);
/* A short text to which `x` is the nearest double. An infinity is written as the last finite number. */
pv_numeral pv_numeral_of(double x);

#endif

#include "protocol/decimal.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>

pv_decimal pv_spell_decimal(double number) {
  pv_decimal spelt = {"0"};
  for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG && strtod(spelt.text, NULL) != number; digits++)
    (void)snprintf(spelt.text, sizeof spelt.text, "%.*g", digits, number);
  return spelt;
}

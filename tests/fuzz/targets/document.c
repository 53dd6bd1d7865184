/* A JSON problem: its encoding, its outline, every section, the clock, and settings. A first line such as
 * "?seed=3&max_nesting=4" gives the settings and the limits. */
#include "tests/fuzz/reading.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_SETTINGS = 8 };

void fuzz(pv_slice input) {
  pv_setting settings[MOST_SETTINGS];
  pv_problem_source source = {.settings = settings};
  pv_slice query = input.length && *input.at == '?' ? take_until(&input, '\n') : (pv_slice){input.at, 0};
  take_until(&query, '?');
  while (query.length && source.setting_count < MOST_SETTINGS) {
    pv_slice pair = take_until(&query, '&');
    const char *name = string_of(take_until(&pair, '='));
    const char *value = string_of(pair);
    if (strcmp(name, "max_nesting") == 0)
      source.max_nesting = strtol(value, NULL, 10);
    else if (strcmp(name, "max_model_size") == 0)
      source.max_model_size = strtol(value, NULL, 10);
    else
      settings[source.setting_count++] = (pv_setting){name, value};
  }
  source.bytes = input.at;
  source.length = input.length;
  try_reading(source);
}

#include "daemon/support/number.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool consists_of(const char *text, const char *characters) {
  return *text && !text[strspn(text, characters)];
}

bool number_read_whole(const char *text, int64_t *value) {
  errno = 0;
  *value = strtoll(text, NULL, 10);
  return consists_of(text, "0123456789") && errno == 0;
}

bool number_read_real(const char *text, double *value) {
  char *end = NULL;
  *value = strtod(text, &end);
  return consists_of(text, "0123456789.eE+-") && !*end && isfinite(*value) && *value >= 0;
}

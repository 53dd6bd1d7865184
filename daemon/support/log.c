#include "daemon/support/log.h"

#include <stdarg.h>
#include <stdio.h>

void log_line(const char *format, ...) {
  char line[1024];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(line, sizeof line, format, arguments);
  va_end(arguments);
  for (unsigned char *at = (unsigned char *)line; *at; at++) {
    if (at[0] == 0xc2 && at[1] >= 0x80 && at[1] < 0xa0) /* U+0080 to U+009F */
      at[0] = at[1] = ' ';
    if (*at < ' ' || *at == 0x7f)
      *at = ' ';
  }
  fprintf(stderr, "provisod: %s\n", line);
}

void log_start(log_format format, log_level least) {
  (void)format;
  (void)least;
}

void log_stop(void) {}

void log_event(log_level level, const char *event, const char *const *fields, const char *format, ...) {
  (void)level;
  (void)event;
  (void)fields;
  char line[1024];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(line, sizeof line, format, arguments);
  va_end(arguments);
  log_line("%s", line);
}

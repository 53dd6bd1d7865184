/* Text that grows in counted memory. */
#ifndef PV_SUPPORT_TEXT_H
#define PV_SUPPORT_TEXT_H

#include "engine/support/memory.h"

#include <stdarg.h>
#include <stdint.h>

/* Start from `(pv_text){.memory = memory}`. After any append, `at` ends in a zero that `length` does not count. */
typedef struct pv_text {
  pv_memory *memory;
  char *at;
  size_t length, capacity;
} pv_text;

void pv_text_append(pv_text *text, const char *bytes, size_t length);
void pv_text_add(pv_text *text, const char *string);
void pv_text_integer(pv_text *text, int64_t value);
/* A JSON string, quotes included, from valid UTF-8. Expressions quote ids the same way. */
void pv_text_quoted(pv_text *text, const char *string);
__attribute__((format(printf, 2, 3))) void pv_text_format(pv_text *text, const char *format, ...);
__attribute__((format(printf, 2, 0))) void pv_text_format_list(pv_text *text, const char *format, va_list arguments);

#endif

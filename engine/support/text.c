#include "engine/support/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static char *room_for(pv_text *text, size_t length) {
  if (text->length + length >= text->capacity) {
    size_t capacity = text->length + text->length / 2 + length + 64;
    text->at = pv_reallocate(text->memory, text->at, capacity, 1);
    text->capacity = capacity;
  }
  return text->at + text->length;
}

void pv_text_append(pv_text *text, const char *bytes, size_t length) {
  char *end = room_for(text, length);
  if (length)
    memcpy(end, bytes, length);
  end[length] = 0;
  text->length += length;
}

void pv_text_add(pv_text *text, const char *string) {
  pv_text_append(text, string, strlen(string));
}

void pv_text_integer(pv_text *text, int64_t value) {
  char digits[24];
  size_t first = sizeof digits;
  uint64_t rest = value < 0 ? 0 - (uint64_t)value : (uint64_t)value;
  do {
    digits[--first] = (char)('0' + rest % 10);
    rest /= 10;
  } while (rest);
  if (value < 0)
    digits[--first] = '-';
  pv_text_append(text, digits + first, sizeof digits - first);
}

static bool needs_escape(char c) {
  return (unsigned char)c < ' ' || c == '"' || c == '\\' || c == 0x7f;
}

void pv_text_quoted(pv_text *text, const char *string) {
  pv_text_append(text, "\"", 1);
  for (;;) {
    size_t plain = 0;
    while (!needs_escape(string[plain]))
      plain++;
    pv_text_append(text, string, plain);
    char special = string[plain];
    if (!special)
      break;
    if (special == '"' || special == '\\')
      pv_text_format(text, "\\%c", special);
    else
      pv_text_format(text, "\\u%04x", (unsigned)special);
    string += plain + 1;
  }
  pv_text_append(text, "\"", 1);
}

void pv_text_format_list(pv_text *text, const char *format, va_list arguments) {
  va_list again;
  va_copy(again, arguments);
  int length = vsnprintf(NULL, 0, format, again);
  va_end(again);
  if (length < 0)
    pv_memory_exhausted();
  char *end = room_for(text, (size_t)length);
  text->length += (size_t)vsnprintf(end, (size_t)length + 1, format, arguments);
}

void pv_text_format(pv_text *text, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  pv_text_format_list(text, format, arguments);
  va_end(arguments);
}

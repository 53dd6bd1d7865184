#include "protocol/sheets/guard.h"

#include <string.h>

/* Apostrophes are passed over, so that text which has one of its own there gets another, and reads back as it was. */
static bool needs_guard(const char *text) {
  char first = text[strspn(text, "' \"")];
  return first && strchr("=+-@\t\r", first);
}

/* A spreadsheet that expects another separator does not see our quotes, and starts a cell after any of these. */
static bool may_end_cell(char character) {
  return strchr(";\t\r\n", character) != NULL;
}

void pv_add_guarded(pv_text *out, const char *text) {
  pv_text_add(out, "");
  for (bool starts_cell = true; *text; starts_cell = may_end_cell(*text++)) {
    if (starts_cell && needs_guard(text))
      pv_text_add(out, "'");
    pv_text_append(out, text, 1);
  }
}

void pv_remove_guards(char *text) {
  char *kept = text;
  for (bool starts_cell = true; *text; starts_cell = may_end_cell(*text++))
    if (!starts_cell || *text != '\'' || !needs_guard(text))
      *kept++ = *text;
  *kept = 0;
}

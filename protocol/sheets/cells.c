#include "protocol/sheets/cells.h"

#include "protocol/sheets/guard.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

pv_cursor pv_open_cursor(pv_slice text, char separator) {
  pv_cursor cursor = {.text = text, .separator = separator};
  const char *end = memchr(text.at, '\n', text.length);
  const char *word = text.at + (end && *text.at == '"');
  const char *named = end && end - word > 4 && strncasecmp(word, "sep=", 4) == 0 ? word + 4 : NULL;
  if (named && *named != '"' && (*named == '\t' || ispunct((unsigned char)*named))) {
    cursor.separator = *named;
    cursor.next = (size_t)(end + 1 - text.at);
  }
  return cursor;
}

bool pv_has_rows(const pv_cursor *cursor) {
  return cursor->next < cursor->text.length;
}

static bool is_at(const pv_cursor *cursor, size_t offset, char character) {
  return offset < cursor->text.length && cursor->text.at[offset] == character;
}

static size_t past_spaces(const pv_cursor *cursor, size_t offset) {
  while (is_at(cursor, offset, ' '))
    offset++;
  return offset;
}

static bool ends_cell(const pv_cursor *cursor, size_t offset) {
  return offset >= cursor->text.length || is_at(cursor, offset, cursor->separator) || is_at(cursor, offset, '\n');
}

/* Quotes that do not enclose the whole cell, as in `"Big" order`, are part of its text. */
static bool take_quoted(pv_cursor *cursor, pv_cell *cell) {
  size_t open = past_spaces(cursor, cursor->next);
  if (!is_at(cursor, open, '"'))
    return false;
  size_t close = open + 1;
  while (close < cursor->text.length && (!is_at(cursor, close, '"') || is_at(cursor, close + 1, '"')))
    close += is_at(cursor, close, '"') ? 2 : 1;
  cell->is_unclosed = close >= cursor->text.length;
  size_t end = past_spaces(cursor, close + 1);
  if (cell->is_unclosed || !ends_cell(cursor, end))
    return false;
  cell->raw = (pv_slice){cursor->text.at + open + 1, close - open - 1};
  cursor->next = end;
  return true;
}

pv_cell pv_take_cell(pv_cursor *cursor) {
  pv_cell cell = {.offset = cursor->next, .row = cursor->row, .column = cursor->column};
  cell.is_quoted = take_quoted(cursor, &cell);
  if (!cell.is_quoted) {
    while (!ends_cell(cursor, cursor->next))
      cursor->next++;
    cell.raw = (pv_slice){cursor->text.at + cell.offset, cursor->next - cell.offset};
  }
  cell.ends_row = !is_at(cursor, cursor->next, cursor->separator);
  cursor->next += cursor->next < cursor->text.length;
  cursor->row += cell.ends_row;
  cursor->column = cell.ends_row ? 0 : cursor->column + 1;
  return cell;
}

char *pv_trim(char *text) {
  text += strspn(text, " \t\n");
  size_t length = strlen(text);
  while (length && strchr(" \t\n", text[length - 1]))
    length--;
  text[length] = 0;
  return text;
}

/* The length of a no-break, thin, wide or zero-width space at the start of the text, or 0. */
static size_t unusual_space(const char *text) {
  static const char *const spaces[] = {"\u00a0", "\u2007", "\u2009", "\u200b", "\u202f", "\u3000", "\ufeff"};
  for (size_t i = 0; (unsigned char)*text >= 0x80 && i < sizeof spaces / sizeof *spaces; i++)
    if (strncmp(text, spaces[i], strlen(spaces[i])) == 0)
      return strlen(spaces[i]);
  return 0;
}

void pv_clean_cell(pv_cell *cell, pv_memory *memory) {
  cell->text = "";
  if (!cell->raw.length)
    return;
  char *text = pv_keep_text(memory, cell->raw.at, cell->raw.length);
  char *kept = text;
  for (const char *next = text; *next;) {
    size_t space = unusual_space(next);
    char character = *next;
    next += space ? space : 1U + (cell->is_quoted && character == '"');
    *kept++ = (char)(space ? ' ' : character);
  }
  *kept = 0;
  text = pv_trim(text);
  pv_remove_guards(text);
  cell->text = text;
}

pv_cell_name pv_name_cell(const pv_cell *cell) {
  enum { LETTERS = 26 };
  char letters[8] = {0};
  char *first = letters + sizeof letters - 1;
  for (int32_t column = cell->column; column >= 0; column = column / LETTERS - 1)
    *--first = (char)('A' + column % LETTERS);
  pv_cell_name name;
  (void)snprintf(name.text, sizeof name.text, "%s%d", first, cell->row + 1);
  return name;
}

#include "protocol/flatzinc/lexer.h"

#include "engine/model/model.h"

#include <stdio.h>

/* 0 past the end. */
static char byte_at(const pv_flat_lexer *lexer, size_t offset) {
  if (offset < lexer->text.length)
    return lexer->text.at[offset];
  return 0;
}

static bool is_digit(char byte) {
  return byte >= '0' && byte <= '9';
}

static bool begins_name(char byte) {
  return (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z') || byte == '_';
}

/* 16 if it is none. */
static int digit_of(char byte) {
  int lower = byte | ' ';
  return is_digit(byte) ? byte - '0' : lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : 16;
}

static size_t past_digits(const pv_flat_lexer *lexer, size_t offset) {
  while (is_digit(byte_at(lexer, offset)))
    offset++;
  return offset;
}

static size_t past_fraction_and_exponent(const pv_flat_lexer *lexer, size_t offset) {
  if (byte_at(lexer, offset) == '.' && is_digit(byte_at(lexer, offset + 1)))
    offset = past_digits(lexer, offset + 1);
  if ((byte_at(lexer, offset) | ' ') != 'e')
    return offset;
  size_t digits = offset + 1 + (byte_at(lexer, offset + 1) == '+' || byte_at(lexer, offset + 1) == '-');
  return is_digit(byte_at(lexer, digits)) ? past_digits(lexer, digits) : offset;
}

static void scan_number(pv_flat_lexer *lexer) {
  bool is_negative = byte_at(lexer, lexer->start) == '-';
  size_t next = lexer->start + is_negative;
  int base = byte_at(lexer, next + 1) == 'x' ? 16 : byte_at(lexer, next + 1) == 'o' ? 8 : 10;
  if (base != 10 && byte_at(lexer, next) == '0' && digit_of(byte_at(lexer, next + 2)) < base)
    next += 2;
  else
    base = 10;
  int64_t value = 0;
  for (int digit = 0; (digit = digit_of(byte_at(lexer, next))) < base; next++) {
    value = value * base + digit;
    value = value > PV_JSON_MAX ? PV_JSON_MAX + 1 : value;
  }
  lexer->integer = is_negative ? -value : value;
  lexer->end = base == 10 ? past_fraction_and_exponent(lexer, next) : next;
  lexer->kind = lexer->end == next ? PV_FLAT_INTEGER : PV_FLAT_FLOAT;
}

/* One that its line does not close is left as a lone quotation mark. */
static void scan_string(pv_flat_lexer *lexer) {
  for (size_t next = lexer->end; next < lexer->text.length && lexer->text.at[next] != '\n'; next++) {
    if (lexer->text.at[next] == '"') {
      lexer->kind = PV_FLAT_STRING;
      lexer->end = next + 1;
      return;
    }
    next += lexer->text.at[next] == '\\';
  }
}

static size_t past_blanks(const pv_flat_lexer *lexer, size_t offset) {
  for (;; offset++) {
    char byte = byte_at(lexer, offset);
    if (byte == '%') {
      const char *end = memchr(lexer->text.at + offset, '\n', lexer->text.length - offset);
      if (!end)
        return lexer->text.length;
      offset = (size_t)(end - lexer->text.at);
    } else if (byte != ' ' && (byte < '\t' || byte > '\r')) {
      return offset;
    }
  }
}

bool pv_flat_advance(pv_flat_lexer *lexer) {
  size_t start = past_blanks(lexer, lexer->end);
  char first = byte_at(lexer, start);
  char second = byte_at(lexer, start + 1);
  lexer->start = start;
  lexer->end = start + 1;
  lexer->kind = (unsigned char)first;
  if (start == lexer->text.length) {
    lexer->kind = PV_FLAT_END;
    lexer->end = start;
  } else if (begins_name(first)) {
    size_t end = start + 1;
    while (begins_name(byte_at(lexer, end)) || is_digit(byte_at(lexer, end)))
      end++;
    lexer->kind = PV_FLAT_NAME;
    lexer->end = end;
  } else if (is_digit(first) || (first == '-' && is_digit(second))) {
    scan_number(lexer);
  } else if (first == '"') {
    scan_string(lexer);
  } else if (first == second && (first == '.' || first == ':')) {
    lexer->kind = first == '.' ? PV_FLAT_DOTS : PV_FLAT_COLONS;
    lexer->end++;
  }
  return true;
}

bool pv_flat_refuse(const pv_flat_lexer *lexer, size_t place, int status, const char *format, ...) {
  char detail[sizeof lexer->error->detail];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(detail, sizeof detail, format, arguments);
  va_end(arguments);
  pv_refuse(lexer->error, status, "%s", detail);
  return pv_place_error(lexer->error, lexer->text, place);
}

static bool is_unprintable(int kind) {
  return kind < ' ' || (kind > '~' && kind < PV_FLAT_END);
}

bool pv_flat_unexpected(const pv_flat_lexer *lexer, const char *wanted) {
  const char *found = lexer->kind == PV_FLAT_END      ? "the end of the file"
                      : lexer->kind == PV_FLAT_STRING ? "a string"
                      : lexer->kind == '"'            ? "a string that is not closed"
                                                      : NULL;
  pv_slice token = pv_flat_token(lexer);
  if (found)
    return pv_flat_refuse(lexer, lexer->start, 400, "expected %s, not %s", wanted, found);
  if (is_unprintable(lexer->kind))
    return pv_flat_refuse(lexer, lexer->start, 400, "expected %s, not the byte 0x%02X", wanted, (unsigned)lexer->kind);
  return pv_flat_refuse(lexer, lexer->start, 400, "expected %s, not \"%.*s\"", wanted, pv_flat_shown(token), token.at);
}

bool pv_flat_expect(pv_flat_lexer *lexer, int kind, const char *what) {
  return pv_flat_take(lexer, kind) || pv_flat_unexpected(lexer, what);
}

bool pv_flat_expect_word(pv_flat_lexer *lexer, const char *word) {
  if (pv_flat_take_word(lexer, word))
    return true;
  char quoted[32];
  (void)snprintf(quoted, sizeof quoted, "\"%s\"", word);
  return pv_flat_unexpected(lexer, quoted);
}

bool pv_flat_skip_past(pv_flat_lexer *lexer, char closer) {
  char closers[PV_DEEPEST_EXPRESSION] = {closer};
  for (int depth = 1; depth > 0; pv_flat_advance(lexer)) {
    int kind = lexer->kind;
    if (kind == closers[depth - 1]) {
      depth--;
    } else if (kind == '(' || kind == '[' || kind == '{') {
      if (depth == PV_DEEPEST_EXPRESSION)
        return pv_flat_refuse(lexer, lexer->start, 422, "brackets are nested more than %d deep", depth);
      closers[depth++] = (char)(kind == '(' ? ')' : kind == '[' ? ']' : '}');
    } else if (kind <= PV_FLAT_END && kind != ',' && kind != ':') {
      return pv_flat_unexpected(lexer, (char[]){'"', closers[depth - 1], '"', 0});
    }
  }
  return true;
}

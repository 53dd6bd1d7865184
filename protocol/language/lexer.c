#include "protocol/language/lexer.h"

#include <stdlib.h>
#include <string.h>

/* The longest first. Those from other languages are here so that a refusal can quote them whole. */
static const char *const long_signs[] = {
    "<->", "<=>", "->", "<=", ">=", "==", "!=", "&&", "||", "**", "=>", "=<", "<>"};

static bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

/* Text copied from a page often has no-break spaces. */
static size_t space_length(const char *text) {
  if (*text == ' ' || (*text >= '\t' && *text <= '\r'))
    return 1;
  return text[0] == '\xc2' && text[1] == '\xa0' ? 2 : 0;
}

static bool is_letter(const char *text) {
  unsigned char c = (unsigned char)*text;
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || (c >= 0x80 && !space_length(text));
}

static const char *after_digits(const char *text) {
  while (is_digit(*text))
    text++;
  return text;
}

static size_t number_length(const char *text) {
  const char *end = after_digits(text);
  if (*end == '.' && is_digit(end[1]))
    end = after_digits(end + 1);
  if (*end == 'e' || *end == 'E') {
    const char *exponent = end + 1 + (end[1] == '+' || end[1] == '-');
    if (is_digit(*exponent))
      end = after_digits(exponent);
  }
  return (size_t)(end - text);
}

static size_t word_length(const char *text) {
  size_t length = 0;
  while (is_letter(text + length) || is_digit(text[length]))
    length++;
  return length;
}

/* Double quotes escape with a backslash, and the others by doubling. */
static pv_token quoted(const char *text) {
  char quote = *text;
  size_t length = 1;
  for (; text[length]; length++) {
    if (quote == '"' ? text[length] == '\\' && text[length + 1] : text[length] == quote && text[length + 1] == quote)
      length++;
    else if (text[length] == quote)
      return (pv_token){PV_TOKEN_QUOTED, text, length + 1};
  }
  return (pv_token){PV_TOKEN_UNCLOSED, text, length};
}

static size_t sign_length(const char *text) {
  for (size_t i = 0; i < sizeof long_signs / sizeof *long_signs; i++) {
    const char *sign = long_signs[i];
    if (text[0] == sign[0] && text[1] == sign[1] && (!sign[2] || text[2] == sign[2]))
      return strlen(sign);
  }
  return 1;
}

pv_token pv_first_token(const char *text) {
  while (space_length(text))
    text += space_length(text);
  if (!*text)
    return (pv_token){PV_TOKEN_END, text, 0};
  if (is_digit(*text))
    return (pv_token){PV_TOKEN_NUMBER, text, number_length(text)};
  if (is_letter(text))
    return (pv_token){PV_TOKEN_WORD, text, word_length(text)};
  if (*text == '"' || *text == '\'' || *text == '`')
    return quoted(text);
  return (pv_token){PV_TOKEN_SIGN, text, sign_length(text)};
}

bool pv_has_point(const char *text, const char *end) {
  for (pv_token token = pv_first_token(text); token.length && token.at < end; token = pv_token_after(token))
    if (token.kind == PV_TOKEN_NUMBER && after_digits(token.at) < token.at + token.length)
      return true;
  return false;
}

bool pv_is_whole(pv_token number) {
  const char *end = number.at + number.length;
  const char *point = after_digits(number.at);
  const char *last = point < end && *point == '.' ? after_digits(point + 1) : point;
  long exponent = last < end ? strtol(last + 1, NULL, 10) : 0;
  while (last > number.at && (last[-1] == '0' || last[-1] == '.'))
    last--;
  /* How many places after the point its last digit other than 0 stands. */
  long places = last > point ? last - point - 1 : last - point;
  return last == number.at || places <= exponent;
}

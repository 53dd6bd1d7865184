#include "protocol/formats/tokens.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_NUMBER = 40, EXACT_DIGITS = 15 };

/* The bytes in the space at `offset`, or 0. Text copied from a web page has no-break spaces. */
static size_t space_at(pv_slice text, size_t offset) {
  char c = text.at[offset];
  if (c == ' ' || c == '\t' || c == '\f' || c == '\v')
    return 1;
  return c == '\xc2' && offset + 1 < text.length && text.at[offset + 1] == '\xa0' ? 2 : 0;
}

static bool at_line_end(const pv_tokens *tokens) {
  return tokens->next == tokens->text.length || tokens->text.at[tokens->next] == '\n' ||
         tokens->text.at[tokens->next] == '#';
}

bool pv_line_continues(pv_tokens *tokens) {
  while (!at_line_end(tokens) && space_at(tokens->text, tokens->next))
    tokens->next += space_at(tokens->text, tokens->next);
  tokens->place = tokens->next;
  return !at_line_end(tokens);
}

bool pv_next_line(pv_tokens *tokens) {
  size_t last_place = tokens->place;
  while (!pv_line_continues(tokens)) {
    const char *end = memchr(tokens->text.at + tokens->next, '\n', tokens->text.length - tokens->next);
    if (!end) {
      tokens->place = last_place;
      return false;
    }
    tokens->next = (size_t)(end - tokens->text.at) + 1;
  }
  return true;
}

pv_slice pv_take_token(pv_tokens *tokens) {
  pv_line_continues(tokens);
  while (!at_line_end(tokens) && !space_at(tokens->text, tokens->next))
    tokens->next++;
  return (pv_slice){tokens->text.at + tokens->place, tokens->next - tokens->place};
}

bool pv_take_word(pv_tokens *tokens, const char *word) {
  pv_tokens ahead = *tokens;
  pv_slice token = pv_take_token(&ahead);
  if (token.length != strlen(word) || memcmp(token.at, word, token.length) != 0)
    return false;
  *tokens = ahead;
  return true;
}

bool pv_refuse_token(pv_tokens *tokens, int status, const char *format, ...) {
  char detail[sizeof tokens->error->detail];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(detail, sizeof detail, format, arguments);
  va_end(arguments);
  pv_refuse(tokens->error, status, "%s", detail);
  return pv_place_error(tokens->error, tokens->text, tokens->place);
}

static int shown_length(pv_slice token) {
  return token.length < LONGEST_NUMBER ? (int)token.length : LONGEST_NUMBER;
}

/* Such as 3.000, which is three thousand in half of the world. */
static bool may_be_thousands(pv_slice token) {
  char text[LONGEST_NUMBER + 1] = "";
  memcpy(text, token.at, (size_t)shown_length(token));
  const char *number = text + (*text == '-' || *text == '+');
  size_t digits = strspn(number, "0123456789");
  const char *mark = number + digits;
  return digits >= 1 && digits <= 3 && *number != '0' && (*mark == '.' || *mark == ',') && strlen(mark) == 4 &&
         strspn(mark + 1, "0123456789") == 3;
}

static const char *advice_on(pv_slice token) {
  if (may_be_thousands(token))
    return "; its mark may be a decimal point or may group thousands, so write the number without one";
  if (memchr(token.at, ',', token.length) || memchr(token.at, ';', token.length))
    return "; only spaces and tabs part numbers, and a number has no comma";
  return "";
}

/* Forms such as -1, 3.0 and 3e0. */
static bool parse_decimal(pv_slice token, double *number) {
  char text[LONGEST_NUMBER + 1] = "";
  memcpy(text, token.at, (size_t)shown_length(token));
  if (strspn(text, "0123456789+-.eE") != token.length || may_be_thousands(token))
    return false;
  char *end = NULL;
  *number = strtod(text, &end);
  return !*end && *number == floor(*number);
}

static bool parse_whole_number(pv_slice token, double *number) {
  int64_t value = 0;
  for (size_t i = 0; i < token.length; i++) {
    if (i == EXACT_DIGITS || token.at[i] < '0' || token.at[i] > '9')
      return parse_decimal(token, number);
    value = value * 10 + (token.at[i] - '0');
  }
  *number = (double)value;
  return true;
}

bool pv_take_integer(pv_tokens *tokens, const char *what, int64_t low, int64_t high, int64_t *integer) {
  if (tokens->wraps && !pv_line_continues(tokens) && !pv_next_line(tokens))
    return pv_refuse_token(tokens, 400, "expected %s, but the file ends", what);
  pv_slice token = pv_take_token(tokens);
  double number = 0;
  if (!token.length)
    return pv_refuse_token(tokens, 400, "expected %s, but the %s ends", what,
                           tokens->next == tokens->text.length ? "file" : "line");
  if (!parse_whole_number(token, &number))
    return pv_refuse_token(tokens, 400, "expected %s, as a whole number, but found \"%.*s\"%s", what,
                           shown_length(token), token.at, advice_on(token));
  if (number < 0 && low == 0)
    return pv_refuse_token(tokens, 422, "%s cannot be negative, but is %.*s", what, shown_length(token), token.at);
  if (number < (double)low || number > (double)high)
    return pv_refuse_token(tokens, 422, "%s must be from %" PRId64 " to %" PRId64 ", but is %.*s", what, low, high,
                           shown_length(token), token.at);
  *integer = (int64_t)number;
  return true;
}

bool pv_take_expected(pv_tokens *tokens, const char *what, int64_t expected) {
  pv_slice token = pv_take_token(tokens);
  double number = 0;
  if (!token.length)
    return pv_refuse_token(tokens, 400, "expected %s, but the line ends", what);
  return (parse_whole_number(token, &number) && number == (double)expected) ||
         pv_refuse_token(tokens, 400, "expected %s, but found \"%.*s\"%s", what, shown_length(token), token.at,
                         advice_on(token));
}

bool pv_take_if(pv_tokens *tokens, int64_t expected) {
  pv_tokens ahead = *tokens;
  pv_slice token = pv_take_token(&ahead);
  double number = 0;
  if (!token.length || !parse_whole_number(token, &number) || number != (double)expected)
    return false;
  *tokens = ahead;
  return true;
}

size_t pv_take_line(pv_tokens *tokens) {
  size_t count = 0;
  while (pv_take_token(tokens).length)
    count++;
  pv_next_line(tokens);
  return count;
}

void pv_expect_records(pv_tokens *tokens, int64_t count) {
  pv_tokens ahead = *tokens;
  for (; count >= 0 && pv_next_line(&ahead); count--)
    pv_take_line(&ahead);
  tokens->wraps = count < 0;
}

bool pv_end_line(pv_tokens *tokens, const char *what) {
  pv_slice token = pv_take_token(tokens);
  return !token.length || pv_refuse_token(tokens, 400, "expected the line to end after %s, but found \"%.*s\"", what,
                                          shown_length(token), token.at);
}

/* Splits the text of an expression into tokens. It only finds their ends; the parser judges them. */
#ifndef PV_PROTOCOL_LANGUAGE_LEXER_H
#define PV_PROTOCOL_LANGUAGE_LEXER_H

#include <stdbool.h>
#include <stddef.h>

typedef enum {
  PV_TOKEN_END,
  PV_TOKEN_NUMBER,
  PV_TOKEN_WORD,
  PV_TOKEN_QUOTED,   /* in double quotes, single quotes or backquotes, which it includes */
  PV_TOKEN_UNCLOSED, /* the same, but the text ends first */
  PV_TOKEN_SIGN
} pv_token_kind;

typedef struct pv_token {
  pv_token_kind kind;
  const char *at;
  size_t length;
} pv_token;

/* The first token of text that ends in a zero. */
pv_token pv_first_token(const char *text);

/* Whether a number that begins before `end` is written with a point or an exponent. */
bool pv_has_point(const char *text, const char *end);
/* Whether a number token stands for a whole number, however it is written. */
bool pv_is_whole(pv_token number);

static inline pv_token pv_token_after(pv_token token) {
  return pv_first_token(token.at + token.length);
}

static inline bool pv_token_is(pv_token token, const char *spelling) {
  size_t same = 0;
  while (same < token.length && token.at[same] == spelling[same])
    same++;
  return same == token.length && !spelling[same];
}

#endif

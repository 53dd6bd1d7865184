/* Expressions as text. parser.c has the grammar, and words.c the meaning of single tokens.
 *
 * Like a reader's, these functions return false after a refusal, which has the column. */
#ifndef PV_PROTOCOL_LANGUAGE_PARSER_H
#define PV_PROTOCOL_LANGUAGE_PARSER_H

#include "protocol/language/expressions.h"
#include "protocol/language/lexer.h"

typedef struct pv_parser {
  pv_reader *reader;
  const char *text;
  pv_token token; /* the next one to use */
} pv_parser;

/* Adds the column of `at` to the refusal just made. Returns false. */
bool pv_blame_column(const pv_parser *parser, const char *at);
/* Refuses the token in hand. */
bool pv_reject_token(const pv_parser *parser, const char *expected);

/* The token as it is written. It lasts until the next word is taken. */
const char *pv_token_text(const pv_parser *parser, pv_token token);

/* Each pushes what the token in hand stands for, and moves past it. */
bool pv_take_number(pv_parser *parser);
bool pv_take_variable(pv_parser *parser);
bool pv_take_text(pv_parser *parser);
/* An id without quotes runs up to the closing parenthesis. */
bool pv_take_task(pv_parser *parser);
/* For an argument of a definition, which may be a task's id or an expression. It takes only an id. */
bool pv_take_task_argument(pv_parser *parser, bool *taken);

#endif

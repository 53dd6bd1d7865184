/* Reads the lines of numbers that the field's text formats are made of.
 *
 * Spaces and tabs part the tokens, `#` starts a comment, and lines with no token are passed over. A refusal has the
 * line and the column of the latest token, or of the end of the line where one was missing. */
#ifndef PV_PROTOCOL_FORMATS_TOKENS_H
#define PV_PROTOCOL_FORMATS_TOKENS_H

#include "protocol/encoding.h"

/* Start from `(pv_tokens){.text = decoded, .error = error}`, and call pv_next_line. Copy it to look ahead. */
typedef struct pv_tokens {
  pv_slice text;
  pv_error *error;
  size_t next;  /* the offset of the first unread byte */
  size_t place; /* the offset that a refusal names */
  bool wraps;   /* an integer that is missing from its line is taken from the next */
} pv_tokens;

/* Moves to the next token, on whichever line. False at the end of the text. */
bool pv_next_line(pv_tokens *tokens);
/* Whether this line has another token. */
bool pv_line_continues(pv_tokens *tokens);
/* The next token of this line, which is empty at its end. */
pv_slice pv_take_token(pv_tokens *tokens);
/* Takes the next token of this line if it is `word`. */
bool pv_take_word(pv_tokens *tokens, const char *word);

/* Takes an integer from this line: 400 if there is none, 422 if it is out of range. `what` is as in "a duration". */
bool pv_take_integer(pv_tokens *tokens, const char *what, int64_t low, int64_t high, int64_t *integer);
/* Takes an integer that can only be `expected`, such as a line's own number. `what` is as in "mode 2". */
bool pv_take_expected(pv_tokens *tokens, const char *what, int64_t expected);
/* Takes the next token of this line if it is that number. */
bool pv_take_if(pv_tokens *tokens, int64_t expected);
/* Says that `count` records follow. They may wrap only if more lines than that are left, so that in a file with a line
 * for each, a short line is refused where it is. */
void pv_expect_records(pv_tokens *tokens, int64_t count);
/* Counts the tokens that are left on this line, and moves to the next. */
size_t pv_take_line(pv_tokens *tokens);
/* Refuses any further token on this line. `what` is what came last. */
bool pv_end_line(pv_tokens *tokens, const char *what);

/* Returns false. */
__attribute__((format(printf, 3, 4))) bool pv_refuse_token(pv_tokens *tokens, int status, const char *format, ...);

#endif

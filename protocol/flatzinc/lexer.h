/* The tokens of FlatZinc. */
#ifndef PV_FLATZINC_LEXER_H
#define PV_FLATZINC_LEXER_H

#include "protocol/formats/tokens.h"

#include <string.h>

/* Any other token is one byte, which is its kind. */
enum { PV_FLAT_END = 256, PV_FLAT_NAME, PV_FLAT_INTEGER, PV_FLAT_FLOAT, PV_FLAT_STRING, PV_FLAT_DOTS, PV_FLAT_COLONS };

/* It looks at one token. Copy it to look further. */
typedef struct pv_flat_lexer {
  pv_slice text;
  pv_error *error;
  int kind;
  size_t start, end; /* of the token */
  int64_t integer;   /* its value, which saturates just past PV_JSON_MAX */
} pv_flat_lexer;

/* Moves to the next token. Returns true. */
bool pv_flat_advance(pv_flat_lexer *lexer);

static inline pv_slice pv_flat_token(const pv_flat_lexer *lexer) {
  return (pv_slice){lexer->text.at + lexer->start, lexer->end - lexer->start};
}

/* How much of a name a message quotes. */
static inline int pv_flat_shown(pv_slice name) {
  return name.length < 100 ? (int)name.length : 100;
}

static inline bool pv_flat_is(pv_slice name, const char *word) {
  return name.length == strlen(word) && memcmp(name.at, word, name.length) == 0;
}

static inline bool pv_flat_take(pv_flat_lexer *lexer, int kind) {
  return lexer->kind == kind && pv_flat_advance(lexer);
}

static inline bool pv_flat_take_word(pv_flat_lexer *lexer, const char *word) {
  return pv_flat_is(pv_flat_token(lexer), word) && pv_flat_advance(lexer);
}

/* Takes the token, or refuses what stands in its place. `what` is as in "a name". */
bool pv_flat_expect(pv_flat_lexer *lexer, int kind, const char *what);
bool pv_flat_expect_word(pv_flat_lexer *lexer, const char *word);
/* Passes over the rest of a bracket that `closer` ends, and over that. */
bool pv_flat_skip_past(pv_flat_lexer *lexer, char closer);

/* These two return false. */
bool pv_flat_unexpected(const pv_flat_lexer *lexer, const char *wanted);
__attribute__((format(printf, 4, 5))) bool pv_flat_refuse(const pv_flat_lexer *lexer, size_t place, int status,
                                                          const char *format, ...);

#endif

/* The text of a --tokens file: a name and a token on each line. */
#ifndef PV_DAEMON_HTTP_TOKENS_H
#define PV_DAEMON_HTTP_TOKENS_H

#include "engine/support/vector.h"
#include "protocol/encoding.h"

typedef struct token {
  const char *name;
  pv_slice secret;
  int64_t line;
} token;

typedef struct token_list {
  PV_VECTOR(token) entries;
  pv_memory memory;
} token_list;

/* Fills a zeroed list, which must be cleared whatever the outcome. An error has the line, and quotes nothing: on a
 * faulty line any word may be a secret. Never unwinds. */
bool tokens_parse(token_list *self, pv_slice bytes, pv_error *error);
void tokens_clear(token_list *self);

/* Whose token it is, or NULL. The time taken depends only on the length of `offered` and the number of tokens. */
const char *tokens_find(const token_list *self, pv_slice offered);
bool tokens_have_several_names(const token_list *self);

#endif

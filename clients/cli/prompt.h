/* Lines from standard input: after a prompt and with editing on a terminal, and plainly elsewhere. */
#ifndef PV_CLI_PROMPT_H
#define PV_CLI_PROMPT_H

#include <stdbool.h>
#include <stddef.h>

typedef struct line_source {
  bool interactive;
  char *(*edit_line)(const char *prompt); /* NULL without libedit */
  int (*remember)(const char *line);
  char *line; /* the last one read, without its end */
  size_t length, capacity;
  long number;
} line_source;

line_source prompt_open(void);
/* Returns false at the end of the input. */
bool prompt_read(line_source *source);
void prompt_close(line_source *source);

#endif

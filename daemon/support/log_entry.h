/* The text of one line of the log. Whatever it quotes, it is one line of valid UTF-8 with no control characters. */
#ifndef PV_DAEMON_SUPPORT_LOG_ENTRY_H
#define PV_DAEMON_SUPPORT_LOG_ENTRY_H

#include "daemon/support/log.h"

#include <stddef.h>

enum { LOG_ENTRY_BYTES = 4096, LOG_MESSAGE_BYTES = 2048 };

/* It ends with a line feed, and has no terminating zero. */
typedef struct log_entry {
  char at[LOG_ENTRY_BYTES];
  size_t length;
} log_entry;

/* As JSON with LOG_JSON, and otherwise as name=value. A value that is too long is cut, and then ends in three dots. */
void log_entry_of_event(log_entry *self, log_format format, log_level level, const char *event,
                        const char *const *fields, const char *message);
void log_entry_of_words(log_entry *self, const char *message);

#endif

/* The daemon's log, on standard error. Quoted text cannot forge a line or a field. */
#ifndef PV_DAEMON_SUPPORT_LOG_H
#define PV_DAEMON_SUPPORT_LOG_H

#include <stdbool.h>
#include <stdint.h>

typedef enum { LOG_DEBUG, LOG_INFO, LOG_WARNING, LOG_ERROR } log_level;
typedef enum { LOG_AUTO, LOG_TEXT, LOG_JSON } log_format;

/* Names and values, in turn. */
#define LOG_FIELDS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* Between these two, writing a line never waits for the log's reader. log_stop waits a second at most. */
void log_start(log_format format, log_level least);
void log_stop(void);

/* Whether events of that level are written. The event `listening` always is. */
bool log_takes(log_level level);
int64_t log_dropped_lines(void);

/* One line, from any thread. `fields` may be NULL, and a field whose value is NULL or empty is left out. */
__attribute__((format(printf, 4, 5))) void log_event(log_level level, const char *event, const char *const *fields,
                                                     const char *format, ...);
/* Why the daemon cannot start, in plain words. */
__attribute__((format(printf, 1, 2))) void log_line(const char *format, ...);

#endif

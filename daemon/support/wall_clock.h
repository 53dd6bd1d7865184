/* The time of day, in milliseconds since 1970. It may jump, so durations come from pv_now. */
#ifndef PV_DAEMON_SUPPORT_WALL_CLOCK_H
#define PV_DAEMON_SUPPORT_WALL_CLOCK_H

#include <stdint.h>
#include <stdio.h>
#include <time.h>

static inline int64_t wall_clock_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_REALTIME, &now);
  return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

typedef struct timestamp {
  char text[48];
} timestamp;

/* As in RFC 3339, in UTC. */
static inline timestamp timestamp_of(int64_t milliseconds) {
  time_t seconds = (time_t)(milliseconds / 1000);
  struct tm parts;
  timestamp stamp;
  size_t length = strftime(stamp.text, sizeof stamp.text, "%Y-%m-%dT%H:%M:%S", gmtime_r(&seconds, &parts));
  snprintf(stamp.text + length, sizeof stamp.text - length, ".%03dZ", (int)(milliseconds % 1000));
  return stamp;
}

#endif

/* Keeps clients from filling the log with one warning. */
#ifndef PV_DAEMON_HTTP_THROTTLE_H
#define PV_DAEMON_HTTP_THROTTLE_H

#include "engine/support/clock.h"

#include <stdbool.h>

enum { THROTTLE_SECONDS = 60 };

typedef struct throttle {
  double quiet_until;
} throttle;

static inline bool throttle_allows(throttle *self) {
  double now = pv_now();
  if (now < self->quiet_until)
    return false;
  self->quiet_until = now + THROTTLE_SECONDS;
  return true;
}

#endif

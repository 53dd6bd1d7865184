#include "clients/cli/retry.h"

#include "clients/cli/interrupt.h"
#include "clients/cli/output.h"
#include "engine/support/clock.h"

#include <math.h>
#include <poll.h>
#include <string.h>

static const double first_pause = 0.05, longest_pause = 2;

/* Without --retry-for, a daemon that was never there is more likely a wrong address than a restart. */
retry_state retry_begin(const remote_server *server) {
  return (retry_state){.server = server, .has_reached = server->call->flags[FLAG_RETRY_FOR] != NULL};
}

/* From half to all of it, by the clock's last digits, so that a daemon's clients do not all come back at once. */
static double scattered(double pause) {
  return pause * (1 + fmod(pv_now() * 1e4, 1)) / 2;
}

static bool sleep_until(double time) {
  while (!was_interrupted() && pv_now() < time)
    poll(NULL, 0, (int)ceil(fmax(time - pv_now(), 0) * 1000)); /* a signal ends it */
  return !was_interrupted();
}

bool retry_after(retry_state *retry, http_request *failed) {
  double allowed = retry->server->retry_seconds, now = pv_now();
  retry->has_reached |= failed->fault == FAULT_PASSING;
  if (failed->fault == FAULT_LASTING || !retry->has_reached || allowed == 0)
    return false;
  if (!retry->is_away) {
    complain("%s; trying again for up to %g s", failed->error.detail, allowed);
    retry->is_away = true;
    retry->give_up_at = now + allowed;
    retry->pause = first_pause;
  }
  if (now >= retry->give_up_at) {
    size_t length = strlen(failed->error.detail);
    snprintf(failed->error.detail + length, sizeof failed->error.detail - length, "; gave up after %g s (--retry-for)",
             allowed);
    return false;
  }
  double wake_at = fmin(now + scattered(retry->pause), retry->give_up_at);
  retry->pause = fmin(2 * retry->pause, longest_pause);
  return sleep_until(wake_at);
}

void retry_note_success(retry_state *retry) {
  retry->has_reached = true;
  retry->is_away = false;
}

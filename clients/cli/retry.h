/* Trying a request again, with growing pauses, while a daemon is away. */
#ifndef PV_CLI_RETRY_H
#define PV_CLI_RETRY_H

#include "clients/cli/server.h"

typedef struct retry_state {
  const remote_server *server;
  bool has_reached; /* the daemon, so its address is right */
  bool is_away;
  double give_up_at, pause;
} retry_state;

retry_state retry_begin(const remote_server *server);
/* After a failed request: waits, and returns true if it should be sent again. It says so once for each absence. When
 * the time is up, it adds that to the request's error. */
bool retry_after(retry_state *retry, http_request *failed);
/* Notes that the daemon works, so that its next absence has the whole time. */
void retry_note_success(retry_state *retry);

#endif

/* Drops a client that is idle, or that trickles its request: a request gets --idle-timeout, and a second more for each
 * --min-upload-rate bytes. libmicrohttpd's own time-out, which any byte restarts, is left the clients that do not read.
 */
#ifndef PV_DAEMON_HTTP_PACE_H
#define PV_DAEMON_HTTP_PACE_H

#include <stdint.h>

struct peer;

typedef enum {
  PACE_IDLE, /* until the request's first line is whole */
  PACE_HEAD,
  PACE_BODY,
  PACE_ARRIVED
} pace_stage;

typedef struct pace {
  pace_stage stage;
  uint64_t started_at, heard_at; /* in the loop's milliseconds */
  uint64_t earlier_bytes;        /* that the socket had received before this request */
} pace;

/* Call it at each stage, and for each part of a body. */
void pace_note(struct peer *client, pace_stage stage);

#endif

/* The end of a client's connection, which libmicrohttpd handles too late or too early: it does not see a client leave
 * while the connection is suspended, and it closes on an unread upload, which resets the connection and can cost the
 * client the refusal. */
#ifndef PV_DAEMON_HTTP_PEER_H
#define PV_DAEMON_HTTP_PEER_H

#include "daemon/http/server.h"

typedef struct peer {
  server *server;
  struct MHD_Connection *connection;
  struct exchange *exchange; /* the request in hand, or NULL */
  bool has_left;             /* it has closed at least its own half */
  bool must_linger;          /* read and discard for a while after the reply */
  int socket;
  uv_poll_t watch;
  uv_timer_t patience;
  int open_handles;
  LIST_ENTRY(peer) link;
} peer;

/* For MHD_OPTION_NOTIFY_CONNECTION. */
void peer_notice(void *context, struct MHD_Connection *connection, void **slot,
                 enum MHD_ConnectionNotificationCode code);
/* NULL if there was no memory for it. */
peer *peer_of(struct MHD_Connection *connection);

void peer_end_lingering(server *owner);

#endif

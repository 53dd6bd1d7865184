/* The end of a client's connection, which libmicrohttpd handles too late or too early: it does not see a client leave
 * while the connection is suspended, and it closes on an unread upload, which resets the connection and can cost the
 * client the refusal. */
#ifndef PV_DAEMON_HTTP_PEER_H
#define PV_DAEMON_HTTP_PEER_H

#include "daemon/http/pace.h"
#include "daemon/http/server.h"

typedef struct peer {
  server *server;
  struct MHD_Connection *connection;
  struct exchange *exchange; /* the request in hand, or NULL */
  bool has_left;             /* it has closed at least its own half */
  bool must_linger;          /* read and discard for a while after the reply */
  bool is_in_crowd;          /* until it is dismissed or closed */
  bool has_been_served;
  bool is_parked;
  bool path_misleads;       /* the request's has an escaped slash or zero, which libmicrohttpd takes for a real one */
  uint64_t handshake_bytes; /* as of the last peer_park_handshakes */
  account *seated_for;      /* or NULL while it stands */
  uint64_t standing_since;
  pace pace;
  int socket;
  uv_poll_t watch;
  uv_timer_t patience;
  int open_handles;
  TAILQ_ENTRY(peer) place; /* among those that stand, or that linger */
} peer;

/* For MHD_OPTION_NOTIFY_CONNECTION. */
void peer_notice(void *context, struct MHD_Connection *connection, void **slot,
                 enum MHD_ConnectionNotificationCode code);
/* NULL if there was no memory for it. */
peer *peer_of(struct MHD_Connection *connection);

/* Closes a connection at any point of its request. The client is told the reason, which may be NULL, unless a reply
 * has begun or, under TLS, no request has. */
void peer_dismiss(peer *self, const pv_error *reason);

/* libmicrohttpd 0.9.75 takes a connection whose TLS handshake is half done for one that is ready, and would keep the
 * loop spinning until the rest came. This suspends, until they are readable, those that have sent nothing since the
 * last call. libmicrohttpd must have run often enough meanwhile to finish all that it could. */
void peer_park_handshakes(server *owner);
void peer_unpark_all(server *owner);

void peer_end_lingering(server *owner);

#endif

/* One request and its reply, as a route sees them. A route's handler either replies, or holds the exchange and replies
 * from a later callback; the connection is suspended meanwhile. A reply to a client that has gone is dropped. */
#ifndef PV_DAEMON_HTTP_EXCHANGE_H
#define PV_DAEMON_HTTP_EXCHANGE_H

#include "daemon/http/peer.h"
#include "engine/support/vector.h"
#include "protocol/problem.h"

typedef struct exchange exchange;

struct exchange {
  service *service;
  /* The request. Its texts live in `memory`. */
  pv_memory memory;
  account *owner; /* NULL until access has been granted */
  const struct route *route;
  const char *id; /* the path's {id} or {name} */
  PV_VECTOR(pv_setting) parameters;
  blob *body; /* or NULL */
  /* The route's. */
  void *state; /* see exchange_state */
  /* Called once, when the request ends in any way. Setting it makes a client's closing end the request. */
  void (*on_leave)(exchange *self);
  bool is_gone; /* it has ended: no reply will be read */
  /* The server's. */
  server *server;
  peer *peer; /* NULL once libmicrohttpd has finished with the request */
  double began_at;
  size_t uploaded;
  bool is_dispatched, is_suspended, is_answered;
  unsigned status;
  struct MHD_Response *response; /* until it is queued */
  void (*clear_state)(void *state);
  void (*on_alarm)(void *context);
  void *alarm_context;
  uv_timer_t alarm;
  int holders;
  LIST_ENTRY(exchange) link;
};

/* With one holder, or NULL. */
exchange *exchange_new(peer *client);
void exchange_hold(exchange *self);
void exchange_drop(exchange *self);

/* Zeroed state for the route, which `clear` empties when the last holder has gone. Refuses the request and returns
 * NULL without memory. */
void *exchange_state(exchange *self, size_t size, void (*clear)(void *state));

/* Does that now, so that another route's handler can take the request on. */
void exchange_clear_state(exchange *self);

/* Each is NULL where there is none. Ask for a header only while the request has not gone, and do not keep it. */
const char *exchange_header(const exchange *self, const char *name);
const char *exchange_parameter(const exchange *self, const char *name);
/* Likewise, and it is no longer one of the parameters. */
const char *exchange_take_parameter(exchange *self, const char *name);

/* Calls back once, unless the request ends first. Replaces any earlier alarm. */
void exchange_set_alarm(exchange *self, double seconds, void (*on_alarm)(void *context), void *context);

/* Only inside a callback from libmicrohttpd. */
void exchange_suspend(exchange *self);
void exchange_resume(exchange *self);
/* Ends the request with no reply, or no more of it. */
void exchange_abandon(exchange *self);

#endif

/* The HTTP server: libmicrohttpd, with no thread of its own, driven by the libuv loop. */
#ifndef PV_DAEMON_HTTP_SERVER_H
#define PV_DAEMON_HTTP_SERVER_H

#include "daemon/jobs/service.h"

#include <microhttpd.h>

typedef struct server {
  service *service;
  uv_loop_t *loop;
  struct MHD_Daemon *daemon;
  uv_poll_t activity;
  uv_timer_t timeout;
  uv_idle_t soon;
  bool must_pump_again;
  LIST_HEAD(exchange_list, exchange) exchanges;
  LIST_HEAD(peer_list, peer) lingering;
} server;

/* Takes over a listening socket. */
bool server_open(server *self, service *backend, uv_loop_t *loop, int listener);
/* Drops every connection. Exchanges that still wait for other threads end as the loop runs on. */
void server_close(server *self);

/* Has libmicrohttpd run on the loop's next turn, for what its descriptor does not announce. */
void server_pump_soon(server *self);

#endif

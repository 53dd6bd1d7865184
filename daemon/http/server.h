/* The HTTP server: libmicrohttpd, with no thread of its own, driven by the libuv loop. */
#ifndef PV_DAEMON_HTTP_SERVER_H
#define PV_DAEMON_HTTP_SERVER_H

#include "daemon/http/crowd.h"
#include "daemon/http/throttle.h"
#include "daemon/http/tls.h"
#include "daemon/http/tokens.h"

typedef struct server {
  service *service;
  uv_loop_t *loop;
  int64_t started_at; /* by the wall clock */
  struct MHD_Daemon *daemon;
  uv_poll_t activity;
  uv_timer_t timeout;
  uv_idle_t soon;
  bool must_pump_again;
  unsigned restless_runs; /* after which libmicrohttpd had more to do at once */
  LIST_HEAD(exchange_list, exchange) exchanges;
  token_list *tokens;
  crowd crowd;
  int64_t spare; /* see crowd_spare */
  TAILQ_HEAD(lingering_queue, peer) lingering;
  int64_t lingering_count;
  struct {
    throttle token, crowd, pace;
  } warnings;
} server;

/* Takes over a listening socket. The tokens and the identity must outlast the server. */
bool server_open(server *self, service *backend, int listener, token_list *tokens, tls_identity *identity);
/* Drops every connection. Exchanges that still wait for other threads end as the loop runs on. */
void server_close(server *self);

/* Has libmicrohttpd run on the loop's next turn, for what its descriptor does not announce. */
void server_pump_soon(server *self);

#endif

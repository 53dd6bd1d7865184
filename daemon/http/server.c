#include "daemon/http/server.h"

#include "daemon/http/gate.h"
#include "daemon/http/request.h"
#include "daemon/support/wall_clock.h"

enum { RUNS_BETWEEN_PARKINGS = 16 };

static void pump(server *self);

static void on_activity(uv_poll_t *handle, int status, int events) {
  (void)status;
  (void)events;
  pump(handle->data);
}

static void on_timeout(uv_timer_t *handle) {
  pump(handle->data);
}

static void on_idle(uv_idle_t *handle) {
  pump(handle->data);
}

/* Work that is due at once goes to the idle handle: a timer of 0 ms that re-arms itself would starve the loop. */
static void pump(server *self) {
  self->must_pump_again = false;
  MHD_run(self->daemon);
  MHD_UNSIGNED_LONG_LONG milliseconds = 0;
  bool has_timeout = MHD_get_timeout(self->daemon, &milliseconds) == MHD_YES;
  if (self->service->flags->tls_cert && has_timeout && milliseconds == 0 &&
      ++self->restless_runs % RUNS_BETWEEN_PARKINGS == 0)
    peer_park_handshakes(self);
  if (self->must_pump_again || (has_timeout && milliseconds == 0))
    uv_idle_start(&self->soon, on_idle);
  else
    uv_idle_stop(&self->soon);
  if (has_timeout && milliseconds > 0)
    uv_timer_start(&self->timeout, on_timeout, milliseconds, 0);
  else
    uv_timer_stop(&self->timeout);
}

void server_pump_soon(server *self) {
  self->must_pump_again = true;
  if (self->daemon)
    uv_idle_start(&self->soon, on_idle);
}

bool server_open(server *self, service *backend, int listener, token_list *tokens, tls_identity *identity) {
  uv_loop_t *loop = backend->loop;
  *self = (server){
      .service = backend, .loop = loop, .started_at = wall_clock_now(), .tokens = tokens, .spare = crowd_spare()};
  self->activity.data = self->timeout.data = self->soon.data = self->crowd.thinning.data = self;
  TAILQ_INIT(&self->crowd.standing);
  TAILQ_INIT(&self->lingering);
  gate_share(backend, tokens);
  struct MHD_OptionItem options[] = {
      {MHD_OPTION_LISTEN_SOCKET, listener, NULL},
      {MHD_OPTION_CONNECTION_LIMIT, backend->flags->max_connections + 2 * self->spare, NULL},
      {MHD_OPTION_CONNECTION_TIMEOUT, backend->flags->idle_timeout + 1, NULL}, /* after pace.h has had its say */
      {MHD_OPTION_URI_LOG_CALLBACK, (intptr_t)request_announce, self},
      {MHD_OPTION_NOTIFY_CONNECTION, (intptr_t)peer_notice, self},
      {MHD_OPTION_NOTIFY_COMPLETED, (intptr_t)request_complete, self},
      {MHD_OPTION_END, 0, NULL},
  };
  self->daemon =
      MHD_start_daemon(MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME | identity->server_flags, 0, NULL, NULL, request_handle,
                       self, MHD_OPTION_ARRAY, options, MHD_OPTION_ARRAY, identity->options, MHD_OPTION_END);
  if (!self->daemon)
    return false;
  if (uv_poll_init(loop, &self->activity, MHD_get_daemon_info(self->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd) != 0) {
    MHD_stop_daemon(self->daemon);
    return false;
  }
  uv_timer_init(loop, &self->timeout);
  uv_timer_init(loop, &self->crowd.thinning);
  uv_idle_init(loop, &self->soon);
  uv_poll_start(&self->activity, UV_READABLE, on_activity);
  return true;
}

void server_close(server *self) {
  struct MHD_Daemon *daemon = self->daemon;
  self->daemon = NULL;
  uv_close((uv_handle_t *)&self->activity, NULL);
  uv_close((uv_handle_t *)&self->timeout, NULL);
  uv_close((uv_handle_t *)&self->soon, NULL);
  uv_close((uv_handle_t *)&self->crowd.thinning, NULL);
  /* This resumes each connection: libmicrohttpd aborts if it is stopped while one is suspended. */
  for (exchange *each = LIST_FIRST(&self->exchanges), *next = NULL; each; each = next) {
    next = LIST_NEXT(each, link);
    exchange_abandon(each);
  }
  peer_unpark_all(self);
  MHD_stop_daemon(daemon);
  peer_end_lingering(self);
}

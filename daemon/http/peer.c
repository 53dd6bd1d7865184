#include "daemon/http/peer.h"

#include "daemon/http/exchange.h"
#include "daemon/http/received.h"

#include <errno.h>
#include <fcntl.h>
#include <gnutls/gnutls.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

enum { LINGER_MILLISECONDS = 5000, DISCARD_AT_ONCE = 1 << 16 };

static void on_closed(uv_handle_t *handle) {
  peer *self = handle->data;
  if (--self->open_handles == 0)
    free(self);
}

static peer *new_peer(server *owner, int socket) {
  peer *self = malloc(sizeof *self);
  if (!self)
    return NULL;
  *self = (peer){.server = owner, .socket = socket, .watch.data = self, .patience.data = self, .open_handles = 2};
  if (uv_poll_init(owner->loop, &self->watch, socket) != 0) {
    free(self);
    return NULL;
  }
  uv_timer_init(owner->loop, &self->patience);
  return self;
}

static void drop_peer(peer *self) {
  uv_close((uv_handle_t *)&self->watch, on_closed);
  uv_close((uv_handle_t *)&self->patience, on_closed);
}

static void stop_lingering(peer *self) {
  TAILQ_REMOVE(&self->server->lingering, self, place);
  self->server->lingering_count--;
  drop_peer(self);
  close(self->socket);
}

static void on_unwanted_bytes(uv_poll_t *handle, int status, int events) {
  (void)events;
  peer *self = handle->data;
  char bytes[DISCARD_AT_ONCE];
  ssize_t length = status < 0 ? 0 : read(self->socket, bytes, sizeof bytes);
  if (length == 0 || (length < 0 && errno != EAGAIN))
    stop_lingering(self);
}

static void on_lost_patience(uv_timer_t *handle) {
  stop_lingering(handle->data);
}

static void linger(server *owner, int closing_socket) {
  if (owner->lingering_count > 0 && owner->lingering_count >= owner->spare)
    stop_lingering(TAILQ_FIRST(&owner->lingering));
  int socket = fcntl(closing_socket, F_DUPFD_CLOEXEC, 0);
  if (socket < 0)
    return;
  peer *self = new_peer(owner, socket);
  if (!self) {
    close(socket);
    return;
  }
  TAILQ_INSERT_TAIL(&owner->lingering, self, place);
  owner->lingering_count++;
  uv_timer_start(&self->patience, on_lost_patience, LINGER_MILLISECONDS, 0);
  uv_poll_start(&self->watch, UV_READABLE, on_unwanted_bytes);
}

void peer_end_lingering(server *owner) {
  while (!TAILQ_EMPTY(&owner->lingering))
    stop_lingering(TAILQ_FIRST(&owner->lingering));
}

static void on_disconnect(uv_poll_t *handle, int status, int events);

static void unpark(peer *self) {
  if (!self->is_parked)
    return;
  self->is_parked = false;
  uv_poll_start(&self->watch, UV_DISCONNECT, on_disconnect);
  MHD_resume_connection(self->connection);
  server_pump_soon(self->server);
}

static void on_more_handshake(uv_poll_t *handle, int status, int events) {
  (void)status;
  (void)events;
  unpark(handle->data);
}

static bool has_stalled(peer *self) {
  uint64_t before = self->handshake_bytes;
  self->handshake_bytes = received_bytes(self->socket);
  struct pollfd state = {.fd = self->socket, .events = POLLIN | POLLOUT};
  return self->handshake_bytes == before && poll(&state, 1, 0) == 1 && state.revents == POLLOUT;
}

void peer_park_handshakes(server *owner) {
  for (peer *each = TAILQ_FIRST(&owner->crowd.standing); each; each = TAILQ_NEXT(each, place)) {
    if (each->is_parked || each->has_been_served || each->pace.stage != PACE_IDLE || !has_stalled(each))
      continue;
    each->is_parked = true;
    MHD_suspend_connection(each->connection);
    uv_poll_start(&each->watch, UV_READABLE, on_more_handshake);
  }
}

void peer_unpark_all(server *owner) {
  for (peer *each = TAILQ_FIRST(&owner->crowd.standing); each; each = TAILQ_NEXT(each, place))
    unpark(each);
}

static void write_last_reply(pv_text *out, const void *subject) {
  const pv_error *reason = subject;
  pv_text body = {.memory = out->memory};
  pv_write_error(&body, reason);
  pv_text_format(out,
                 "HTTP/1.1 %d %s\r\nConnection: close\r\n%sContent-Type: application/problem+json\r\n"
                 "Cache-Control: no-store\r\nX-Content-Type-Options: nosniff\r\nContent-Length: %zu\r\n\r\n%s\n",
                 reason->status, MHD_get_reason_phrase_for((unsigned)reason->status),
                 reason->status == MHD_HTTP_SERVICE_UNAVAILABLE ? "Retry-After: 1\r\n" : "", body.length + 1, body.at);
}

/* Under TLS, only a request that has begun shows that the handshake is over. */
static void send_directly(const peer *self, const pv_text *reply) {
  if (!self->server->service->flags->tls_cert)
    send(self->socket, reply->at, reply->length, MSG_DONTWAIT | MSG_NOSIGNAL);
  else if (self->pace.stage != PACE_IDLE)
    gnutls_record_send(MHD_get_connection_info(self->connection, MHD_CONNECTION_INFO_GNUTLS_SESSION)->tls_session,
                       reply->at, reply->length);
}

/* libmicrohttpd cannot reply in the middle of a head or a body, so this goes past it. */
void peer_dismiss(peer *self, const pv_error *reason) {
  blob *reply = reason && self->pace.stage != PACE_ARRIVED ? blob_write(write_last_reply, reason) : NULL;
  if (reply)
    send_directly(self, &reply->text);
  blob_drop(reply);
  shutdown(self->socket, SHUT_RDWR);
  unpark(self);
  crowd_leave(self);
  uv_timer_stop(&self->patience);
  if (self->exchange)
    exchange_abandon(self->exchange);
}

static void on_disconnect(uv_poll_t *handle, int status, int events) {
  (void)status;
  (void)events;
  peer *self = handle->data;
  uv_poll_stop(handle);
  self->has_left = true;
  /* libmicrohttpd misses a close that arrives together with the last bytes of an unfinished request. */
  MHD_set_connection_option(self->connection, MHD_CONNECTION_OPTION_TIMEOUT, 1U);
  server_pump_soon(self->server);
  if (self->exchange && self->exchange->on_leave)
    exchange_abandon(self->exchange);
}

void peer_notice(void *context, struct MHD_Connection *connection, void **slot,
                 enum MHD_ConnectionNotificationCode code) {
  server *owner = context;
  peer *self = *slot;
  if (code == MHD_CONNECTION_NOTIFY_STARTED) {
    int socket = MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
    if ((*slot = self = new_peer(owner, socket))) {
      self->connection = connection;
      uv_poll_start(&self->watch, UV_DISCONNECT, on_disconnect);
      crowd_join(self);
      pace_note(self, PACE_IDLE);
    }
    return;
  }
  server_pump_soon(owner); /* or, at the limit on connections, accepting might never resume */
  if (!self)
    return;
  crowd_leave(self);
  drop_peer(self);
  if (self->must_linger)
    linger(owner, self->socket);
}

peer *peer_of(struct MHD_Connection *connection) {
  return MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
}

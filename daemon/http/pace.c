#include "daemon/http/pace.h"

#include "daemon/http/exchange.h"
#include "daemon/http/received.h"

/* libmicrohttpd says nothing of a head until it is whole, so the kernel is asked. */
static uint64_t request_bytes(const peer *client) {
  uint64_t counted = received_bytes(client->socket) - client->pace.earlier_bytes;
  uint64_t uploaded = client->exchange ? client->exchange->uploaded : 0;
  return counted > uploaded ? counted : uploaded;
}

static uint64_t idle_milliseconds(const peer *client) {
  return 1000 * (uint64_t)client->server->service->flags->idle_timeout;
}

static void drop_slow_client(peer *client) {
  const flags *settings = client->server->service->flags;
  pv_error error;
  pv_refuse(&error, MHD_HTTP_REQUEST_TIMEOUT,
            "the request came too slowly: it may take or pause for %lld s (--idle-timeout), and take a second more for "
            "each %lld bytes (--min-upload-rate)",
            (long long)settings->idle_timeout, (long long)settings->min_upload_rate);
  if (throttle_allows(&client->server->warnings.pace))
    log_event(LOG_WARNING, "slow_client", NULL, "dropped a client: %s", error.detail);
  peer_dismiss(client, &error);
}

static void check(uv_timer_t *timer) {
  peer *client = timer->data;
  const pace *self = &client->pace;
  uint64_t bytes = request_bytes(client);
  uint64_t earned = 1000 * bytes / (uint64_t)client->server->service->flags->min_upload_rate;
  uint64_t from = self->started_at + earned;
  if (self->stage == PACE_BODY && self->heard_at < from)
    from = self->heard_at;
  uint64_t deadline = from + idle_milliseconds(client);
  uint64_t now = uv_now(timer->loop);
  if (now < deadline)
    uv_timer_start(timer, check, deadline - now, 0);
  else if (self->stage == PACE_IDLE && (!bytes || client->server->service->flags->tls_cert))
    peer_dismiss(client, NULL); /* under TLS, the bytes may be only a handshake */
  else
    drop_slow_client(client);
}

void pace_note(peer *client, pace_stage stage) {
  pace *self = &client->pace;
  self->stage = stage;
  self->heard_at = uv_now(client->server->loop);
  if (stage == PACE_IDLE && client->has_been_served)
    self->earlier_bytes = received_bytes(client->socket);
  if (stage == PACE_ARRIVED || !client->is_in_crowd) {
    uv_timer_stop(&client->patience);
  } else if (stage != PACE_BODY) {
    self->started_at = self->heard_at;
    uv_timer_start(&client->patience, check, idle_milliseconds(client), 0);
  }
}

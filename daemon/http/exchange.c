#include "daemon/http/exchange.h"

#include "daemon/http/reply.h"
#include "daemon/http/routes.h"
#include "engine/support/clock.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { STATUS_OF_NO_REPLY = 499 }; /* as in nginx */

static const double LONGEST_ALARM_SECONDS = 1e9;

exchange *exchange_new(peer *client) {
  exchange *self = malloc(sizeof *self);
  if (!self)
    return NULL;
  server *owner = client->server;
  *self = (exchange){.service = owner->service, .server = owner, .peer = client, .alarm.data = self, .holders = 1};
  self->began_at = pv_now();
  self->service->metrics.open_requests++;
  uv_timer_init(owner->loop, &self->alarm);
  LIST_INSERT_HEAD(&owner->exchanges, self, link);
  return self;
}

void exchange_clear_state(exchange *self) {
  if (self->state)
    self->clear_state(self->state);
  free(self->state);
  self->state = NULL;
}

static void on_closed(uv_handle_t *alarm) {
  exchange *self = alarm->data;
  LIST_REMOVE(self, link);
  exchange_clear_state(self);
  if (self->response)
    MHD_destroy_response(self->response);
  blob_drop(self->body);
  pv_memory_clear(&self->memory);
  free(self);
}

void exchange_hold(exchange *self) {
  self->holders++;
}

/* The exchange lasts until the end of this turn of the loop. */
void exchange_drop(exchange *self) {
  if (--self->holders == 0)
    uv_close((uv_handle_t *)&self->alarm, on_closed);
}

void *exchange_state(exchange *self, size_t size, void (*clear)(void *state)) {
  self->state = calloc(1, size);
  self->clear_state = clear;
  if (!self->state)
    reply_out_of_memory(self);
  return self->state;
}

const char *exchange_header(const exchange *self, const char *name) {
  return MHD_lookup_connection_value(self->peer->connection, MHD_HEADER_KIND, name);
}

const char *exchange_parameter(const exchange *self, const char *name) {
  for (int32_t p = 0; p < self->parameters.count; p++)
    if (strcmp(self->parameters.at[p].name, name) == 0)
      return self->parameters.at[p].value;
  return NULL;
}

const char *exchange_take_parameter(exchange *self, const char *name) {
  const char *value = exchange_parameter(self, name);
  int32_t kept = 0;
  for (int32_t p = 0; p < self->parameters.count; p++)
    if (strcmp(self->parameters.at[p].name, name) != 0)
      self->parameters.at[kept++] = self->parameters.at[p];
  self->parameters.count = kept;
  return value;
}

static void ring(uv_timer_t *alarm) {
  exchange *self = alarm->data;
  self->on_alarm(self->alarm_context);
}

void exchange_set_alarm(exchange *self, double seconds, void (*on_alarm)(void *context), void *context) {
  self->on_alarm = on_alarm;
  self->alarm_context = context;
  uv_timer_start(&self->alarm, ring, (uint64_t)ceil(fmin(seconds, LONGEST_ALARM_SECONDS) * 1000), 0);
}

void exchange_suspend(exchange *self) {
  self->is_suspended = true;
  MHD_suspend_connection(self->peer->connection);
}

void exchange_resume(exchange *self) {
  if (!self->is_suspended)
    return;
  self->is_suspended = false;
  MHD_resume_connection(self->peer->connection);
  server_pump_soon(self->server);
}

/* Of what the client wrote, nothing is counted or logged: only which route it matched. */
static void record(const exchange *self) {
  static const route unrouted = {.method = "none", .path = "none"};
  const route *taken = self->route ? self->route : &unrouted;
  unsigned status = self->is_answered ? self->status : STATUS_OF_NO_REPLY;
  double seconds = pv_now() - self->began_at;
  self->service->metrics.open_requests--;
  metrics_count_request(&self->service->metrics, taken->method, taken->path, status, seconds);
  log_level level = status >= MHD_HTTP_INTERNAL_SERVER_ERROR ? LOG_WARNING : LOG_DEBUG;
  if (!log_takes(level))
    return;
  char code[16], milliseconds[32];
  snprintf(code, sizeof code, "%u", status);
  snprintf(milliseconds, sizeof milliseconds, "%.3f", seconds * 1000);
  log_event(level, "request",
            LOG_FIELDS("method", taken->method, "route", taken->path, "status", code, "owner",
                       self->owner ? self->owner->name.text : NULL, "milliseconds", milliseconds),
            "%s %s: %u", taken->method, taken->path, status);
}

void exchange_abandon(exchange *self) {
  if (self->is_gone)
    return;
  self->is_gone = true;
  record(self);
  uv_timer_stop(&self->alarm);
  exchange_resume(self);
  if (self->on_leave)
    self->on_leave(self);
}

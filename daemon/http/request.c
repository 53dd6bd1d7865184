/* A reply that is queued with the head ends keep-alive, and none can be queued during the body. So a refusal waits
 * while the body is discarded, unless the request is not let in or its declared length is itself the fault. */
#include "daemon/http/request.h"

#include "daemon/http/gate.h"
#include "daemon/http/reply.h"
#include "daemon/http/routes.h"

#include <stdlib.h>
#include <string.h>

/* How far past the limit a chunked body may go and still get its refusal. */
enum { MOST_DISCARDED_MB = 1024 };

typedef struct head {
  exchange *exchange;
  const char *method, *path;
} head;

typedef struct query_item {
  exchange *exchange;
  const char *name, *value;
  size_t name_length, value_length;
} query_item;

static void keep_parameter(void *context) {
  const query_item *item = context;
  exchange *self = item->exchange;
  pv_setting parameter = {pv_keep_text(&self->memory, item->name, item->name_length),
                          pv_keep_text(&self->memory, item->value, item->value_length)};
  if (strlen(parameter.name) < item->name_length || strlen(parameter.value) < item->value_length)
    reply_refusal(self, 400, "the query parameter \"%s\" contains a zero byte", parameter.name);
  else if (exchange_parameter(self, parameter.name))
    reply_refusal(self, 400, "the query parameter \"%s\" is given twice", parameter.name);
  else if (!route_takes_parameter(self->route, parameter.name))
    reply_refusal(self, 400, "unknown query parameter \"%s\"; this route takes %s", parameter.name,
                  *self->route->parameters ? self->route->parameters : "none");
  else
    PV_PUSH(&self->memory, self->parameters, parameter);
}

static enum MHD_Result read_parameter(void *context, enum MHD_ValueKind kind, const char *name, size_t name_length,
                                      const char *value, size_t value_length) {
  (void)kind;
  exchange *self = context;
  if ((name_length || value_length) &&
      !pv_memory_try(keep_parameter, &(query_item){self, name, value, name_length, value_length}))
    reply_out_of_memory(self);
  return self->is_answered ? MHD_NO : MHD_YES;
}

static void read_head(void *context) {
  const head *line = context;
  exchange *self = line->exchange;
  static const char plans[] = "/v1/plans/";
  if (self->peer->path_misleads && strncmp(line->path, plans, strlen(plans)) == 0)
    reply_refusal(self, 400, "a plan's name cannot have a slash or a zero byte");
  else if (route_find(self, line->method, line->path))
    MHD_get_connection_values_n(self->peer->connection, MHD_GET_ARGUMENT_KIND, read_parameter, self);
}

static size_t body_limit(const exchange *self) {
  return megabytes(self->service->flags->max_body_mb);
}

static void refuse_size(exchange *self) {
  reply_refusal(self, MHD_HTTP_CONTENT_TOO_LARGE,
                "the body is larger than this daemon's limit of %lld MB (--max-body-mb)",
                (long long)self->service->flags->max_body_mb);
}

static enum MHD_Result queue_reply(exchange *self) {
  if (!self->response)
    return MHD_NO;
  enum MHD_Result outcome = MHD_queue_response(self->peer->connection, self->status, self->response);
  MHD_destroy_response(self->response);
  self->response = NULL;
  return outcome;
}

static enum MHD_Result begin(exchange *self, const char *method, const char *path) {
  const char *declared = exchange_header(self, MHD_HTTP_HEADER_CONTENT_LENGTH);
  if (gate_admit(self, method, path) && declared && strtoull(declared, NULL, 10) > body_limit(self))
    refuse_size(self);
  if (self->is_answered || self->is_gone) {
    self->peer->must_linger = declared || exchange_header(self, MHD_HTTP_HEADER_TRANSFER_ENCODING);
    pace_note(self->peer, PACE_ARRIVED);
    return queue_reply(self);
  }
  pace_note(self->peer, PACE_BODY);
  if (!pv_memory_try(read_head, &(head){self, method, path}))
    reply_out_of_memory(self);
  return self->is_gone ? MHD_NO : MHD_YES;
}

static bool keep_upload(exchange *self, const char *bytes, size_t length) {
  if (self->uploaded > body_limit(self)) {
    refuse_size(self);
    return false;
  }
  if (!self->body)
    self->body = blob_new(&self->owner->budget);
  if (self->body && blob_append(self->body, bytes, length))
    return true;
  reply_refusal(self, MHD_HTTP_SERVICE_UNAVAILABLE, "the daemon has no memory for this body now (--total-memory-mb%s)",
                self->service->is_shared ? ", --owner-share" : "");
  return false;
}

static enum MHD_Result receive(exchange *self, const char *bytes, size_t length) {
  self->uploaded += length;
  pace_note(self->peer, PACE_BODY);
  if (!self->is_answered && self->route->body != BODY_IGNORED && !keep_upload(self, bytes, length)) {
    blob_drop(self->body);
    self->body = NULL;
  }
  return self->uploaded > body_limit(self) + megabytes(MOST_DISCARDED_MB) ? MHD_NO : MHD_YES;
}

static void dispatch(exchange *self) {
  self->is_dispatched = true;
  if (self->service->stopping)
    reply_refusal(self, MHD_HTTP_SERVICE_UNAVAILABLE, "the daemon is stopping");
  else
    self->route->handle(self);
  if (self->on_leave && self->peer->has_left)
    exchange_abandon(self);
}

static bool path_has(const char *target, const char *escape) {
  const char *found = strcasestr(target, escape);
  return found && found < strchrnul(target, '?');
}

void *request_announce(void *context, const char *target, struct MHD_Connection *connection) {
  (void)context;
  peer *client = peer_of(connection);
  if (!client)
    return NULL;
  client->path_misleads = target && (path_has(target, "%2f") || path_has(target, "%00"));
  pace_note(client, PACE_HEAD);
  return NULL;
}

enum MHD_Result request_handle(void *context, struct MHD_Connection *connection, const char *path, const char *method,
                               const char *version, const char *upload, size_t *upload_length, void **slot) {
  (void)context;
  (void)version;
  exchange *self = *slot;
  if (!self) {
    peer *client = peer_of(connection);
    if (!client || !client->is_in_crowd || !(*slot = client->exchange = exchange_new(client)))
      return MHD_NO;
    return begin(client->exchange, method, path);
  }
  if (*upload_length && !self->is_gone) {
    size_t length = *upload_length;
    *upload_length = 0;
    return receive(self, upload, length);
  }
  pace_note(self->peer, PACE_ARRIVED);
  if (!self->is_answered && !self->is_dispatched && !self->is_gone)
    dispatch(self);
  if (self->is_gone)
    return MHD_NO;
  if (self->is_answered)
    return queue_reply(self);
  exchange_suspend(self);
  return MHD_YES;
}

void request_complete(void *context, struct MHD_Connection *connection, void **slot,
                      enum MHD_RequestTerminationCode code) {
  (void)context;
  (void)connection;
  (void)code;
  exchange *self = *slot;
  if (!self)
    return;
  *slot = NULL;
  exchange_abandon(self);
  crowd_unseat(self->peer);
  pace_note(self->peer, PACE_IDLE);
  self->peer->exchange = NULL;
  self->peer = NULL;
  exchange_drop(self);
}

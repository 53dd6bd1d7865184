#include "daemon/http/reply.h"

#include <stdarg.h>

void reply_with(exchange *self, unsigned status, const char *content_type, struct MHD_Response *response) {
  if (!response) {
    exchange_abandon(self);
    return;
  }
  if (self->is_answered || self->is_gone) {
    MHD_destroy_response(response);
    return;
  }
  self->is_answered = true;
  self->status = status;
  self->response = response;
  if (content_type)
    reply_add_header(self, MHD_HTTP_HEADER_CONTENT_TYPE, content_type);
  reply_add_header(self, MHD_HTTP_HEADER_CACHE_CONTROL, "no-store");
  reply_add_header(self, "X-Content-Type-Options", "nosniff");
  exchange_resume(self);
}

void reply_add_header(exchange *self, const char *name, const char *value) {
  if (self->response)
    MHD_add_response_header(self->response, name, value);
}

static void release_body(void *body) {
  blob_drop(body);
}

/* Takes over the body, which may be NULL. A line end follows it, for people at a terminal. */
static void reply_body(exchange *self, unsigned status, const char *content_type, blob *body) {
  struct MHD_Response *response = NULL;
  if (body) {
    const struct MHD_IoVec parts[] = {{body->text.at, body->text.length}, {"\n", 1}};
    response = MHD_create_response_from_iovec(parts, 2, release_body, body);
  }
  if (!response)
    blob_drop(body);
  reply_with(self, status, content_type, response);
}

void reply_blob(exchange *self, unsigned status, blob *json) {
  reply_body(self, status, "application/json", blob_hold(json));
}

void reply_json(exchange *self, unsigned status, void (*write)(pv_text *out, const void *subject),
                const void *subject) {
  reply_body(self, status, "application/json", blob_write(write, subject));
}

void reply_no_content(exchange *self) {
  reply_with(self, MHD_HTTP_NO_CONTENT, NULL, MHD_create_response_from_buffer(0, NULL, MHD_RESPMEM_PERSISTENT));
}

static void write_error(pv_text *out, const void *error) {
  pv_write_error(out, error);
}

void reply_error(exchange *self, const pv_error *error) {
  reply_body(self, (unsigned)error->status, "application/problem+json", blob_write(write_error, error));
  if (error->status == MHD_HTTP_TOO_MANY_REQUESTS || error->status == MHD_HTTP_SERVICE_UNAVAILABLE)
    reply_add_header(self, MHD_HTTP_HEADER_RETRY_AFTER, "1");
}

void reply_refusal(exchange *self, int status, const char *format, ...) {
  pv_error error;
  char detail[2 * sizeof error.detail];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(detail, sizeof detail, format, arguments);
  va_end(arguments);
  pv_refuse(&error, status, "%s", detail);
  reply_error(self, &error);
}

void reply_out_of_memory(exchange *self) {
  reply_refusal(self, MHD_HTTP_SERVICE_UNAVAILABLE, "the daemon is out of memory");
}

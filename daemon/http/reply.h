/* Replies. The first one to an exchange counts. */
#ifndef PV_DAEMON_HTTP_REPLY_H
#define PV_DAEMON_HTTP_REPLY_H

#include "daemon/http/exchange.h"

/* Takes over the response. With NULL, for which there was no memory, it drops the connection. */
void reply_with(exchange *self, unsigned status, const char *content_type, struct MHD_Response *response);
/* Adds to the reply that was just made. */
void reply_add_header(exchange *self, const char *name, const char *value);

/* JSON that is ready, and is shared rather than copied. */
void reply_blob(exchange *self, unsigned status, blob *json);
/* JSON that `write` puts together. */
void reply_json(exchange *self, unsigned status, void (*write)(pv_text *out, const void *subject), const void *subject);
void reply_no_content(exchange *self);

/* RFC 9457 errors. */
void reply_error(exchange *self, const pv_error *error);
__attribute__((format(printf, 3, 4))) void reply_refusal(exchange *self, int status, const char *format, ...);
void reply_out_of_memory(exchange *self);

#endif

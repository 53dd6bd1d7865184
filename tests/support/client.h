/* HTTP requests to a test's daemon. All that these return lives until the test ends. */
#ifndef PV_TESTS_SUPPORT_CLIENT_H
#define PV_TESTS_SUPPORT_CLIENT_H

#include "engine/support/text.h"
#include "tests/support/daemon.h"

#include <jansson.h>

typedef struct test_reply {
  long status;
  const char *headers, *body;
  json_t *json; /* NULL unless the body is JSON */
} test_reply;

/* Has every later connection to an HTTPS daemon trust the certificate in that file. */
void client_trust(const char *path);

/* One whole request, by libcurl. The body and the list of header lines may be NULL. */
test_reply client_request(const test_daemon *daemon, const char *method, const char *path, const char *body,
                          const char *const *headers);
/* The value of a header, or "". */
const char *reply_header(test_reply reply, const char *name);

/* A bare connection, for a client that misbehaves. Its window is small, so that not reading soon has an effect. */
typedef struct test_connection {
  int socket;
  pv_text received;
  void *tls; /* or NULL */
} test_connection;

test_connection client_connect(const test_daemon *daemon);
/* The same with TLS on it, and an ordinary window. */
test_connection client_connect_securely(const test_daemon *daemon);
void client_send(const test_connection *connection, const char *text);
/* Reads until `marker` has arrived, or with NULL until the daemon closes. Returns all that was received. */
const char *client_await(test_connection *connection, const char *marker);

pv_text test_text(void);
__attribute__((format(printf, 1, 2))) const char *test_format(const char *format, ...);
/* The JSON in `length` bytes, or NULL. */
json_t *test_json(const char *text, size_t length);

#endif

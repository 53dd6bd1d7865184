/* HTTP requests to a daemon. */
#ifndef PV_CLI_SERVER_H
#define PV_CLI_SERVER_H

#include "clients/cli/input.h"
#include "clients/cli/libcurl.h"

#include <jansson.h>

typedef struct remote_server {
  invocation *call;
  libcurl curl;
  CURLM *connections;
  const char *url;   /* with no slash at its end */
  const char *label; /* for messages: without a password */
  bool loopback, secure;
  const char *token, *token_origin, *ca_file; /* or NULL; the origin names a flag, a variable or a file */
  double idle_seconds, retry_seconds;
  bool has_answered; /* any request so far */
} remote_server;

/* The URL in --server or PROVISO_URL, or NULL. */
const char *chosen_server(const invocation *call);
/* Calls `work` with the chosen server, or the default one. */
exit_status with_server(invocation *call, exit_status (*work)(remote_server *server));

/* Receives a stream of NDJSON. Either function ends the request by returning false. */
typedef struct stream_reader {
  bool (*on_line)(void *context, const char *line, size_t length);
  bool (*on_tick)(void *context); /* at least every PROGRESS_TICK */
  void *context;
} stream_reader;

typedef enum {
  FAULT_LASTING,   /* another try would fail alike */
  FAULT_UNREACHED, /* nothing was sent */
  FAULT_PASSING    /* it was sent, but the connection broke or the daemon is unavailable */
} request_fault;

typedef struct http_request {
  const char *path;
  bool post;
  const char *method;          /* if it is neither GET nor POST */
  const input_file *file;      /* the body, or NULL */
  const stream_reader *stream; /* or NULL, to collect the answer in `body` */
  const char *idempotency_key; /* or NULL */
  const char *condition;       /* a whole header, such as If-Match; or NULL */
  bool minimal;                /* asks for a plan without its problem and its schedule */
  pv_text body;
  char tag[128]; /* the answer's ETag, or "" */
  int status;    /* of the answer, or 0 */
  request_fault fault;
  pv_error error; /* of a request that failed; its status is 0 if the server gave none */
} http_request;

/* Returns false if it failed, and does not complain. A request may be sent again. */
bool server_send(remote_server *server, http_request *request);
/* Complains of a failed request, and returns the exit status for it. */
exit_status report_failure(const http_request *request);
/* Sends it and sets `answer` to the JSON object that came back, which must have `key`. Otherwise it complains, and sets
 * NULL. */
exit_status server_ask(remote_server *server, http_request *request, const char *key, json_t **answer);
/* The second half of that, for a request that succeeded. */
exit_status read_answer(const remote_server *server, const http_request *request, const char *key, json_t **answer);

/* Appends text as one segment of a path, or one value of a query. */
void add_encoded(remote_server *server, pv_text *path, const char *text);
/* Appends a parameter to a path's query, unless its value is NULL. */
void add_parameter(remote_server *server, pv_text *path, const char *name, const char *value);
/* A route, with the call's format and options as its query. */
const char *problem_path(remote_server *server, const char *route);
/* The path of the job that the call names, and then `rest`. */
const char *job_path(remote_server *server, const char *rest);

#endif

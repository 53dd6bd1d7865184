/* One HTTP request: sending it, splitting a stream into lines, and explaining a failure. */
#include "clients/cli/server.h"

#include "clients/cli/output.h"
#include "clients/cli/progress.h"

#include <string.h>

enum {
  CONNECT_SECONDS = 10,
  SILENT_SECONDS = 60,     /* except in a stream, whose job may be queued */
  LARGEST_ANSWER = 1 << 30 /* or line of a stream */
};

typedef struct transfer {
  remote_server *server;
  http_request *request;
  CURL *handle;
  bool stopped; /* by the stream's reader */
  char failure[CURL_ERROR_SIZE];
} transfer;

static long http_status(const transfer *state) {
  long status = 0;
  state->server->curl.easy_getinfo(state->handle, CURLINFO_RESPONSE_CODE, &status);
  return status;
}

static void read_lines(transfer *state, const char *bytes, size_t length) {
  const stream_reader *stream = state->request->stream;
  pv_text *line = &state->request->body;
  while (length && !state->stopped) {
    const char *end = memchr(bytes, '\n', length);
    size_t part = end ? (size_t)(end - bytes) : length;
    pv_text_append(line, bytes, part);
    if (!end)
      return;
    size_t blank = strspn(line->at, " \r"); /* heartbeats */
    if (blank < line->length)
      state->stopped = !stream->on_line(stream->context, line->at + blank, line->length - blank);
    line->length = 0;
    bytes += part + 1;
    length -= part + 1;
  }
}

static size_t on_data(char *bytes, size_t size, size_t count, void *context) {
  transfer *state = context;
  if (state->request->stream && http_status(state) == 200)
    read_lines(state, bytes, size * count);
  else
    pv_text_append(&state->request->body, bytes, size * count);
  return state->request->body.length > LARGEST_ANSWER ? 0 : size * count;
}

static void configure(transfer *state, const struct curl_slist *headers) {
  const remote_server *server = state->server;
  const http_request *request = state->request;
  pv_text url = {.memory = &server->call->memory};
  pv_text_format(&url, "%s%s", server->url, request->path);
#define SET(option, value) server->curl.easy_setopt(state->handle, CURLOPT_##option, value)
  SET(URL, url.at);
  SET(PATH_AS_IS, 1L);
  SET(HTTPHEADER, headers);
  SET(USERAGENT, "proviso/" PV_VERSION);
  SET(WRITEFUNCTION, on_data);
  SET(WRITEDATA, state);
  SET(ERRORBUFFER, state->failure);
  SET(NOSIGNAL, 1L);
  SET(TCP_KEEPALIVE, 1L);
  SET(CONNECTTIMEOUT, (long)CONNECT_SECONDS);
  if (server->loopback) /* a proxy's loopback is not ours */
    SET(PROXY, "");
  if (!request->stream) {
    SET(LOW_SPEED_LIMIT, 1L);
    SET(LOW_SPEED_TIME, (long)SILENT_SECONDS);
  }
  if (request->post) {
    SET(POSTFIELDSIZE_LARGE, (curl_off_t)(request->file ? request->file->text.length : 0));
    SET(POSTFIELDS, request->file ? request->file->text.at : "");
  }
#undef SET
}

static CURLcode perform(transfer *state) {
  const libcurl *curl = &state->server->curl;
  const stream_reader *stream = state->request->stream;
  CURLM *connections = state->server->connections;
  CURLcode code = CURLE_FAILED_INIT;
  int running = curl->multi_add_handle(connections, state->handle) == CURLM_OK;
  while (running && curl->multi_perform(connections, &running) == CURLM_OK && running && !state->stopped) {
    state->stopped = stream && !stream->on_tick(stream->context);
    if (state->stopped || curl->multi_poll(connections, NULL, 0, (int)(PROGRESS_TICK * 1000), NULL) != CURLM_OK)
      break;
  }
  int queued;
  const CURLMsg *message = curl->multi_info_read(connections, &queued);
  if (message && message->msg == CURLMSG_DONE)
    code = message->data.result;
  curl->multi_remove_handle(connections, state->handle);
  return code;
}

static bool explain_refusal(const transfer *state, int status) {
  pv_error *error = &state->request->error;
  json_t *problem = json_loadb(state->request->body.at, state->request->body.length, 0, NULL);
  if (*string_at(problem, "detail"))
    pv_refuse(error, status, "%s", string_at(problem, "detail"));
  else
    pv_refuse(error, 0, "%s answered with HTTP status %d; is it a Proviso daemon?", state->server->label, status);
  error->has_pointer = json_is_string(json_object_get(problem, "pointer"));
  snprintf(error->pointer, sizeof error->pointer, "%s", string_at(problem, "pointer"));
  error->line = json_integer_value(json_object_get(problem, "line"));
  error->column = json_integer_value(json_object_get(problem, "column"));
  json_decref(problem);
  return false;
}

static bool explain_breakdown(const transfer *state, CURLcode code) {
  const remote_server *server = state->server;
  pv_error *error = &state->request->error;
  long cause = 0;
  server->curl.easy_getinfo(state->handle, CURLINFO_OS_ERRNO, &cause);
  const char *reason = *state->failure ? state->failure : server->curl.easy_strerror(code);
  if (code == CURLE_COULDNT_CONNECT)
    return pv_refuse(error, 0, "cannot reach %s: %s. Start provisod, or name another daemon with --server",
                     server->label, cause ? strerror((int)cause) : reason);
  return pv_refuse(error, 0, "%s %s: %s", http_status(state) ? "lost the connection to" : "cannot reach", server->label,
                   reason);
}

bool server_send(remote_server *server, http_request *request) {
  const libcurl *curl = &server->curl;
  request->body = (pv_text){.memory = &server->call->memory};
  pv_text_add(&request->body, "");
  transfer state = {.server = server, .request = request, .handle = curl->easy_init()};
  struct curl_slist *headers =
      curl->slist_append(NULL, request->stream ? "Accept: application/x-ndjson" : "Accept: application/json");
  if (!state.handle || !headers || !curl->slist_append(headers, "Content-Type: application/octet-stream"))
    pv_memory_exhausted();
  configure(&state, headers);
  CURLcode code = perform(&state);
  long status = http_status(&state);
  bool succeeded = true;
  if (status >= 300)
    succeeded = explain_refusal(&state, (int)status);
  else if (code != CURLE_OK && !state.stopped)
    succeeded = explain_breakdown(&state, code);
  curl->easy_cleanup(state.handle);
  curl->slist_free_all(headers);
  return succeeded;
}

exit_status report_failure(const http_request *request) {
  int status = request->error.status;
  bool bad_input = status == 400 || status == 413 || status == 422;
  complain_about(bad_input && request->file ? request->file->name : NULL, &request->error);
  return bad_input ? STATUS_BAD_INPUT : STATUS_ERROR;
}

exit_status server_ask(remote_server *server, http_request *request, const char *key, json_t **answer) {
  *answer = NULL;
  if (!server_send(server, request))
    return report_failure(request);
  json_t *parsed = json_loadb(request->body.at, request->body.length, 0, NULL);
  if (json_object_get(parsed, key)) {
    *answer = parsed;
    return STATUS_OK;
  }
  json_decref(parsed);
  complain("%s gave an unexpected answer; is it a Proviso daemon?", server->label);
  return STATUS_ERROR;
}

/* One HTTP request: sending it, and splitting a stream into lines. */
#include "clients/cli/server.h"

#include "clients/cli/failure.h"
#include "clients/cli/output.h"
#include "clients/cli/progress.h"
#include "engine/support/clock.h"

#include <string.h>

enum {
  CONNECT_SECONDS = 10,
  LARGEST_ANSWER = 1 << 30 /* or line of a stream */
};

typedef struct transfer {
  remote_server *server;
  http_request *request;
  CURL *handle;
  bool stopped;       /* by the stream's reader */
  curl_off_t traffic; /* bytes, either way */
  double moved_at;
  char failure[CURL_ERROR_SIZE];
} transfer;

static long long_info(const transfer *state, CURLINFO which) {
  long value = 0;
  state->server->curl.easy_getinfo(state->handle, which, &value);
  return value;
}

static int http_status(const transfer *state) {
  long status = long_info(state, CURLINFO_RESPONSE_CODE);
  return status < 200 ? 0 : (int)status; /* 100 Continue is no answer */
}

/* libcurl's own test is of an average speed, which heartbeats are too slow for. */
static bool has_fallen_silent(transfer *state) {
  curl_off_t up = 0, down = 0;
  state->server->curl.easy_getinfo(state->handle, CURLINFO_SIZE_UPLOAD_T, &up);
  state->server->curl.easy_getinfo(state->handle, CURLINFO_SIZE_DOWNLOAD_T, &down);
  curl_off_t traffic = up + down + long_info(state, CURLINFO_REQUEST_SIZE) + long_info(state, CURLINFO_HEADER_SIZE);
  if (traffic != state->traffic)
    state->moved_at = pv_now();
  state->traffic = traffic;
  return traffic && pv_now() - state->moved_at > state->server->idle_seconds;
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

static size_t on_header(char *line, size_t size, size_t count, void *context) {
  static const char name[] = "ETag:";
  http_request *request = context;
  size_t from = strlen(name), to = size * count;
  if (to < from || strncasecmp(line, name, from) != 0)
    return to;
  size_t length = 0;
  for (; from < to && length + 1 < sizeof request->tag; from++)
    if (line[from] > ' ' && line[from] <= '~')
      request->tag[length++] = line[from];
  request->tag[length] = 0;
  return to;
}

static void configure(transfer *state, const struct curl_slist *headers) {
  const remote_server *server = state->server;
  const http_request *request = state->request;
  pv_text url = {.memory = &server->call->memory};
  pv_text_format(&url, "%s%s", server->url, request->path);
#define SET(option, value) server->curl.easy_setopt(state->handle, CURLOPT_##option, value)
  SET(URL, url.at);
  pv_release(url.memory, url.at);
  SET(PATH_AS_IS, 1L);
  SET(FOLLOWLOCATION, 0L); /* the token is for this server alone */
  SET(HTTPHEADER, headers);
  SET(USERAGENT, "proviso/" PV_VERSION);
  SET(WRITEFUNCTION, on_data);
  SET(WRITEDATA, state);
  SET(HEADERFUNCTION, on_header);
  SET(HEADERDATA, request);
  SET(CUSTOMREQUEST, request->method);
  SET(ERRORBUFFER, state->failure);
  SET(NOSIGNAL, 1L);
  SET(TCP_KEEPALIVE, 1L);
  SET(CONNECTTIMEOUT, (long)CONNECT_SECONDS);
  if (server->loopback) /* a proxy's loopback is not ours */
    SET(PROXY, "");
  if (server->ca_file) {
    SET(CAINFO, server->ca_file);
    SET(CAPATH, (char *)NULL);
  }
  if (request->post || request->file) {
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
    if (!state->stopped && has_fallen_silent(state)) {
      code = CURLE_OPERATION_TIMEDOUT;
      break;
    }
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

static void add_header(const remote_server *server, struct curl_slist **headers, const char *start, const char *value) {
  if (!value)
    return;
  pv_text line = {.memory = &server->call->memory};
  pv_text_format(&line, "%s%s", start, value);
  *headers = server->curl.slist_append(*headers, line.at);
  if (!*headers)
    pv_memory_exhausted();
  pv_release(line.memory, line.at);
}

static struct curl_slist *headers_of(const remote_server *server, const http_request *request) {
  struct curl_slist *headers = NULL;
  add_header(server, &headers, "Accept: ", request->stream ? "application/x-ndjson" : "application/json");
  add_header(server, &headers, "Content-Type: ", "application/octet-stream");
  add_header(server, &headers, "Authorization: Bearer ", server->token);
  add_header(server, &headers, "Idempotency-Key: ", request->idempotency_key);
  add_header(server, &headers, "", request->condition);
  add_header(server, &headers, "Prefer: ", request->minimal ? "return=minimal" : NULL);
  return headers;
}

bool server_send(remote_server *server, http_request *request) {
  const libcurl *curl = &server->curl;
  request->body.memory = &server->call->memory;
  request->body.length = 0;
  *request->tag = 0;
  pv_text_add(&request->body, "");
  transfer state = {.server = server, .request = request, .handle = curl->easy_init()};
  if (!state.handle)
    pv_memory_exhausted();
  struct curl_slist *headers = headers_of(server, request);
  configure(&state, headers);
  CURLcode code = perform(&state);
  request->status = http_status(&state);
  server->has_answered |= request->status != 0;
  bool refused = request->status >= 300, broken = code != CURLE_OK && !state.stopped;
  if (refused)
    explain_refusal(server, request);
  else if (broken)
    explain_breakdown(server, request,
                      &(breakdown){.code = code,
                                   .reason = *state.failure ? state.failure : curl->easy_strerror(code),
                                   .cause = (int)long_info(&state, CURLINFO_OS_ERRNO),
                                   .was_sent = long_info(&state, CURLINFO_REQUEST_SIZE) > 0});
  curl->easy_cleanup(state.handle);
  curl->slist_free_all(headers);
  return !refused && !broken;
}

exit_status report_failure(const http_request *request) {
  int status = request->error.status;
  bool bad_input = status == 400 || status == 413 || status == 422;
  complain_about(bad_input && request->file ? request->file->name : NULL, &request->error);
  return bad_input ? STATUS_BAD_INPUT : STATUS_ERROR;
}

exit_status server_ask(remote_server *server, http_request *request, const char *key, json_t **answer) {
  *answer = NULL;
  return server_send(server, request) ? read_answer(server, request, key, answer) : report_failure(request);
}

exit_status read_answer(const remote_server *server, const http_request *request, const char *key, json_t **answer) {
  *answer = NULL;
  json_t *parsed = json_loadb(request->body.at, request->body.length, 0, NULL);
  if (json_object_get(parsed, key)) {
    *answer = parsed;
    return STATUS_OK;
  }
  json_decref(parsed);
  complain("%s gave an unexpected answer; is it a Proviso daemon?", server->label);
  return STATUS_ERROR;
}

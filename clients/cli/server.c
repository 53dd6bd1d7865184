/* Which daemon to use, and the paths of its routes. */
#include "clients/cli/server.h"

#include "clients/cli/credentials.h"
#include "clients/cli/output.h"

#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>

const char *chosen_server(const invocation *call) {
  const char *url = call->flags[FLAG_SERVER] ? call->flags[FLAG_SERVER] : getenv("PROVISO_URL");
  return url && *url ? url : NULL;
}

/* A part of the URL without slashes at its end, or "". */
static const char *url_part(remote_server *server, CURLU *url, CURLUPart part) {
  char *text = NULL;
  if (server->curl.url_get(url, part, &text, 0) != CURLUE_OK)
    return "";
  size_t length = strlen(text);
  while (length && text[length - 1] == '/')
    length--;
  const char *kept = pv_keep_text(&server->call->memory, text, length);
  server->curl.free(text);
  return kept;
}

static bool is_loopback(const char *host) {
  struct in_addr address;
  if (inet_pton(AF_INET, host, &address) == 1)
    return ntohl(address.s_addr) >> 24 == 127;
  return strcasecmp(host, "localhost") == 0 || strcmp(host, "[::1]") == 0;
}

static bool read_url(remote_server *server, const char *text) {
  CURLU *url = server->curl.url();
  bool valid = url && server->curl.url_set(url, CURLUPART_URL, text, CURLU_GUESS_SCHEME) == CURLUE_OK;
  if (valid) {
    const char *scheme = url_part(server, url, CURLUPART_SCHEME);
    server->secure = strcmp(scheme, "https") == 0;
    valid = (server->secure || strcmp(scheme, "http") == 0) && !strpbrk(text, "?#");
    server->loopback = is_loopback(url_part(server, url, CURLUPART_HOST));
    server->url = url_part(server, url, CURLUPART_URL);
    server->curl.url_set(url, CURLUPART_PASSWORD, NULL, 0);
    server->label = url_part(server, url, CURLUPART_URL);
  }
  server->curl.url_cleanup(url);
  if (!valid)
    complain("%s must be a URL such as " DEFAULT_SERVER ", not '%s'",
             server->call->flags[FLAG_SERVER] ? "--server" : "PROVISO_URL", text);
  return valid;
}

static bool read_seconds(const invocation *call, flag_id flag, const char *preset, double least, double *seconds) {
  const char *text = call->flags[flag] ? call->flags[flag] : preset;
  char *end;
  *seconds = strtod(text, &end);
  bool valid = end != text && !*end && *seconds >= least && *seconds <= 1e9;
  if (!valid)
    complain("%s takes seconds, from %g to 1000000000, not '%s'", cli_flags[flag].name, least, text);
  return valid;
}

exit_status with_server(invocation *call, exit_status (*work)(remote_server *server)) {
  remote_server server = {.call = call};
  if (!libcurl_load(&server.curl))
    return STATUS_ERROR;
  const char *url = chosen_server(call);
  exit_status status = STATUS_BAD_INPUT;
  if (read_url(&server, url ? url : DEFAULT_SERVER) && read_credentials(&server) &&
      read_seconds(call, FLAG_IDLE_TIMEOUT, DEFAULT_IDLE_TIMEOUT, 0.1, &server.idle_seconds) &&
      read_seconds(call, FLAG_RETRY_FOR, DEFAULT_RETRY_FOR, 0, &server.retry_seconds)) {
    server.connections = server.curl.multi_init();
    status = work(&server);
    server.curl.multi_cleanup(server.connections);
  }
  server.curl.global_cleanup();
  return status;
}

void add_encoded(remote_server *server, pv_text *path, const char *text) {
  char *encoded = server->curl.easy_escape(NULL, text, 0);
  if (!encoded)
    pv_memory_exhausted();
  pv_text_add(path, encoded);
  server->curl.free(encoded);
}

void add_parameter(remote_server *server, pv_text *path, const char *name, const char *value) {
  if (!value)
    return;
  pv_text_format(path, "%c%s=", strchr(path->at, '?') ? '&' : '?', name);
  add_encoded(server, path, value);
}

const char *problem_path(remote_server *server, const char *route) {
  invocation *call = server->call;
  pv_text path = {.memory = &call->memory};
  pv_text_format(&path, "%s?format=", route);
  add_encoded(server, &path, call->flags[FLAG_FORMAT] ? call->flags[FLAG_FORMAT] : "auto");
  for (int32_t i = 0; i < call->settings.count; i++) {
    pv_text_format(&path, "&%s=", call->settings.at[i].name);
    add_encoded(server, &path, call->settings.at[i].value);
  }
  return path.at;
}

const char *job_path(remote_server *server, const char *rest) {
  pv_text path = {.memory = &server->call->memory};
  pv_text_add(&path, "/v1/jobs/");
  add_encoded(server, &path, server->call->operands[0]);
  pv_text_add(&path, rest);
  return path.at;
}

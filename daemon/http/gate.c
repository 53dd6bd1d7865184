#include "daemon/http/gate.h"

#include "daemon/http/access.h"
#include "daemon/http/page.h"
#include "daemon/http/reply.h"
#include "daemon/http/secret_file.h"

#include <stdio.h>
#include <string.h>

enum { SHORTEST_SAFE_TOKEN = 16, COMPLAINT_BYTES = 1024 };

static bool read_tokens(token_list *tokens, const char *path, char complaint[COMPLAINT_BYTES]) {
  pv_memory memory = {0};
  pv_slice bytes;
  pv_error error;
  bool is_read = secret_file_read(path, &bytes, &memory, &error) && tokens_parse(tokens, bytes, &error);
  pv_memory_clear(&memory);
  if (is_read)
    return true;
  tokens_clear(tokens);
  if (error.line)
    snprintf(complaint, COMPLAINT_BYTES, "--tokens %s: line %lld: %s", path, (long long)error.line, error.detail);
  else
    snprintf(complaint, COMPLAINT_BYTES, "--tokens %s: %s", path, error.detail);
  return false;
}

bool gate_load_tokens(token_list *tokens, const flags *settings) {
  char complaint[COMPLAINT_BYTES];
  if (!settings->tokens || read_tokens(tokens, settings->tokens, complaint))
    return true;
  log_line("%s", complaint);
  return false;
}

void gate_warn_of_short_tokens(const token_list *tokens) {
  int64_t count = 0;
  int64_t first = INT64_MAX;
  for (int32_t t = 0; t < tokens->entries.count; t++) {
    const token *each = &tokens->entries.at[t];
    if (each->secret.length >= SHORTEST_SAFE_TOKEN)
      continue;
    count++;
    first = each->line < first ? each->line : first;
  }
  if (count)
    log_event(LOG_WARNING, "short_tokens", NULL,
              "--tokens: a token of under %d characters can be guessed; found %lld, the first on line %lld",
              SHORTEST_SAFE_TOKEN, (long long)count, (long long)first);
}

/* Empty if the request has none. */
static pv_slice bearer_token(const exchange *request) {
  static const char scheme[] = "Bearer ";
  const char *header = exchange_header(request, MHD_HTTP_HEADER_AUTHORIZATION);
  if (!header || strncasecmp(header, scheme, strlen(scheme)) != 0)
    return (pv_slice){"", 0};
  const char *start = header + strlen(scheme) + strspn(header + strlen(scheme), " \t");
  size_t length = strlen(start);
  while (length && strchr(" \t", start[length - 1]))
    length--;
  return (pv_slice){start, length};
}

static void refuse_token(exchange *request) {
  bool has_token = bearer_token(request).length > 0;
  reply_refusal(request, MHD_HTTP_UNAUTHORIZED, "%s",
                has_token ? "this daemon does not accept that token"
                          : "this daemon needs a token: send the header \"Authorization: Bearer TOKEN\"");
  reply_add_header(request, MHD_HTTP_HEADER_WWW_AUTHENTICATE,
                   has_token ? "Bearer realm=\"proviso\", error=\"invalid_token\"" : "Bearer realm=\"proviso\"");
  if (has_token && throttle_allows(&request->server->warnings.token))
    log_event(LOG_WARNING, "token_refused", NULL, "refused a request with an unknown token");
}

static bool is_public(const char *method, const char *path) {
  return (strcmp(method, "GET") == 0 || strcmp(method, "HEAD") == 0) &&
         (strcmp(path, "/healthz") == 0 || strcmp(path, "/") == 0 ||
          strncmp(path, PAGE_FOLDER, strlen(PAGE_FOLDER)) == 0);
}

/* Returns NULL after a refusal. */
static const char *identify(exchange *request, bool needs_token) {
  const flags *settings = request->service->flags;
  pv_error error;
  if (!settings->tokens &&
      !access_allows(settings->tls_cert ? "https://" : "http://", exchange_header(request, MHD_HTTP_HEADER_HOST),
                     exchange_header(request, MHD_HTTP_HEADER_ORIGIN), &error)) {
    reply_error(request, &error);
    return NULL;
  }
  const char *name = needs_token ? tokens_find(request->server->tokens, bearer_token(request)) : "";
  if (!name)
    refuse_token(request);
  return name;
}

static bool has_room(exchange *request) {
  int64_t most = request->service->flags->max_connections;
  int64_t allowance = service_allowance(request->service, most);
  pv_error error;
  if (request->server->crowd.busy >= most)
    crowd_refuse(request->server, &error);
  else if (request->owner->requests >= allowance)
    pv_refuse(&error, MHD_HTTP_TOO_MANY_REQUESTS,
              "one owner may have %lld requests open at a time (--max-connections, --owner-share)",
              (long long)allowance);
  else
    return true;
  reply_error(request, &error);
  return false;
}

bool gate_admit(exchange *request, const char *method, const char *path) {
  bool has_tokens = request->service->flags->tokens != NULL;
  bool is_stranger = has_tokens && is_public(method, path);
  const char *name = identify(request, has_tokens && !is_stranger);
  if (!name)
    return false;
  if (!(request->owner = service_owner(request->service, name))) {
    reply_out_of_memory(request);
    return false;
  }
  if (!has_room(request))
    return false;
  if (!is_stranger)
    crowd_seat(request->peer, request->owner);
  return true;
}

static void end_if_revoked(exchange *request) {
  if (request->is_gone || !request->peer->seated_for)
    return;
  const char *name = tokens_find(request->server->tokens, bearer_token(request));
  if (name && strcmp(name, request->owner->name.text) == 0)
    return;
  /* Work that goes on without its client keeps its true answer. */
  if (request->is_dispatched && !request->on_leave)
    return;
  if (request->is_answered)
    exchange_abandon(request);
  else
    refuse_token(request);
}

void gate_share(service *backend, const token_list *tokens) {
  bool is_shared = tokens_have_several_names(tokens);
  if (backend->is_shared == is_shared)
    return;
  backend->is_shared = is_shared;
  for (account *each = SLIST_FIRST(&backend->owners); each; each = SLIST_NEXT(each, link))
    each->budget.limit = (size_t)service_allowance(backend, (int64_t)backend->budget.limit);
}

void gate_reload_tokens(server *self) {
  const char *path = self->service->flags->tokens;
  token_list fresh = {0};
  char complaint[COMPLAINT_BYTES];
  if (!path) {
    log_event(LOG_INFO, "reload_ignored", NULL, "SIGHUP changes nothing without --tokens");
    return;
  }
  if (!read_tokens(&fresh, path, complaint)) {
    log_event(LOG_ERROR, "tokens_kept", NULL, "keeping the old tokens: %s", complaint);
    return;
  }
  tokens_clear(self->tokens);
  *self->tokens = fresh;
  gate_share(self->service, self->tokens);
  for (exchange *each = LIST_FIRST(&self->exchanges); each; each = LIST_NEXT(each, link))
    end_if_revoked(each);
  gate_warn_of_short_tokens(self->tokens);
  log_event(LOG_INFO, "tokens_read", NULL, "read the tokens again: %d in %s", (int)fresh.entries.count, path);
}

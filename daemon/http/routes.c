#include "daemon/http/routes.h"

#include "daemon/http/openapi.h"
#include "daemon/http/page.h"
#include "daemon/http/reply.h"
#include "daemon/http/server.h"
#include "daemon/support/wall_clock.h"
#include "protocol/operators.h"

#include <string.h>

static void write_health(pv_text *out, const void *subject) {
  const server *daemon = subject;
  pv_text_format(out, "{\"status\":\"ok\",\"version\":\"" PV_VERSION "\",\"started_at\":\"%s\",\"needs_token\":%s}",
                 timestamp_of(daemon->started_at).text, daemon->service->flags->tokens ? "true" : "false");
}

static void route_health(exchange *self) {
  reply_json(self, MHD_HTTP_OK, write_health, self->server);
}

static void write_operators(pv_text *out, const void *catalogue) {
  pv_write_operators(out, catalogue);
}

static void route_operators(exchange *self) {
  reply_json(self, MHD_HTTP_OK, write_operators, &self->service->flags->catalogue);
}

static void route_description(exchange *self) {
  reply_with(self, MHD_HTTP_OK, "application/json",
             MHD_create_response_from_buffer(openapi_length, (void *)openapi_bytes, MHD_RESPMEM_PERSISTENT));
}

static const route table[] = {
    {"GET", "/healthz", route_health, "", BODY_IGNORED},
    {"GET", "/metrics", route_metrics, "", BODY_IGNORED},
    {"GET", "/v1/openapi.json", route_description, "", BODY_IGNORED},
    {"GET", "/v1/operators", route_operators, "", BODY_IGNORED},
    {"POST", "/v1/solve", route_solve, "", BODY_PROBLEM},
    {"POST", "/v1/jobs", route_submit_job, "name", BODY_PROBLEM},
    {"GET", "/v1/jobs", route_list_jobs, "state, limit, cursor", BODY_IGNORED},
    {"GET", "/v1/jobs/{id}", route_read_job, "wait", BODY_IGNORED},
    {"DELETE", "/v1/jobs/{id}", route_delete_job, "", BODY_IGNORED},
    {"GET", "/v1/jobs/{id}/problem", route_read_problem, "", BODY_IGNORED},
    {"GET", "/v1/jobs/{id}/events", route_follow_job, "after", BODY_IGNORED},
    {"POST", "/v1/jobs/{id}/cancel", route_cancel_job, "", BODY_IGNORED},
    {"POST", "/v1/jobs/{id}/next", route_next_of_job, "", BODY_JSON},
    {"POST", "/v1/jobs/{id}/decisions", route_decide_job, "", BODY_JSON},
    {"POST", "/v1/spaces", route_create_space, "", BODY_PROBLEM},
    {"GET", "/v1/spaces/{id}", route_read_space, "", BODY_IGNORED},
    {"DELETE", "/v1/spaces/{id}", route_delete_space, "", BODY_IGNORED},
    {"POST", "/v1/spaces/{id}/tell", route_tell_space, "", BODY_JSON},
    {"POST", "/v1/spaces/{id}/ask", route_ask_space, "", BODY_JSON},
    {"POST", "/v1/spaces/{id}/clone", route_clone_space, "", BODY_IGNORED},
    {"POST", "/v1/spaces/{id}/commit", route_commit_space, "", BODY_JSON},
    {"POST", "/v1/spaces/{id}/merge", route_merge_space, "", BODY_JSON},
    {"POST", "/v1/spaces/{id}/solve", route_solve_space, "", BODY_PROBLEM},
    {"GET", "/v1/plans", route_list_plans, "limit, cursor", BODY_IGNORED},
    {"PUT", "/v1/plans/{name}", route_put_plan, "wait", BODY_PROBLEM},
    {"GET", "/v1/plans/{name}", route_read_plan, "wait, revision", BODY_IGNORED},
    {"DELETE", "/v1/plans/{name}", route_delete_plan, "", BODY_IGNORED},
    {"POST", "/v1/plans/{name}/changes", route_change_plan, "wait, dry_run", BODY_PROBLEM},
    {"GET", "/v1/plans/{name}/events", route_follow_plan, "after", BODY_IGNORED},
    {"GET", "/", route_page, "", BODY_IGNORED},
    {"GET", PAGE_FOLDER "{file}", route_page_file, "", BODY_IGNORED},
};

_Static_assert(sizeof table / sizeof *table < MOST_ROUTES, "the metrics need a tally for each route, and one more");

/* A pattern has at most one part in braces, which matches one segment: the `id_length` bytes at `id`.
 * {file} matches several. */
static bool matches(const char *pattern, const char *path, const char **id, size_t *id_length) {
  size_t fixed = strcspn(pattern, "{");
  *id = path;
  *id_length = 0;
  if (!pattern[fixed])
    return strcmp(pattern, path) == 0;
  if (strncmp(pattern, path, fixed) != 0)
    return false;
  *id = path + fixed;
  *id_length = strcspn(*id, strcmp(pattern + fixed, "{file}") == 0 ? "" : "/");
  return *id_length > 0 && strcmp(pattern + strcspn(pattern, "}") + 1, *id + *id_length) == 0;
}

static void add_method(pv_text *allowed, const char *method) {
  pv_text_format(allowed, "%s%s%s", allowed->length ? ", " : "", method, strcmp(method, "GET") == 0 ? ", HEAD" : "");
}

bool route_find(exchange *self, const char *method, const char *path) {
  const char *wanted = strcmp(method, "HEAD") == 0 ? "GET" : method;
  pv_text allowed = {.memory = &self->memory};
  for (const route *entry = table; entry < table + sizeof table / sizeof *table; entry++) {
    const char *id = NULL;
    size_t id_length = 0;
    if (!matches(entry->path, path, &id, &id_length))
      continue;
    if (strcmp(entry->method, wanted) != 0) {
      add_method(&allowed, entry->method);
      continue;
    }
    self->route = entry;
    self->id = pv_keep_text(&self->memory, id, id_length);
    return true;
  }
  if (allowed.length) {
    reply_refusal(self, MHD_HTTP_METHOD_NOT_ALLOWED, "%s takes %s, not %s", path, allowed.at, method);
    reply_add_header(self, MHD_HTTP_HEADER_ALLOW, allowed.at);
  } else {
    reply_refusal(self, MHD_HTTP_NOT_FOUND, "there is no route %s", path);
  }
  return false;
}

bool route_takes_parameter(const route *chosen, const char *name) {
  for (const char *known = chosen->parameters; *known; known += strspn(known, ", ")) {
    size_t length = strcspn(known, ",");
    if (strlen(name) == length && strncmp(known, name, length) == 0)
      return true;
    known += length;
  }
  return chosen->body == BODY_PROBLEM;
}

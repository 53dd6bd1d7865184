#include "clients/cli/plan/access.h"

#include "clients/cli/interrupt.h"
#include "clients/cli/output.h"
#include "clients/cli/progress.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Of one request, between which the progress line is drawn and Ctrl-C is noticed. */
static const double longest_wait = 0.5;

pv_text plan_path(remote_server *server, const char *rest) {
  pv_text path = {.memory = &server->call->memory};
  pv_text_add(&path, "/v1/plans/");
  add_encoded(server, &path, server->call->operands[0]);
  pv_text_add(&path, rest);
  return path;
}

json_int_t integer_at(const json_t *object, const char *key) {
  return json_integer_value(json_object_get(object, key));
}

bool is_solving(const json_t *plan) {
  const char *state = string_at(plan, "state");
  return strcmp(state, "queued") == 0 || strcmp(state, "running") == 0;
}

bool read_revision(const char *what, const char *text, json_int_t *revision) {
  char *end;
  errno = 0;
  *revision = strtoll(text, &end, 10);
  bool valid = !*end && !errno && *revision >= 1;
  if (!valid)
    complain("%s takes the number of a revision, from 1, not '%s'", what, text);
  return valid;
}

bool send_patiently(remote_server *server, http_request *request) {
  retry_state retry = retry_begin(server);
  retry.has_reached |= server->has_answered;
  while (!server_send(server, request))
    if (!retry_after(&retry, request))
      return false;
  return true;
}

static exit_status fetch(remote_server *server, http_request *request, json_t **plan) {
  *plan = NULL;
  exit_status status =
      send_patiently(server, request) ? read_answer(server, request, "revision", plan) : report_failure(request);
  pv_release(&server->call->memory, request->body.at);
  return status;
}

exit_status fetch_plan(remote_server *server, json_int_t revision, json_t **plan) {
  pv_text path = plan_path(server, "");
  if (revision)
    pv_text_format(&path, "?revision=%" JSON_INTEGER_FORMAT, revision);
  return fetch(server, &(http_request){.path = path.at}, plan);
}

static void show_progress(progress_line *progress, const json_t *plan) {
  const json_t *result = json_object_get(plan, "result");
  if (integer_at(plan, "result_revision") == integer_at(plan, "revision")) {
    progress_note_time(progress, json_number_value(json_object_get(json_object_get(result, "statistics"), "seconds")));
    progress->best = score_from_json(json_object_get(result, "objective"));
    progress->bound = score_from_json(json_object_get(result, "bound"));
  }
  progress_show(progress);
}

exit_status await_plan(remote_server *server, json_t **plan) {
  pv_text path = plan_path(server, "");
  pv_text_format(&path, "?wait=%g", fmin(longest_wait, server->idle_seconds / 2));
  progress_line progress = progress_begin(server->call);
  catch_interrupts(NULL);
  exit_status status = STATUS_OK;
  for (bool solving = true; solving && !was_interrupted();) {
    json_t *outline;
    status = fetch(server, &(http_request){.path = path.at, .minimal = true}, &outline);
    solving = is_solving(outline);
    if (solving)
      show_progress(&progress, outline);
    json_decref(outline);
  }
  progress_erase(&progress);
  release_interrupts();
  *plan = NULL;
  return status == STATUS_OK ? fetch_plan(server, 0, plan) : status;
}

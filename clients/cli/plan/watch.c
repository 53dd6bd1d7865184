/* `proviso plan watch`: follows a plan's events, from its newest revision on. */
#include "clients/cli/interrupt.h"
#include "clients/cli/output.h"
#include "clients/cli/plan/access.h"
#include "clients/cli/plan/commands.h"
#include "clients/cli/plan/view.h"
#include "clients/cli/progress.h"
#include "clients/cli/result.h"
#include "engine/support/clock.h"

#include <string.h>

enum { NOT_FOUND = 404 };

/* A stream that stayed open so long had a working daemon behind it, even if the plan had no news. */
static const double steady_seconds = 1;

typedef struct watcher {
  remote_server *server;
  retry_state retry;
  progress_line progress;
  plan_time time;
  const char *identity; /* the part of the ETag that all its revisions share */
  json_int_t seq, revision;
  bool solving, is_gone;
  bool failed; /* and has complained */
} watcher;

static bool print_outcome(const watcher *state, json_t *result) {
  pv_memory memory = {0};
  pv_text head = {.memory = &memory}, moves = {.memory = &memory};
  pv_text_format(&head, "revision %lld: ", state->revision);
  add_moves(&moves, &state->time, json_object_get(result, "moved"));
  bool printed = print_bytes(head.at, head.length) && print_verdict(result) && print_bytes(moves.at, moves.length);
  pv_memory_clear(&memory);
  return printed;
}

static bool take_event(watcher *state, const json_t *event) {
  if (!state->solving || integer_at(event, "revision") != state->revision) {
    progress_erase(&state->progress);
    state->progress = progress_begin(state->server->call);
  }
  state->revision = integer_at(event, "revision");
  state->solving = strcmp(string_at(event, "type"), "done") != 0;
  progress_note_time(&state->progress, json_number_value(json_object_get(event, "seconds")));
  if (json_object_get(event, "objective"))
    state->progress.best = score_from_json(json_object_get(event, "objective"));
  if (json_object_get(event, "bound"))
    state->progress.bound = score_from_json(json_object_get(event, "bound"));
  if (state->solving || !prints_text(state->server->call))
    return true;
  progress_erase(&state->progress);
  return print_outcome(state, json_object_get(event, "result"));
}

static bool on_event(void *context, const char *line, size_t length) {
  watcher *state = context;
  json_t *event = json_loadb(line, length, 0, NULL);
  json_int_t seq = integer_at(event, "seq");
  if (!*string_at(event, "type") || seq < 1) {
    progress_erase(&state->progress);
    complain("%s sent something other than events; is it a Proviso daemon?", state->server->label);
    state->failed = true;
  } else if (seq > state->seq) {
    retry_note_success(&state->retry);
    state->seq = seq;
    if (integer_at(event, "revision") >= state->revision)
      state->failed =
          !take_event(state, event) || (state->server->call->flags[FLAG_NDJSON] && !print_json_text(line, length));
  }
  json_decref(event);
  return !state->failed;
}

static bool on_tick(void *context) {
  watcher *state = context;
  if (state->solving)
    progress_show(&state->progress);
  return !was_interrupted();
}

static const char *identity_in(const char *tag) {
  const char *dash = strchr(tag, '-');
  return dash ? dash : "";
}

/* Another plan may have taken the name while the daemon was out of reach, and its events count from 1 again. */
static bool is_still_there(watcher *state, http_request *request) {
  bool answered = server_send(state->server, request);
  state->is_gone = answered ? strcmp(identity_in(request->tag), state->identity) != 0 : request->status == NOT_FOUND;
  return answered && !state->is_gone;
}

/* Reads one stream. `outline` is the request for the plan, and its error then says why the stream ended. */
static void follow(watcher *state, http_request *outline) {
  remote_server *server = state->server;
  if (!is_still_there(state, outline))
    return;
  if (state->retry.is_away)
    complain("resumed after event %lld", state->seq);
  pv_text path = plan_path(server, "/events");
  pv_text_format(&path, "?after=%lld", state->seq);
  stream_reader reader = {on_event, on_tick, state};
  http_request events = {.path = path.at, .stream = &reader};
  double opened_at = pv_now();
  bool ended = server_send(server, &events);
  progress_erase(&state->progress);
  if (events.status == 200 && pv_now() - opened_at >= steady_seconds)
    retry_note_success(&state->retry);
  if (!state->failed && !was_interrupted() && (ended || events.status == NOT_FOUND))
    is_still_there(state, outline);
  outline->error = events.error;
  outline->fault = ended ? FAULT_PASSING : events.fault;
  if (ended)
    pv_refuse(&outline->error, 0, "%s ended the stream", server->label);
  pv_release(path.memory, path.at);
  pv_release(path.memory, events.body.at);
}

static exit_status watch(remote_server *server) {
  http_request request = {.path = plan_path(server, "").at};
  json_t *plan = NULL;
  exit_status status =
      send_patiently(server, &request) ? read_answer(server, &request, "revision", &plan) : report_failure(&request);
  if (!plan)
    return status;
  const char *identity = identity_in(request.tag);
  watcher state = {.server = server,
                   .retry = retry_begin(server),
                   .progress = progress_begin(server->call),
                   .time = time_of_plan(plan),
                   .identity = pv_keep_text(&server->call->memory, identity, strlen(identity)),
                   .revision = integer_at(plan, "revision")};
  json_decref(plan);
  retry_note_success(&state.retry);
  request.minimal = true;
  catch_interrupts(NULL);
  do
    follow(&state, &request);
  while (!state.failed && !state.is_gone && !was_interrupted() && retry_after(&state.retry, &request));
  if (state.is_gone)
    complain("the plan was deleted");
  if (state.failed)
    return STATUS_ERROR;
  return state.is_gone || was_interrupted() ? STATUS_OK : report_failure(&request);
}

exit_status run_plan_watch(invocation *call) {
  return with_server(call, watch);
}

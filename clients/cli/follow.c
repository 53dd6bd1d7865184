/* Follows a daemon's events to a result, for `solve --server` and `watch`. */
#include "clients/cli/follow.h"

#include "clients/cli/interrupt.h"
#include "clients/cli/output.h"
#include "clients/cli/progress.h"
#include "clients/cli/result.h"
#include "clients/cli/retry.h"
#include "engine/support/clock.h"

#include <math.h>
#include <string.h>

/* A stream that stayed open so long had a working daemon behind it, even if its job had no news. */
static const double steady_seconds = 1;

typedef struct follower {
  remote_server *server;
  progress_line progress;
  retry_state retry;
  bool failed; /* and has complained */
  json_int_t seq, solution_count;
  json_t *latest; /* the newest value of each key of any event; `result` once it is done */
} follower;

static follower begin_following(remote_server *server) {
  catch_interrupts(NULL);
  return (follower){.server = server,
                    .progress = progress_begin(server->call),
                    .retry = retry_begin(server),
                    .latest = json_object()};
}

static json_t *final_result(const follower *state) {
  return json_object_get(state->latest, "result");
}

static bool is_unfinished(const follower *state) {
  return !state->failed && !final_result(state);
}

static bool on_event(void *context, const char *line, size_t length) {
  follower *state = context;
  json_t *event = json_loadb(line, length, 0, NULL);
  json_int_t seq = json_integer_value(json_object_get(event, "seq"));
  if (!*string_at(event, "type") || seq < 1) {
    json_decref(event);
    progress_erase(&state->progress);
    complain("%s sent something other than events; is it a Proviso daemon?", state->server->label);
    state->failed = true;
    return false;
  }
  if (seq <= state->seq) {
    json_decref(event);
    return true;
  }
  if (state->retry.is_away) {
    progress_erase(&state->progress);
    complain("resumed after event %" JSON_INTEGER_FORMAT, state->seq);
  }
  retry_note_success(&state->retry);
  state->seq = seq;
  bool is_solution = strcmp(string_at(event, "type"), "solution") == 0;
  state->solution_count += is_solution;
  progress_note_time(&state->progress, json_number_value(json_object_get(event, "seconds")));
  json_object_update(state->latest, event);
  json_decref(event);
  state->progress.best = score_from_json(json_object_get(state->latest, "objective"));
  state->progress.bound = score_from_json(json_object_get(state->latest, "bound"));
  invocation *call = state->server->call;
  if (is_solution && !state->progress.best.count && prints_text(call)) {
    progress_erase(&state->progress);
    state->failed = !list_solution(call, json_object_get(state->latest, "solution"));
  } else {
    state->failed = call->flags[FLAG_NDJSON] && !print_json_text(line, length);
  }
  return !state->failed;
}

static bool on_tick(void *context) {
  follower *state = context;
  progress_show(&state->progress);
  return !was_interrupted() && !final_result(state);
}

/* Reads one stream. If it ends too soon, the request's error says why. */
static void follow(follower *state, http_request *request) {
  stream_reader reader = {on_event, on_tick, state};
  request->stream = &reader;
  if (server_send(state->server, request)) {
    pv_refuse(&request->error, 0, "%s ended the stream before the solve was done", state->server->label);
    request->fault = FAULT_PASSING;
  }
  request->stream = NULL;
  progress_erase(&state->progress);
}

/* What the events so far amount to. It proves nothing, and its counts are those last reported. */
static json_t *result_so_far(const follower *state, const char *stopped_by) {
  json_t *solution = json_object_get(state->latest, "solution");
  json_t *statistics =
      json_pack("{sisisisisi}", "seconds", 0, "nodes", 0, "failures", 0, "propagations", 0, "memory_bytes", 0);
  json_object_update(statistics, json_object_get(state->latest, "statistics"));
  if (state->progress.started)
    json_object_set_new(statistics, "seconds", json_real(round((pv_now() - state->progress.origin) * 1e6) / 1e6));
  return json_pack("{ss sb ss? sO? sO? sI sO? sn so}", "status", solution ? "feasible" : "unknown", "complete", false,
                   "stopped_by", stopped_by, "objective", json_object_get(state->latest, "objective"), "bound",
                   json_object_get(state->latest, "bound"), "solution_count", state->solution_count, "solution",
                   solution, "conflict", "statistics", statistics);
}

/* Leaving has cancelled the solve, so the daemon cannot send its last event. */
static void finish_cancelled(follower *state) {
  json_t *result = result_so_far(state, "cancel");
  json_t *done = json_pack("{sI ss sO so}", "seq", state->seq + 1, "type", "done", "seconds",
                           json_object_get(json_object_get(result, "statistics"), "seconds"), "result", result);
  json_object_update(state->latest, done);
  state->failed = state->server->call->flags[FLAG_NDJSON] && !print_json(done);
  json_decref(done);
}

/* Prints the result, or the best so far, and frees the follower. The problem, which may be NULL, only labels the
 * schedule: a daemon may well accept one that this program cannot read. */
static exit_status conclude(follower *state, const http_request *request, const pv_problem_source *problem) {
  invocation *call = state->server->call;
  bool broken = is_unfinished(state) && !was_interrupted();
  exit_status status = STATUS_ERROR;
  if (!state->failed && (!broken || state->solution_count)) {
    pv_error ignored;
    pv_model *model = problem && shows_model(call) ? pv_read_problem(problem, NULL, &ignored) : NULL;
    json_t *result = final_result(state) ? json_incref(final_result(state)) : result_so_far(state, NULL);
    status = print_result(call, result, model);
    json_decref(result);
    if (model)
      pv_model_free(model);
  }
  json_decref(state->latest);
  return broken ? report_failure(request) : status;
}

exit_status solve_on_server(remote_server *server) {
  input_file file;
  if (!read_problem_file(server->call, server->call->operands[0], &file))
    return STATUS_BAD_INPUT;
  follower state = begin_following(server);
  http_request request = {.path = problem_path(server, "/v1/solve"), .post = true, .file = &file};
  follow(&state, &request);
  if (is_unfinished(&state) && was_interrupted())
    finish_cancelled(&state);
  /* No one else can cancel a solve, so that is the daemon stopping. */
  bool stopped = !was_interrupted() && strcmp(string_at(final_result(&state), "stopped_by"), "cancel") == 0;
  bool cut_short = stopped || (is_unfinished(&state) && request.status == 200);
  pv_problem_source problem = problem_source(server->call, &file);
  exit_status status = conclude(&state, &request, &problem);
  if (stopped)
    complain("%s stopped before the solve was done", server->label);
  if (cut_short)
    complain("a solve is not stored; a job from `proviso submit` goes on after a restart");
  return cut_short ? STATUS_ERROR : status;
}

static void follow_job(follower *state, http_request *request) {
  const char *route = job_path(state->server, "/events");
  pv_text path = {.memory = &state->server->call->memory};
  do {
    path.length = 0;
    pv_text_format(&path, "%s?after=%" JSON_INTEGER_FORMAT, route, state->seq);
    request->path = path.at;
    double opened_at = pv_now();
    follow(state, request);
    if (request->status == 200 && pv_now() - opened_at >= steady_seconds)
      retry_note_success(&state->retry);
  } while (is_unfinished(state) && !was_interrupted() && retry_after(&state->retry, request));
}

/* The replay may not have caught up with the job. */
static void take_job_result(follower *state) {
  http_request request = {.path = job_path(state->server, "")};
  json_t *job = server_send(state->server, &request) ? json_loadb(request.body.at, request.body.length, 0, NULL) : NULL;
  json_t *result = json_object_get(job, "result");
  if (json_is_object(json_object_get(result, "solution")))
    json_object_set(state->latest, "result", result);
  json_decref(job);
}

static exit_status watch(remote_server *server) {
  follower state = begin_following(server);
  http_request events = {0}, document = {.path = job_path(server, "/problem")};
  follow_job(&state, &events);
  bool left = is_unfinished(&state) && was_interrupted();
  bool is_there = !state.retry.is_away;
  if (left && is_there)
    take_job_result(&state);
  bool labelled = is_there && shows_model(server->call) && (final_result(&state) || state.solution_count) &&
                  server_send(server, &document);
  pv_problem_source problem = {.bytes = document.body.at, .length = document.body.length};
  exit_status status = conclude(&state, &events, labelled ? &problem : NULL);
  if (left)
    complain("the job goes on; `proviso cancel %s` stops it", server->call->operands[0]);
  return status;
}

exit_status run_watch(invocation *call) {
  return with_server(call, watch);
}

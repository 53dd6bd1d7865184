/* `proviso submit`, `jobs` and `cancel`. */
#include "clients/cli/credentials.h"
#include "clients/cli/output.h"
#include "clients/cli/result.h"
#include "clients/cli/retry.h"
#include "clients/cli/score.h"
#include "clients/cli/server.h"
#include "clients/cli/table.h"

#include <string.h>

/* Prints the answer, as JSON or as `describe` puts it, and frees it. */
static exit_status print_answer(invocation *call, json_t *answer, void (*describe)(pv_text *, const json_t *)) {
  bool printed;
  if (call->flags[FLAG_JSON]) {
    printed = print_json(answer);
  } else {
    pv_text out = {.memory = &call->memory};
    describe(&out, answer);
    printed = print_bytes(out.at, out.length);
  }
  json_decref(answer);
  return printed ? STATUS_OK : STATUS_ERROR;
}

static void describe_id(pv_text *out, const json_t *job) {
  add_safely(out, string_at(job, "id"));
  pv_text_add(out, "\n");
}

/* The key makes it safe to send again what the daemon may have stored already. */
static exit_status post_job(remote_server *server, http_request *request, json_t **job) {
  retry_state retry = retry_begin(server);
  bool may_be_stored = false;
  do {
    if (server_send(server, request))
      return read_answer(server, request, "id", job);
    may_be_stored |= request->fault == FAULT_PASSING;
  } while (retry_after(&retry, request));
  exit_status status = report_failure(request);
  if (may_be_stored)
    complain("the job may have been stored; submitting it with --idempotency-key %s makes no second one",
             request->idempotency_key);
  return status;
}

static exit_status submit(remote_server *server) {
  const char *key = choose_idempotency_key(server->call);
  input_file file;
  if (!key || !read_problem_file(server->call, server->call->operands[0], &file))
    return STATUS_BAD_INPUT;
  http_request request = {
      .path = problem_path(server, "/v1/jobs"), .post = true, .file = &file, .idempotency_key = key};
  json_t *job = NULL;
  exit_status status = post_job(server, &request, &job);
  return job ? print_answer(server->call, job, describe_id) : status;
}

static void describe_outcome(pv_text *out, const json_t *job) {
  pv_text_add(out, "job ");
  add_safely(out, string_at(job, "id"));
  pv_text_add(out, ": ");
  add_safely(out, string_at(job, "state"));
  pv_text_add(out, "\n");
  if (json_is_object(json_object_get(job, "result"))) {
    add_summary(out, json_object_get(job, "result"));
    pv_text_add(out, "\n");
  }
}

static exit_status cancel(remote_server *server) {
  http_request stop = {.path = job_path(server, "/cancel"), .post = true};
  json_t *job;
  exit_status status = server_ask(server, &stop, "id", &job);
  return job ? print_answer(server->call, job, describe_outcome) : status;
}

static void describe_list(pv_text *out, const json_t *list) {
  const json_t *jobs = json_object_get(list, "jobs");
  if (!json_array_size(jobs)) {
    pv_text_add(out, "no jobs\n");
    return;
  }
  table_column columns[] = {{.title = "id"},
                            {.title = "state"},
                            {.title = "status"},
                            {.title = "best", .numeric = true},
                            {.title = "bound", .numeric = true},
                            {.title = "created"},
                            {.title = "name"}};
  text_table table = {.memory = out->memory, .columns = columns, .column_count = sizeof columns / sizeof *columns};
  for (size_t i = 0; i < json_array_size(jobs); i++) {
    const json_t *job = json_array_get(jobs, i), *result = json_object_get(job, "result");
    table_add(&table, string_at(job, "id"));
    table_add(&table, string_at(job, "state"));
    table_add(&table, *string_at(result, "status") ? string_at(result, "status") : "-");
    add_score_cell(&table, json_object_get(result, "objective"));
    add_score_cell(&table, json_object_get(result, "bound"));
    table_add(&table, string_at(job, "created_at"));
    table_add(&table, string_at(job, "name"));
  }
  table_write(&table, out);
}

/* Gathers every page into the last. */
static exit_status list(remote_server *server) {
  json_t *jobs = json_array(), *page = NULL;
  exit_status status;
  do {
    pv_text path = {.memory = &server->call->memory};
    pv_text_add(&path, "/v1/jobs");
    add_parameter(server, &path, "state", server->call->flags[FLAG_STATE]);
    add_parameter(server, &path, "cursor", json_string_value(json_object_get(page, "next")));
    json_decref(page);
    status = server_ask(server, &(http_request){.path = path.at}, "jobs", &page);
    json_array_extend(jobs, json_object_get(page, "jobs"));
  } while (*string_at(page, "next"));
  json_object_set_new(page, "jobs", jobs);
  return page ? print_answer(server->call, page, describe_list) : status;
}

exit_status run_submit(invocation *call) {
  return with_server(call, submit);
}

exit_status run_cancel(invocation *call) {
  return with_server(call, cancel);
}

exit_status run_jobs(invocation *call) {
  return with_server(call, list);
}

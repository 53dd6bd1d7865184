/* `proviso plan create`, `change`, `try`, `pin`, `unpin` and `delete`. */
#include "clients/cli/output.h"
#include "clients/cli/plan/access.h"
#include "clients/cli/plan/commands.h"
#include "clients/cli/plan/forms.h"
#include "clients/cli/plan/view.h"

#include <math.h>
#include <string.h>

enum { NOT_FOUND = 404, PRECONDITION_FAILED = 412, MOST_ROUNDS = 20 };

/* Every write names the revision that it follows. So it can be sent again after a lost answer and still apply at most
 * once, and a change that is worked out from the plan cannot undo another writer's. */
typedef struct plan_write {
  remote_server *server;
  http_request request;
  change_batch batch;   /* with no names if it came from a file */
  json_t *before;       /* the plan as it was read, or NULL */
  bool may_have_landed; /* a try had no answer */
} plan_write;

static const char *if_match(remote_server *server, const char *tag) {
  pv_text header = {.memory = &server->call->memory};
  pv_text_format(&header, "If-Match: %s", tag);
  return header.at;
}

/* Reads the plan, and makes the write depend on it. If it is only to be replaced, it need not exist. */
static exit_status read_basis(plan_write *write) {
  remote_server *server = write->server;
  const char *given = server->call->flags[FLAG_IF_REVISION];
  json_int_t wanted = 0;
  if (given && !read_revision("--if-revision", given, &wanted))
    return STATUS_BAD_INPUT;
  http_request read = {.path = plan_path(server, "").at, .minimal = !write->request.post};
  json_decref(write->before);
  write->before = NULL;
  if (!send_patiently(server, &read)) {
    write->request.condition = "If-None-Match: *";
    return read.status == NOT_FOUND && server->call->flags[FLAG_REPLACE] && !given ? STATUS_OK : report_failure(&read);
  }
  exit_status status = read_answer(server, &read, "revision", &write->before);
  pv_release(read.body.memory, read.body.at);
  if (status != STATUS_OK)
    return status;
  json_int_t revision = integer_at(write->before, "revision");
  if (given && wanted != revision) {
    complain("the plan is at revision %lld, not %lld; nothing was changed", revision, wanted);
    return STATUS_ERROR;
  }
  char bare[32]; /* for a proxy that drops the tag, or weakens it as it compresses */
  snprintf(bare, sizeof bare, "\"%lld\"", revision);
  const char *tag = strchr(read.tag, '"');
  write->request.condition = if_match(server, tag ? tag : bare);
  return STATUS_OK;
}

static bool send_write(plan_write *write) {
  retry_state retry = retry_begin(write->server);
  retry.has_reached |= write->server->has_answered;
  do {
    if (server_send(write->server, &write->request))
      return true;
    write->may_have_landed |= write->request.fault == FAULT_PASSING;
  } while (retry_after(&retry, &write->request));
  return false;
}

static exit_status report_write(const plan_write *write) {
  const http_request *request = &write->request;
  const char *name = write->server->call->operands[0];
  int status = request->error.status;
  if (write->server->call->rest.count && (status == 400 || status == 422)) {
    complain_of_form(&write->batch, &request->error);
    return STATUS_BAD_INPUT;
  }
  if (status == PRECONDITION_FAILED && write->may_have_landed) {
    complain("the answer was lost, and the plan has a new revision, which is most likely this one. It was not applied "
             "again; `proviso plan show %s` shows the plan",
             name);
    return STATUS_ERROR;
  }
  if (status == PRECONDITION_FAILED && !write->before) {
    complain("there is already a plan \"%s\"; --replace makes this problem its next revision", name);
    return STATUS_ERROR;
  }
  exit_status outcome = report_failure(request);
  if (write->may_have_landed && outcome == STATUS_ERROR)
    complain("it may have been stored; `proviso plan show %s` shows the plan", name);
  return outcome;
}

/* Reads the plan and writes, and does both again if another writer came between. */
static exit_status write_on_newest(plan_write *write) {
  invocation *call = write->server->call;
  for (int round = 1;; round++) {
    exit_status status = read_basis(write);
    if (status != STATUS_OK)
      return status;
    if (call->rest.count && !read_forms(call, write->before, &write->batch))
      return STATUS_BAD_INPUT;
    if (send_write(write))
      return STATUS_OK;
    if (write->request.status != PRECONDITION_FAILED || write->may_have_landed || round == MOST_ROUNDS)
      return report_write(write);
  }
}

/* Prints the revision that was written, once it is solved. */
static exit_status print_written(const plan_write *write, plan_view view) {
  remote_server *server = write->server;
  json_t *plan;
  exit_status status = read_answer(server, &write->request, "revision", &plan);
  json_int_t revision = integer_at(plan, "revision");
  if (server->call->flags[FLAG_NO_WAIT]) {
    view = VIEW_RECEIPT;
  } else if (is_solving(plan)) {
    json_decref(plan);
    status = await_plan(server, &plan);
    if (!plan)
      complain("revision %lld is stored", revision);
    else if (integer_at(plan, "revision") != revision)
      complain("revision %lld is stored, and another has followed it", revision);
  }
  if (plan)
    status = print_plan(server->call, plan, write->before, view);
  json_decref(plan);
  return status;
}

static exit_status create(remote_server *server) {
  invocation *call = server->call;
  plan_write write = {.server = server};
  if (call->flags[FLAG_IF_REVISION] && !call->flags[FLAG_REPLACE]) {
    complain("--if-revision needs --replace");
    return STATUS_BAD_INPUT;
  }
  if (!read_input(call, call->operands[1], &write.batch.file))
    return STATUS_BAD_INPUT;
  write.request = (http_request){.path = problem_path(server, plan_path(server, "").at),
                                 .method = "PUT",
                                 .file = &write.batch.file,
                                 .condition = "If-None-Match: *"};
  exit_status status;
  if (call->flags[FLAG_REPLACE])
    status = write_on_newest(&write);
  else
    status = send_write(&write) ? STATUS_OK : report_write(&write);
  if (status == STATUS_OK)
    status = print_written(&write, VIEW_SCHEDULE);
  json_decref(write.before);
  return status;
}

static bool read_source_of_changes(invocation *call, change_batch *batch) {
  const char *path = call->flags[FLAG_FILE];
  if (path && call->rest.count)
    complain("give either changes or --file, not both");
  else if (!path && !call->rest.count)
    complain("CHANGE is missing; `proviso %s --help` lists the changes", call->command->name);
  else
    return !path || read_input(call, path, &batch->file);
  return false;
}

static exit_status change(remote_server *server) {
  plan_write write = {.server = server};
  if (!read_source_of_changes(server->call, &write.batch))
    return STATUS_BAD_INPUT;
  write.request = (http_request){.path = plan_path(server, "/changes").at, .post = true, .file = &write.batch.file};
  exit_status status = write_on_newest(&write);
  if (status == STATUS_OK)
    status = print_written(&write, VIEW_OUTCOME);
  json_decref(write.before);
  return status;
}

static exit_status send_trial(plan_write *write) {
  remote_server *server = write->server;
  invocation *call = server->call;
  if (call->rest.count && !read_forms(call, write->before, &write->batch))
    return STATUS_BAD_INPUT;
  pv_text path = plan_path(server, "/changes?dry_run=true");
  for (int32_t i = 0; i < call->settings.count; i++)
    add_parameter(server, &path, call->settings.at[i].name, call->settings.at[i].value);
  if (!call->flags[FLAG_IDLE_TIMEOUT]) /* the daemon says nothing until the solve has ended */
    server->idle_seconds = INFINITY;
  write->request = (http_request){.path = path.at, .post = true, .file = &write->batch.file};
  return send_patiently(server, &write->request) ? print_written(write, VIEW_OUTCOME) : report_write(write);
}

static exit_status try_change(remote_server *server) {
  plan_write write = {.server = server};
  if (!read_source_of_changes(server->call, &write.batch))
    return STATUS_BAD_INPUT;
  exit_status status = fetch_plan(server, 0, &write.before);
  if (status == STATUS_OK)
    status = send_trial(&write);
  json_decref(write.before);
  return status;
}

static exit_status delete_plan(remote_server *server) {
  plan_write write = {.server = server, .request = {.path = plan_path(server, "").at, .method = "DELETE"}};
  exit_status status = read_basis(&write);
  if (status == STATUS_OK && !send_write(&write) && !(write.may_have_landed && write.request.status == NOT_FOUND))
    status = report_failure(&write.request);
  json_decref(write.before);
  return status;
}

/* `plan pin PLAN TASK ...` is `plan change PLAN pin TASK ...`. */
static exit_status change_one_task(invocation *call, const char *verb) {
  const char **fields = call->rest.at;
  int32_t count = call->rest.count;
  memset(&call->rest, 0, sizeof call->rest);
  PV_PUSH(&call->memory, call->rest, verb);
  PV_PUSH(&call->memory, call->rest, call->operands[1]);
  for (int32_t i = 0; i < count; i++) {
    if (!strchr(fields[i], '=')) {
      complain("unexpected argument \"%s\"; the fields are start=TIME and mode=N", fields[i]);
      return STATUS_BAD_INPUT;
    }
    PV_PUSH(&call->memory, call->rest, fields[i]);
  }
  return with_server(call, change);
}

exit_status run_plan_create(invocation *call) {
  return with_server(call, create);
}

exit_status run_plan_change(invocation *call) {
  return with_server(call, change);
}

exit_status run_plan_try(invocation *call) {
  return with_server(call, try_change);
}

exit_status run_plan_pin(invocation *call) {
  return change_one_task(call, "pin");
}

exit_status run_plan_unpin(invocation *call) {
  return change_one_task(call, "unpin");
}

exit_status run_plan_delete(invocation *call) {
  return with_server(call, delete_plan);
}

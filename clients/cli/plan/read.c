/* `proviso plan list`, `show` and `export`. */
#include "clients/cli/output.h"
#include "clients/cli/plan/access.h"
#include "clients/cli/plan/commands.h"
#include "clients/cli/plan/view.h"
#include "clients/cli/score.h"
#include "clients/cli/table.h"

static bool print_list(invocation *call, const json_t *plans) {
  table_column columns[] = {{.title = "plan"},
                            {.title = "revision", .numeric = true},
                            {.title = "now", .numeric = true},
                            {.title = "state"},
                            {.title = "status"},
                            {.title = "best", .numeric = true}};
  text_table table = {.memory = &call->memory, .columns = columns, .column_count = sizeof columns / sizeof *columns};
  for (size_t i = 0; i < json_array_size(plans); i++) {
    const json_t *plan = json_array_get(plans, i);
    table_add(&table, string_at(plan, "name"));
    add_score_cell(&table, json_object_get(plan, "revision"));
    add_score_cell(&table, json_object_get(plan, "now"));
    table_add(&table, string_at(plan, "state"));
    table_add(&table, *string_at(plan, "status") ? string_at(plan, "status") : "-");
    add_score_cell(&table, json_object_get(plan, "objective"));
  }
  pv_text out = {.memory = &call->memory};
  if (table.cells.count)
    table_write(&table, &out);
  else
    pv_text_add(&out, "no plans\n");
  return print_bytes(out.at, out.length);
}

/* Gathers every page into the last. */
static exit_status list(remote_server *server) {
  invocation *call = server->call;
  json_t *plans = json_array(), *page = NULL;
  exit_status status;
  do {
    pv_text path = {.memory = &call->memory};
    pv_text_add(&path, "/v1/plans");
    add_parameter(server, &path, "cursor", json_string_value(json_object_get(page, "next")));
    json_decref(page);
    page = NULL;
    http_request request = {.path = path.at};
    status =
        send_patiently(server, &request) ? read_answer(server, &request, "plans", &page) : report_failure(&request);
    json_array_extend(plans, json_object_get(page, "plans"));
  } while (*string_at(page, "next"));
  json_object_set(page, "plans", plans);
  if (page && !(call->flags[FLAG_JSON] ? print_json(page) : print_list(call, plans)))
    status = STATUS_ERROR;
  json_decref(plans);
  json_decref(page);
  return status;
}

static exit_status fetch_chosen(remote_server *server, json_t **plan) {
  const char *const *flags = server->call->flags;
  json_int_t revision = 0;
  *plan = NULL;
  if (flags[FLAG_REVISION] && flags[FLAG_WAIT]) {
    complain("--revision and --wait exclude each other");
    return STATUS_BAD_INPUT;
  }
  if (flags[FLAG_REVISION] && !read_revision("--revision", flags[FLAG_REVISION], &revision))
    return STATUS_BAD_INPUT;
  return flags[FLAG_WAIT] ? await_plan(server, plan) : fetch_plan(server, revision, plan);
}

static exit_status show(remote_server *server) {
  json_t *plan;
  exit_status status = fetch_chosen(server, &plan);
  if (plan)
    status = print_plan(server->call, plan, NULL, VIEW_SCHEDULE);
  json_decref(plan);
  return status;
}

static exit_status export_schedule(remote_server *server) {
  invocation *call = server->call;
  json_t *plan;
  exit_status status = fetch_chosen(server, &plan);
  if (!plan)
    return status;
  json_t *solution = newest_solution(plan);
  if (solution ? !json_is_object(json_object_get(own_result(plan), "solution")) : call->flags[FLAG_JSON] != NULL)
    complain("revision %lld has no schedule%s", integer_at(plan, "revision"),
             solution ? "; this is the last good one" : "");
  if (!call->flags[FLAG_JSON] && !call->flags[FLAG_GANTT] && !call->flags[FLAG_CSV])
    call->flags[FLAG_CSV] = "-";
  bool printed = !solution || !call->flags[FLAG_JSON] || print_json(solution);
  status = printed ? print_plan(call, plan, NULL, VIEW_FILES) : STATUS_ERROR;
  json_decref(solution);
  json_decref(plan);
  return status;
}

exit_status run_plan_list(invocation *call) {
  return with_server(call, list);
}

exit_status run_plan_show(invocation *call) {
  return with_server(call, show);
}

exit_status run_plan_export(invocation *call) {
  return with_server(call, export_schedule);
}

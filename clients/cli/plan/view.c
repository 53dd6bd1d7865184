#include "clients/cli/plan/view.h"

#include "clients/cli/output.h"
#include "clients/cli/plan/access.h"
#include "clients/cli/result.h"
#include "clients/cli/table.h"

#include <string.h>

json_t *own_result(const json_t *plan) {
  json_t *result = json_object_get(plan, "result");
  bool is_own = json_is_true(json_object_get(plan, "dry_run")) ||
                integer_at(plan, "result_revision") == integer_at(plan, "revision");
  return is_own && json_is_object(result) ? result : NULL;
}

json_t *entries_by_id(const json_t *plan, const char *list) {
  const json_t *entries = json_object_get(json_object_get(plan, "problem"), list);
  json_t *by_id = json_object();
  for (size_t i = 0; i < json_array_size(entries); i++)
    json_object_set(by_id, string_at(json_array_get(entries, i), "id"), json_array_get(entries, i));
  return by_id;
}

json_t *newest_solution(const json_t *plan) {
  json_t *solution = json_object_get(own_result(plan), "solution");
  if (!json_is_object(solution))
    solution = json_object_get(plan, "last_solution");
  if (!json_is_object(solution))
    return NULL;
  const json_t *listed = json_object_get(json_object_get(plan, "problem"), "tasks");
  json_t *tasks = json_object(), *copy = json_copy(solution);
  for (size_t i = 0; i < json_array_size(listed); i++) {
    const char *id = string_at(json_array_get(listed, i), "id");
    json_object_set(tasks, id, json_object_get(json_object_get(solution, "tasks"), id));
  }
  json_object_set_new(copy, "tasks", tasks);
  return copy;
}

/* NULL if this program cannot read the problem, as when it needs a plugin. */
static pv_model *model_of_plan(const json_t *plan) {
  json_t *problem = json_copy(json_object_get(plan, "problem"));
  if (!problem)
    return NULL;
  pv_memory memory = {0};
  pv_text text = {.memory = &memory};
  json_object_del(problem, "hint"); /* it may name tasks that have gone */
  add_json(&text, problem, JSON_COMPACT);
  json_decref(problem);
  pv_error ignored;
  pv_model *model = pv_read_problem(&(pv_problem_source){.bytes = text.at, .length = text.length}, NULL, &ignored);
  pv_memory_clear(&memory);
  return model;
}

static void add_time_cell(text_table *table, const plan_time *time, const json_t *value, const char *otherwise) {
  pv_text cell = {.memory = table->memory};
  if (json_is_integer(value))
    add_time(&cell, time, json_integer_value(value));
  table_add(table, cell.length ? cell.at : otherwise);
}

static void add_number_cell(text_table *table, const json_t *value, bool is_signed) {
  char cell[32] = "";
  if (json_is_integer(value))
    snprintf(cell, sizeof cell, is_signed && json_integer_value(value) ? "%+lld" : "%lld", json_integer_value(value));
  table_add(table, cell);
}

static void add_table(pv_text *out, const text_table *table) {
  if (!table->cells.count)
    return;
  table_write(table, out);
  pv_text_add(out, "\n");
}

void add_moves(pv_text *out, const plan_time *time, const json_t *moved) {
  table_column columns[] = {{.title = "moved"},
                            {.title = "from", .numeric = true},
                            {.title = "to", .numeric = true},
                            {.title = "by", .numeric = true},
                            {.title = "mode"}};
  text_table table = {.memory = out->memory, .columns = columns, .column_count = sizeof columns / sizeof *columns};
  for (size_t i = 0; i < json_array_size(moved); i++) {
    const json_t *move = json_array_get(moved, i);
    const json_t *from = json_object_get(move, "from_mode"), *to = json_object_get(move, "to_mode");
    char modes[64] = "";
    if (json_is_integer(from) && json_is_integer(to) && !json_equal(from, to))
      snprintf(modes, sizeof modes, "%lld to %lld", json_integer_value(from), json_integer_value(to));
    table_add(&table, string_at(move, "id"));
    add_time_cell(&table, time, json_object_get(move, "from"), "absent");
    add_time_cell(&table, time, json_object_get(move, "to"), "absent");
    add_number_cell(&table, json_object_get(move, "shift"), true);
    table_add(&table, modes);
  }
  add_table(out, &table);
}

/* A table of placements or pins, by id. */
static void add_places(pv_text *out, const plan_time *time, const char *title, json_t *places, const char *no_start) {
  table_column columns[] = {{.title = title},
                            {.title = "start", .numeric = true},
                            {.title = "end", .numeric = true},
                            {.title = "mode", .numeric = true}};
  text_table table = {.memory = out->memory, .columns = columns, .column_count = sizeof columns / sizeof *columns};
  const char *id;
  json_t *place;
  json_object_foreach (places, id, place) {
    bool shows_mode = !json_object_get(place, "end") || integer_at(place, "mode");
    table_add(&table, id);
    add_time_cell(&table, time, json_object_get(place, "start"), no_start);
    add_time_cell(&table, time, json_object_get(place, "end"), "");
    add_number_cell(&table, shows_mode ? json_object_get(place, "mode") : NULL, false);
  }
  add_table(out, &table);
}

static void add_new_tasks(pv_text *out, const plan_time *time, const json_t *result, const json_t *before) {
  json_t *tasks = json_copy(json_object_get(json_object_get(result, "solution"), "tasks"));
  const json_t *old = json_object_get(json_object_get(before, "problem"), "tasks");
  for (size_t i = 0; i < json_array_size(old); i++)
    json_object_del(tasks, string_at(json_array_get(old, i), "id"));
  add_places(out, time, "new", tasks, "absent");
  json_decref(tasks);
}

static void add_heading(pv_text *out, const json_t *plan, const plan_time *time) {
  bool is_trial = json_is_true(json_object_get(plan, "dry_run"));
  add_safely(out, string_at(plan, "name"));
  pv_text_format(out, ", %srevision %lld, now ", is_trial ? "a trial on " : "", integer_at(plan, "revision"));
  add_time(out, time, time->now);
  if (strcmp(string_at(plan, "state"), "done") != 0) {
    pv_text_add(out, ": ");
    add_safely(out, strcmp(string_at(plan, "state"), "cancelled") == 0 ? "superseded" : string_at(plan, "state"));
  }
  pv_text_add(out, "\n");
}

/* Returns how many. */
static size_t drop_ended_tasks(json_t *solution, int64_t now) {
  json_t *tasks = json_object_get(solution, "tasks"), *times;
  size_t count = json_object_size(tasks);
  const char *id;
  void *later;
  json_object_foreach_safe(tasks, later, id, times) {
    if (json_is_object(times) && integer_at(times, "start") < now && integer_at(times, "end") <= now)
      json_object_del(tasks, id);
  }
  return count - json_object_size(tasks);
}

bool print_verdict(json_t *result) {
  invocation verdict = {.listed_solutions = true};
  bool printed = print_result(&verdict, result, NULL) != STATUS_ERROR || *string_at(result, "error");
  pv_memory_clear(&verdict.memory);
  return printed;
}

/* All that comes before the verdict. `solution` is the part of the schedule to show, or NULL. */
static bool print_details(pv_memory *memory, json_t *plan, const json_t *before, json_t *solution,
                          const pv_model *model) {
  plan_time time = time_of_plan(plan);
  const json_t *result = own_result(plan), *moved = json_object_get(result, "moved");
  bool is_scheduled = json_is_object(json_object_get(result, "solution"));
  pv_text head = {.memory = memory}, tail = {.memory = memory};
  pv_text_add(&head, solution && !is_scheduled ? "\nThis revision has no schedule. The last good one was:\n\n" : "\n");
  if (solution)
    add_places(&tail, &time, "pinned", json_object_get(plan, "pins"), "any");
  else if (before)
    add_new_tasks(&tail, &time, result, before);
  add_moves(&tail, &time, moved);
  if (!solution && is_scheduled && !json_array_size(moved))
    pv_text_add(&tail, "no task moved\n");
  if (!result)
    pv_text_add(&tail, is_solving(plan) ? "unknown: no schedule yet\n" : "unknown: no schedule was found\n");
  return print_bytes(head.at, head.length) && print_solution(solution, model) && print_bytes(tail.at, tail.length);
}

static bool print_heading(pv_memory *memory, const json_t *plan, size_t hidden) {
  plan_time time = time_of_plan(plan);
  pv_text out = {.memory = memory};
  add_heading(&out, plan, &time);
  if (hidden)
    pv_text_format(&out, "%zu task%s ended; --all shows the past too\n", hidden, hidden == 1 ? " has" : "s have");
  return print_bytes(out.at, out.length);
}

/* Prints the verdict if it is wanted, and writes the files, which hold the last good schedule if there is no other. */
static exit_status conclude(const invocation *call, const json_t *plan, json_t *solution, const pv_model *model,
                            bool with_verdict) {
  json_t *result = own_result(plan) ? json_copy(own_result(plan)) : json_pack("{ss}", "status", "unknown");
  json_object_set(result, "solution", solution);
  invocation rest = {.listed_solutions = true,
                     .flags = {[FLAG_GANTT] = call->flags[FLAG_GANTT],
                               [FLAG_CSV] = call->flags[FLAG_CSV],
                               [FLAG_QUIET] = call->flags[FLAG_QUIET],
                               [FLAG_NDJSON] = with_verdict && own_result(plan) ? NULL : ""}};
  exit_status status = print_result(&rest, result, model);
  pv_memory_clear(&rest.memory);
  json_decref(result);
  return strcmp(string_at(plan, "state"), "failed") == 0 ? STATUS_ERROR : status;
}

exit_status print_plan(invocation *call, json_t *plan, const json_t *before, plan_view view) {
  if (view != VIEW_FILES && call->flags[FLAG_JSON] && !print_json(plan))
    return STATUS_ERROR;
  bool as_text = view != VIEW_FILES && prints_text(call);
  if (view == VIEW_RECEIPT)
    return !as_text || print_heading(&call->memory, plan, 0) ? STATUS_OK : STATUS_ERROR;
  json_t *solution = newest_solution(plan), *shown = view == VIEW_SCHEDULE ? solution : NULL;
  size_t hidden = call->flags[FLAG_ALL] ? 0 : drop_ended_tasks(shown, integer_at(plan, "now"));
  bool needs_model = (as_text && shown) || call->flags[FLAG_GANTT] || call->flags[FLAG_CSV];
  pv_model *model = needs_model ? model_of_plan(plan) : NULL;
  bool printed = !as_text || (print_heading(&call->memory, plan, hidden) &&
                              print_details(&call->memory, plan, before, shown, model));
  exit_status status = printed ? conclude(call, plan, solution, model, as_text) : STATUS_ERROR;
  json_decref(solution);
  if (model)
    pv_model_free(model);
  return status;
}

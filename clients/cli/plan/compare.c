/* `proviso plan compare`: how the problems and the schedules of two revisions differ. */
#include "clients/cli/output.h"
#include "clients/cli/plan/access.h"
#include "clients/cli/plan/commands.h"
#include "clients/cli/plan/view.h"
#include "clients/cli/score.h"

static const char *const parts[] = {"tasks", "resources", "pins", "actuals"};
static const char *const verbs[] = {"added", "removed", "changed"};

/* The keys of two objects that were added, removed and changed. It takes both references. */
static json_t *compare_members(json_t *old, json_t *new) {
  json_t *added = json_array(), *removed = json_array(), *changed = json_array(), *value;
  const char *key;
  json_object_foreach (new, key, value)
    if (!json_equal(value, json_object_get(old, key)))
      json_array_append_new(json_object_get(old, key) ? changed : added, json_string(key));
  json_object_foreach (old, key, value)
    if (!json_object_get(new, key))
      json_array_append_new(removed, json_string(key));
  json_decref(old);
  json_decref(new);
  return json_pack("{so so so}", "added", added, "removed", removed, "changed", changed);
}

static json_t *members_of(const json_t *plan, const char *part) {
  json_t *own = json_object_get(plan, part);
  return own ? json_incref(own) : entries_by_id(plan, part);
}

static json_t *rest_of_problem(const json_t *plan) {
  json_t *rest = json_copy(json_object_get(plan, "problem"));
  json_object_del(rest, "tasks");
  json_object_del(rest, "resources");
  return rest;
}

/* In the form of a result's `moved`. */
static json_t *compare_schedules(const json_t *from, const json_t *to) {
  json_t *old = newest_solution(from), *new = newest_solution(to), *moved = json_array(), *is;
  const char *id;
  json_object_foreach (json_object_get(new, "tasks"), id, is) {
    const json_t *was = json_object_get(json_object_get(old, "tasks"), id);
    bool has_both = json_is_object(was) && json_is_object(is);
    json_int_t shift = integer_at(is, "start") - integer_at(was, "start");
    if (!was || (has_both ? !shift && integer_at(was, "mode") == integer_at(is, "mode") : json_equal(was, is)))
      continue;
    json_array_append_new(moved,
                          json_pack("{ss sO? sO? so? sO? sO?}", "id", id, "from", json_object_get(was, "start"), "to",
                                    json_object_get(is, "start"), "shift", has_both ? json_integer(shift) : NULL,
                                    "from_mode", json_object_get(was, "mode"), "to_mode", json_object_get(is, "mode")));
  }
  json_decref(old);
  json_decref(new);
  return moved;
}

static json_t *outline_of(const json_t *plan) {
  const json_t *result = own_result(plan);
  return json_pack("{sI sI ss sO?}", "revision", integer_at(plan, "revision"), "now", integer_at(plan, "now"), "status",
                   result ? string_at(result, "status") : "unknown", "objective", json_object_get(result, "objective"));
}

static json_t *compare_plans(const json_t *from, const json_t *to) {
  json_t *difference = json_pack("{so so}", "from", outline_of(from), "to", outline_of(to));
  for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
    json_object_set_new(difference, parts[i], compare_members(members_of(from, parts[i]), members_of(to, parts[i])));
  json_object_set_new(difference, "keys", compare_members(rest_of_problem(from), rest_of_problem(to)));
  json_object_set_new(difference, "moved", compare_schedules(from, to));
  return difference;
}

static void add_outline(pv_text *out, const plan_time *time, const json_t *outline) {
  figures score = score_from_json(json_object_get(outline, "objective"));
  pv_text_format(out, "revision %lld, now ", integer_at(outline, "revision"));
  add_time(out, time, integer_at(outline, "now"));
  pv_text_add(out, ": ");
  add_safely(out, string_at(outline, "status"));
  if (score.count) {
    pv_text_add(out, ", objective ");
    add_score(out, &score);
  }
  pv_text_add(out, "\n");
}

static void add_part(pv_text *out, const json_t *difference, const char *part) {
  for (size_t v = 0; v < sizeof verbs / sizeof *verbs; v++) {
    const json_t *ids = json_object_get(json_object_get(difference, part), verbs[v]);
    if (!json_array_size(ids))
      continue;
    pv_text_format(out, "%s %s: ", part, verbs[v]);
    for (size_t i = 0; i < json_array_size(ids); i++) {
      add_safely(out, json_string_value(json_array_get(ids, i)));
      pv_text_add(out, i + 1 < json_array_size(ids) ? ", " : "\n");
    }
  }
}

static bool print_difference(invocation *call, const json_t *difference, const plan_time *time) {
  pv_text out = {.memory = &call->memory};
  const json_t *moved = json_object_get(difference, "moved");
  size_t count = json_array_size(moved);
  add_outline(&out, time, json_object_get(difference, "from"));
  add_outline(&out, time, json_object_get(difference, "to"));
  for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
    add_part(&out, difference, parts[i]);
  add_part(&out, difference, "keys");
  pv_text_add(&out, "\n");
  add_moves(&out, time, moved);
  if (count)
    pv_text_format(&out, "%zu task%s moved\n", count, count == 1 ? "" : "s");
  else
    pv_text_add(&out, "no task moved\n");
  return print_bytes(out.at, out.length);
}

static exit_status compare(remote_server *server) {
  invocation *call = server->call;
  json_int_t first = 0, last = 0;
  if (call->rest.count > 2) {
    complain("unexpected argument \"%s\"; --help shows the usage", call->rest.at[2]);
    return STATUS_BAD_INPUT;
  }
  if ((call->rest.count > 0 && !read_revision("FROM", call->rest.at[0], &first)) ||
      (call->rest.count > 1 && !read_revision("TO", call->rest.at[1], &last)))
    return STATUS_BAD_INPUT;
  json_t *from = NULL, *to;
  exit_status status = fetch_plan(server, last, &to);
  last = integer_at(to, "revision");
  if (to)
    status = fetch_plan(server, first ? first : last - (last > 1), &from);
  if (from) {
    json_t *difference = compare_plans(from, to);
    plan_time time = time_of_plan(to);
    if (!(call->flags[FLAG_JSON] ? print_json(difference) : print_difference(call, difference, &time)))
      status = STATUS_ERROR;
    json_decref(difference);
  }
  json_decref(from);
  json_decref(to);
  return status;
}

exit_status run_plan_compare(invocation *call) {
  return with_server(call, compare);
}

/* A sample as a problem document. Every member and item is followed by a comma, which closing takes back. */
#include "protocol/problem.h"
#include "tests/schedules/sample.h"

#include <criterion/criterion.h>
#include <inttypes.h>

static void close_with(pv_text *text, const char *ending) {
  text->length -= text->at[text->length - 1] == ',';
  pv_text_add(text, ending);
}

static void write_time(const sample *problem, pv_text *text, const char *key, int time) {
  if (time != NONE)
    pv_text_format(text, "'%s':%" PRId64 ",", key, time * problem->scale);
}

static int64_t scaled_amount(const sample *problem, int r, int amount) {
  return problem->resources[r].capacity == 1 ? amount : amount * problem->scale;
}

static void write_setups(const sample *problem, pv_text *text, const sample_resource *resource) {
  pv_text_add(text, "'setup':{");
  for (int from = 1; from <= FAMILIES; from++) {
    pv_text_format(text, "'f%d':{", from);
    for (int to = 1; to <= FAMILIES; to++)
      if (resource->setups[from][to])
        pv_text_format(text, "'f%d':%" PRId64 ",", to, resource->setups[from][to] * problem->scale);
    close_with(text, "},");
  }
  close_with(text, "},");
}

static void write_resource(const sample *problem, pv_text *text, int r) {
  const sample_resource *resource = &problem->resources[r];
  pv_text_format(text, "{'id':'r%d','capacity':%" PRId64 ",%s", r, scaled_amount(problem, r, resource->capacity),
                 resource->is_budget ? "'renewable':false," : "");
  for (int b = 0; b < resource->break_count; b++)
    pv_text_format(text, "%s[%" PRId64 ",%" PRId64 "]%s,", b ? "" : "'unavailable':[",
                   resource->breaks[b][0] * problem->scale, resource->breaks[b][1] * problem->scale,
                   b + 1 == resource->break_count ? "]" : "");
  if (resource->has_setups)
    write_setups(problem, text, resource);
  close_with(text, "},");
}

static void write_task(const sample *problem, pv_text *text, int t) {
  const sample_task *task = &problem->tasks[t];
  pv_text_format(text, "\n{'id':'t%d','weight':%d,%s%s", t, task->weight, task->optional ? "'optional':true," : "",
                 task->pausable ? "'pausable':true," : "");
  write_time(problem, text, "release", task->release);
  write_time(problem, text, "deadline", task->deadline);
  write_time(problem, text, "due", task->due);
  if (task->family)
    pv_text_format(text, "'family':'f%d',", task->family);
  pv_text_add(text, "'modes':[");
  for (int mode = 0; mode < task->mode_count; mode++) {
    pv_text_format(text, "{'duration':%" PRId64 ",'uses':{", task->durations[mode] * problem->scale);
    for (int r = 0; r < problem->resource_count; r++)
      if (task->uses[mode][r] > 0 || (t + r) % 4 == 3)
        pv_text_format(text, "'r%d':%" PRId64 ",", r, scaled_amount(problem, r, task->uses[mode][r]));
    close_with(text, "}},");
  }
  for (int mode = 0; mode < task->impossible_modes; mode++)
    pv_text_format(text, "{'duration':%d,'uses':{'r0':%" PRId64 "}},", 1 + mode % 3,
                   scaled_amount(problem, 0, problem->resources[0].capacity + 1));
  close_with(text, "]},");
}

static void write_padding(const sample *problem, pv_text *text, int time) {
  pv_text_format(text, "{'id':'p%d','weight':0,", time);
  write_time(problem, text, "duration", 1);
  write_time(problem, text, "release", time);
  write_time(problem, text, "deadline", time + 1);
  pv_text_add(text, "'uses':{");
  for (int r = 0; r < problem->resource_count && !problem->is_paired; r++)
    if (problem->resources[r].capacity == 1 && !problem->resources[r].is_budget)
      pv_text_format(text, "'r%d':1,", r);
  close_with(text, "}},");
}

static void write_link(const sample *problem, pv_text *text, const sample_link *link) {
  pv_text_format(text, "{'before':'t%d','after':'t%d','type':'%s_to_%s',", link->before, link->after,
                 link->from_start ? "start" : "end", link->to_end ? "end" : "start");
  write_time(problem, text, "min_lag", link->min_lag);
  write_time(problem, text, "max_lag", link->max_lag);
  close_with(text, "},");
}

static void write_sum(pv_text *text, const sample_sum *sum) {
  static const char *const names[QUANTITIES] = {"makespan",
                                                "total_completion",
                                                "total_tardiness",
                                                "max_tardiness",
                                                "tardy_tasks",
                                                "total_earliness",
                                                "total_setup",
                                                "moved_tasks",
                                                "total_shift",
                                                "present",
                                                "start",
                                                "end",
                                                "duration",
                                                "mode",
                                                "x"};
  for (int i = 0; i < sum->count; i++) {
    quantity what = sum->terms[i].what;
    pv_text_add(text, i ? " + " : "");
    if (sum->terms[i].factor != 1 || what == PRESENT)
      pv_text_format(text, "(%d)*", sum->terms[i].factor);
    pv_text_format(text, "%s%s", names[what], what < PRESENT ? "()" : "");
    if (what >= PRESENT && what != VARIABLE)
      pv_text_format(text, "(t%d)", sum->terms[i].task);
  }
}

static bool has_variable(const sample *problem) {
  bool found = false;
  for (int i = 0; i < SUMS * TERMS; i++)
    found |= problem->constraints[i / TERMS].terms[i % TERMS].what == VARIABLE ||
             problem->objectives[i / TERMS].terms[i % TERMS].what == VARIABLE;
  return found;
}

static void write_goals(const sample *problem, pv_text *text) {
  static const char *const relations[] = {[AT_MOST] = "<=", [AT_LEAST] = ">=", [EQUAL] = "==", [NOT_ABOVE] = ">"};
  if (has_variable(problem))
    pv_text_format(text, "'variables':{'x':{'min':0,'max':%d}},", CHOICES - 1);
  pv_text_add(text, "'constraints':[");
  for (int i = 0; i < problem->constraint_count; i++) {
    const sample_sum *constraint = &problem->constraints[i];
    pv_text_add(text, constraint->relation == NOT_ABOVE ? "'not(" : "'(");
    write_sum(text, constraint);
    pv_text_format(text, " %s %" PRId64 ")',", relations[constraint->relation], constraint->limit);
  }
  close_with(text, "],'objective':[");
  for (int i = 0; i < problem->objective_count; i++) {
    pv_text_add(text, problem->objectives[i].maximize ? "{'maximize':'" : "{'minimize':'");
    write_sum(text, &problem->objectives[i]);
    pv_text_add(text, "'},");
  }
  close_with(text, "],");
}

void write_sample(const sample *problem, pv_text *text) {
  pv_text_add(text, "{");
  write_goals(problem, text);
  pv_text_add(text, "\n'resources':[");
  for (int r = 0; r < problem->resource_count; r++)
    write_resource(problem, text, r);
  close_with(text, "],\n'precedences':[");
  for (int i = 0; i < problem->link_count; i++)
    write_link(problem, text, &problem->links[i]);
  close_with(text, "],\n'hint':{'tasks':{");
  for (int t = 0; t < problem->task_count; t++)
    if (problem->tasks[t].hinted_start != NONE)
      pv_text_format(text, "'t%d':{'start':%" PRId64 ",'mode':%d},", t, problem->tasks[t].hinted_start * problem->scale,
                     problem->tasks[t].hinted_mode);
  close_with(text, "}},'tasks':[");
  for (int t = 0; t < problem->task_count; t++)
    write_task(problem, text, t);
  for (int time = 0; time < problem->padding; time++)
    write_padding(problem, text, time);
  close_with(text, "]}");
}

pv_model *read_document(const char *text) {
  char *copy = strdup(text);
  for (char *quote = copy; (quote = strchr(quote, '\''));)
    *quote = '"';
  pv_error error;
  pv_protocol_start();
  pv_model *model = pv_read_problem(&(pv_problem_source){.bytes = copy, .length = strlen(copy)}, NULL, &error);
  free(copy);
  if (!model)
    cr_assert_fail("%s: %s", error.detail, text);
  return model;
}

#include "tests/plans/support.h"

#include "protocol/report.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>

pv_plan *plan;
pv_budget budget;
pv_memory memory;
pv_error error;
pv_slice solution;
static pv_model *last_model;

void end_test(void) {
  pv_plan_drop(plan);
  pv_model_free(last_model);
  pv_memory_clear(&memory);
  if (budget.used)
    abort(); /* an assertion would not count here */
}

const char *text_of(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  char *printed = NULL;
  int length = vasprintf(&printed, format, arguments);
  va_end(arguments);
  char *text = pv_keep_text(&memory, printed, (size_t)length);
  free(printed);
  for (char *c = strchr(text, '\''); c; c = strchr(c, '\''))
    *c = '"';
  return text;
}

json_t *parse(const char *text) {
  json_t *value = json_loads(text, JSON_DECODE_ANY | JSON_REJECT_DUPLICATES, NULL);
  cr_assert(value, "not JSON: %s", text);
  return value;
}

void schedule(const char *tasks) {
  solution.at = text_of("{'values':{},'tasks':{%s}}", tasks);
  solution.length = strlen(solution.at);
}

void solve(void) {
  const pv_model *read = model();
  pv_solver *solver = pv_solver_new(read, NULL);
  const pv_report *report = NULL;
  while (!report || report->type != PV_REPORT_DONE)
    report = pv_solver_step(solver, INFINITY);
  cr_assert(report->result->solution);
  pv_text text = {.memory = &memory};
  pv_write_solution(&text, read, report->result->solution);
  solution = (pv_slice){text.at, text.length};
  pv_solver_free(solver);
}

bool try_bytes(reviser *revise, pv_slice bytes) {
  pv_problem_source source = {.bytes = bytes.at, .length = bytes.length, .format = "auto", .budget = &budget};
  pv_plan *next = revise((pv_plan_basis){plan, solution}, &source, &error);
  if (!next)
    return false;
  pv_plan_drop(plan);
  plan = next;
  solution = (pv_slice){0};
  return true;
}

bool try_text(reviser *revise, const char *text) {
  return try_bytes(revise, (pv_slice){text_of("%s", text), strlen(text)});
}

void put(const char *problem) {
  cr_assert(try_text(pv_plan_put, problem), "%s: %s", error.pointer, error.detail);
}

void change(const char *batch) {
  cr_assert(try_text(pv_plan_change, batch), "%.2000s\n%s: %s", batch, error.pointer, error.detail);
}

void apply(const char *changes) {
  change(text_of("{'changes':[%s]}", changes));
}

void refuse_with(reviser *revise, const char *text, const char *pointer, const char *words) {
  cr_assert_not(try_text(revise, text), "accepted: %s", text);
  cr_expect(error.status == 422 && error.has_pointer && strcmp(error.pointer, pointer) == 0 &&
                strstr(error.detail, text_of("%s", words)),
            "%s\ngave %d at %s: %s", text, error.status, error.pointer, error.detail);
}

void refuse(const char *changes, const char *pointer, const char *words) {
  refuse_with(pv_plan_change, text_of("{'changes':[%s]}", changes), pointer, words);
}

void reload(void) {
  int32_t count = pv_plan_chapter_count(plan);
  pv_chapter *chapters = pv_keep(&memory, (size_t)count, sizeof *chapters);
  for (int32_t c = 0; c < count; c++)
    chapters[c] = pv_plan_chapter(plan, c);
  pv_plan *loaded = pv_plan_load(pv_plan_head(plan), chapters, count, &budget, &error);
  cr_assert(loaded, "%s", error.detail);
  pv_plan_drop(plan);
  plan = loaded;
}

const pv_model *model(void) {
  pv_model_free(last_model);
  last_model = pv_plan_model(plan, &(pv_problem_source){.budget = &budget}, &error);
  cr_assert(last_model, "%s: %s", error.pointer, error.detail);
  return last_model;
}

int32_t number_in(const pv_model *read, const char *id) {
  int32_t t = read->tasks.count - 1;
  while (t >= 0 && strcmp(read->tasks.at[t].id, id) != 0)
    t--;
  return t;
}

void expect_standing(const char *id, pv_task_state state, int64_t start, int64_t end, int32_t mode) {
  const pv_model *read = model();
  cr_assert_geq(number_in(read, id), 0, "%s is not in the model", id);
  pv_standing found = read->situation->tasks[number_in(read, id)];
  cr_expect(found.state == state && found.start == start && found.end == end && found.mode == mode,
            "%s is in state %d from %" PRId64 " to %" PRId64 " in mode %d, not %d from %" PRId64 " to %" PRId64
            " in %d",
            id, found.state, found.start, found.end, found.mode, state, start, end, mode);
}

json_t *shown(void) {
  pv_text text = {.memory = &memory};
  pv_text_add(&text, "{\"solution\":");
  pv_plan_write_solution(&text, plan, solution);
  pv_plan_write_members(&text, plan);
  pv_text_add(&text, "}");
  json_t *all = parse(text.at);
  pv_release(&memory, text.at);
  return all;
}

void expect_shown(const char *path, const char *expected) {
  json_t *all = shown();
  const json_t *found = all;
  for (const char *key = path; *key; key += *key == '/') {
    size_t length = strcspn(key, "/");
    found = json_is_array(found) ? json_array_get(found, strtoul(key, NULL, 10)) : json_object_getn(found, key, length);
    key += length;
  }
  char *text = json_dumps(found, JSON_COMPACT | JSON_ENCODE_ANY);
  cr_expect(text && strcmp(text, text_of("%s", expected)) == 0, "%s is %s, not %s", path, text ? text : "missing",
            expected);
  free(text);
  json_decref(all);
}

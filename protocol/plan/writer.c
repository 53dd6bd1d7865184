/* A revision as clients see it, with its chapters in their places. */
#include "protocol/clock.h"
#include "protocol/plan/volume.h"

#include <stdlib.h>
#include <string.h>

typedef struct listed {
  int64_t order;
  const pv_plan_entry *entry;
} listed;

typedef PV_VECTOR(listed) listing;

static int compare_listed(const void *left, const void *right) {
  int64_t a = ((const listed *)left)->order;
  int64_t b = ((const listed *)right)->order;
  return (a > b) - (a < b);
}

/* In the user's order. Release it after use. */
static listing list_entries(const pv_plan *plan, bool are_links, pv_memory *memory) {
  listing all = {0};
  for (int32_t c = 0; c <= plan->chapters.count; c++) {
    const pv_volume *volume = c < plan->chapters.count ? plan->chapters.at[c] : plan->head;
    const pv_plan_entries *entries = are_links ? &volume->links : &volume->tasks;
    for (int32_t i = 0; i < entries->count; i++)
      PV_PUSH(memory, all, (listed){entries->at[i].order, &entries->at[i]});
  }
  if (plan->chapters.count > 0 && all.count > 0)
    qsort(all.at, (size_t)all.count, sizeof(listed), compare_listed);
  return all;
}

/* Before a member or an item. */
static void separate(pv_text *out) {
  char last = out->at[out->length - 1];
  if (last != '{' && last != '[')
    pv_text_add(out, ",");
}

static void write_list(pv_text *out, const char *key, listing all) {
  separate(out);
  pv_text_format(out, "\"%s\":[", key);
  for (int32_t i = 0; i < all.count; i++) {
    separate(out);
    pv_text_append(out, all.at[i].entry->text.at, all.at[i].entry->text.length);
  }
  pv_text_add(out, "]");
}

static void write_number(pv_text *out, const char *lead, int64_t value) {
  pv_text_add(out, lead);
  if (pv_is_set(value))
    pv_text_integer(out, value);
  else
    pv_text_add(out, "null");
}

static void write_pairs(pv_text *out, listing tasks, bool are_pins) {
  pv_text_add(out, are_pins ? ",\"pins\":{" : ",\"actuals\":{");
  for (int32_t t = 0; t < tasks.count; t++) {
    const pv_plan_entry *task = tasks.at[t].entry;
    int64_t first = are_pins ? task->pin_start : task->started;
    int64_t second = are_pins ? task->pin_mode : task->finished;
    if (!pv_is_set(first) && !pv_is_set(second))
      continue;
    separate(out);
    pv_text_quoted(out, task->id);
    write_number(out, are_pins ? ":{\"start\":" : ":{\"started\":", first);
    write_number(out, are_pins ? ",\"mode\":" : ",\"finished\":", second);
    pv_text_add(out, "}");
  }
  pv_text_add(out, "}");
}

void pv_plan_write_members(pv_text *out, const pv_plan *plan) {
  const pv_volume *head = plan->head;
  listing tasks = list_entries(plan, false, out->memory);
  listing links = list_entries(plan, true, out->memory);
  write_number(out, ",\"now\":", head->header.now);
  pv_text_add(out, ",\"problem\":");
  pv_text_append(out, head->frame.at, head->frame.length - 1);
  if (head->header.has_tasks)
    write_list(out, "tasks", tasks);
  if (head->header.has_links)
    write_list(out, "precedences", links);
  pv_text_add(out, "}");
  write_pairs(out, tasks, true);
  write_pairs(out, tasks, false);
  pv_release(out->memory, tasks.at);
  pv_release(out->memory, links.at);
}

static void write_planned(pv_text *out, const pv_header *header, const pv_plan_entry *task) {
  if (!pv_is_set(task->planned_start) && !pv_is_set(task->absent))
    return;
  separate(out);
  pv_text_quoted(out, task->id);
  if (!pv_is_set(task->planned_start)) {
    pv_text_add(out, ":null");
    return;
  }
  write_number(out, ":{\"start\":", task->planned_start);
  write_number(out, ",\"end\":", task->planned_end);
  write_number(out, ",\"mode\":", task->planned_mode);
  if (header->unit) {
    pv_wall_clock clock = {header->unit, header->origin, (int32_t)header->offset, header->is_zulu};
    pv_text_add(out, ",\"start_at\":");
    pv_write_moment(out, &clock, task->planned_start);
    pv_text_add(out, ",\"end_at\":");
    pv_write_moment(out, &clock, task->planned_end);
  }
  pv_text_add(out, "}");
}

/* Copies the member at the offset, whose value is null or a flat object, and returns the offset of the next. */
static size_t copy_member(pv_text *out, pv_slice solution, size_t start) {
  if (start >= solution.length || solution.at[start] != '"')
    return start;
  size_t end = pv_end_of_string(solution, start) + strlen("\":");
  if (end < solution.length && solution.at[end] == 'n')
    end += strlen("null") - 1;
  else
    while (end < solution.length && solution.at[end] != '}')
      end++;
  if (end >= solution.length)
    return solution.length;
  separate(out);
  pv_text_append(out, solution.at + start, end + 1 - start);
  return end + 2;
}

/* The offset of its first task, or 0. No name can hold these bytes, since a quote in one has a backslash. */
static size_t find_tasks(pv_slice solution) {
  static const char opening[] = "},\"tasks\":{";
  const size_t length = sizeof opening - 1;
  for (size_t i = 0; i + length <= solution.length; i++)
    if (memcmp(solution.at + i, opening, length) == 0)
      return i + length;
  return 0;
}

static bool is_in_head(const pv_plan *plan, const pv_plan_entry *task, int32_t next) {
  return next < plan->head->tasks.count && task == &plan->head->tasks.at[next];
}

void pv_plan_write_solution(pv_text *out, const pv_plan *plan, pv_slice solution) {
  const pv_volume *head = plan->head;
  size_t offset = find_tasks(solution);
  if (solution.length && (!offset || plan->chapters.count == 0)) {
    pv_text_append(out, solution.at, solution.length);
    return;
  }
  if (solution.length) {
    pv_text_append(out, solution.at, offset);
  } else if (head->header.scheduled) {
    pv_text_add(out, "{\"values\":");
    pv_text_append(out, head->values.at, head->values.length);
    pv_text_add(out, ",\"tasks\":{");
  } else {
    pv_text_add(out, "null");
    return;
  }
  listing tasks = list_entries(plan, false, out->memory);
  for (int32_t t = 0, copied = 0; t < tasks.count; t++) {
    if (solution.length && is_in_head(plan, tasks.at[t].entry, copied)) {
      offset = copy_member(out, solution, offset);
      copied++;
    } else {
      write_planned(out, &head->header, tasks.at[t].entry);
    }
  }
  pv_text_add(out, "}}");
  pv_release(out->memory, tasks.at);
}

/* Format 1 of heads and chapters. Whatever it has written must be read for ever. */
#include "protocol/plan/volume.h"

#include <stdlib.h>
#include <string.h>

enum { FORMAT = 1, SECONDS_IN_DAY = 86400 };
#define FURTHEST_ORIGIN (INT64_C(1) << 40)

typedef struct field {
  const char *name;
  size_t offset;
  int64_t low, high;
} field;

static const field header_fields[] = {
    {"number", offsetof(pv_header, number), 0, PV_JSON_MAX},
    {"tasks", offsetof(pv_header, task_count), 0, INT32_MAX},
    {"precedences", offsetof(pv_header, link_count), 0, INT32_MAX},
    {"chapters", offsetof(pv_header, chapter_count), 0, INT32_MAX},
    {"chapter_sum", offsetof(pv_header, chapter_sum), 0, PV_JSON_MAX},
    {"now", offsetof(pv_header, now), 0, PV_JSON_MAX},
    {"next_order", offsetof(pv_header, next_order), 0, PV_JSON_MAX},
    {"setups", offsetof(pv_header, setups), 0, PV_MAX_VALUE + 1},
    {"scheduled", offsetof(pv_header, scheduled), 0, 1},
    {"has_tasks", offsetof(pv_header, has_tasks), 0, 1},
    {"has_precedences", offsetof(pv_header, has_links), 0, 1},
    {"unit", offsetof(pv_header, unit), 0, (int64_t)7 * SECONDS_IN_DAY},
    {"origin", offsetof(pv_header, origin), -FURTHEST_ORIGIN, FURTHEST_ORIGIN},
    {"offset", offsetof(pv_header, offset), -SECONDS_IN_DAY, SECONDS_IN_DAY},
    {"zulu", offsetof(pv_header, is_zulu), 0, 1},
    {0},
};

static const field entry_fields[] = {
    {"order", offsetof(pv_plan_entry, order), 0, PV_JSON_MAX},
    {"planned_start", offsetof(pv_plan_entry, planned_start), 0, PV_JSON_MAX},
    {"planned_end", offsetof(pv_plan_entry, planned_end), 0, PV_JSON_MAX},
    {"planned_mode", offsetof(pv_plan_entry, planned_mode), 0, INT32_MAX},
    {"hinted_mode", offsetof(pv_plan_entry, hinted_mode), 0, INT32_MAX},
    {"absent", offsetof(pv_plan_entry, absent), 1, 1},
    {"start", offsetof(pv_plan_entry, start), 0, PV_JSON_MAX},
    {"end", offsetof(pv_plan_entry, end), 0, PV_JSON_MAX},
    {"mode", offsetof(pv_plan_entry, mode), 0, INT32_MAX},
    {"work", offsetof(pv_plan_entry, work), 0, PV_JSON_MAX},
    {"started", offsetof(pv_plan_entry, started), 0, PV_JSON_MAX},
    {"finished", offsetof(pv_plan_entry, finished), 0, PV_JSON_MAX},
    {"pin_start", offsetof(pv_plan_entry, pin_start), 0, PV_JSON_MAX},
    {"pin_mode", offsetof(pv_plan_entry, pin_mode), 0, INT32_MAX},
    {"named", offsetof(pv_plan_entry, named), 1, 1},
    {"due", offsetof(pv_plan_entry, due), 0, PV_JSON_MAX},
    {0},
};

static int64_t *number_in(void *record, const field *which) {
  return (int64_t *)((char *)record + which->offset);
}

pv_plan_entry pv_blank_entry(void) {
  pv_plan_entry entry = {0};
  for (const field *each = entry_fields; each->name; each++)
    *number_in(&entry, each) = PV_NOT_GIVEN;
  return entry;
}

static void write_fields(pv_text *out, const field *fields, const void *record, int64_t unwritten) {
  for (const field *each = fields; each->name; each++) {
    int64_t value = *(const int64_t *)((const char *)record + each->offset);
    if (value == unwritten)
      continue;
    pv_text_add(out, ",\"");
    pv_text_add(out, each->name);
    pv_text_add(out, "\":");
    pv_text_integer(out, value);
  }
  pv_text_add(out, "}\n");
}

static const char *kind_name(bool is_head) {
  return is_head ? "proviso_plan" : "proviso_chapter";
}

void pv_write_header(pv_text *out, const pv_header *header, bool is_head) {
  pv_text_format(out, "{\"%s\":%d", kind_name(is_head), FORMAT);
  write_fields(out, header_fields, header, 0);
}

void pv_write_entry(pv_text *out, const pv_plan_entry *entry) {
  pv_text_add(out, entry->after ? "{\"before\":" : "{\"id\":");
  pv_text_quoted(out, entry->id);
  if (entry->after) {
    pv_text_add(out, ",\"after\":");
    pv_text_quoted(out, entry->after);
  }
  write_fields(out, entry_fields, entry, PV_NOT_GIVEN);
  pv_text_append(out, entry->text.at, entry->text.length);
  pv_text_add(out, "\n");
}

/* The object must have just these fields, or fewer, and so many other members. */
static bool read_fields(const json_t *object, const field *fields, void *record, size_t others) {
  size_t left = json_object_size(object);
  for (const field *each = fields; each->name && left > others; each++) {
    const json_t *value = json_object_get(object, each->name);
    if (!value)
      continue;
    if (!json_is_integer(value) || json_integer_value(value) < each->low || json_integer_value(value) > each->high)
      return false;
    *number_in(record, each) = json_integer_value(value);
    left--;
  }
  return left == others;
}

static bool take_line(pv_slice *rest, pv_slice *line) {
  const char *end = memchr(rest->at, '\n', rest->length);
  if (!end)
    return false;
  *line = (pv_slice){rest->at, (size_t)(end - rest->at)};
  *rest = (pv_slice){end + 1, rest->length - line->length - 1};
  return true;
}

static json_t *take_record(pv_slice *rest, pv_memory *scratch) {
  pv_slice line;
  return take_line(rest, &line) ? pv_parse_quietly(scratch, line) : NULL;
}

static bool read_id(pv_volume *volume, const json_t *record, const char *key, const char **id) {
  const json_t *value = json_object_get(record, key);
  if (json_is_string(value))
    *id = pv_keep_text(&volume->memory, json_string_value(value), json_string_length(value));
  return json_is_string(value);
}

static bool holds_together(const pv_plan_entry *entry) {
  bool planned = pv_is_set(entry->planned_start);
  if (!pv_is_set(entry->order) || planned != pv_is_set(entry->planned_end) || planned != pv_is_set(entry->planned_mode))
    return false;
  if (!pv_is_set(entry->start))
    return !pv_is_set(entry->end) && !pv_is_set(entry->mode) && !pv_is_set(entry->started) &&
           !pv_is_set(entry->finished);
  return entry->start <= entry->end && pv_is_set(entry->mode) &&
         (!pv_is_set(entry->finished) || entry->finished == entry->end);
}

static bool read_entries(pv_volume *volume, pv_slice *rest, bool are_links, pv_memory *scratch) {
  pv_plan_entries *entries = are_links ? &volume->links : &volume->tasks;
  int64_t count = are_links ? volume->header.link_count : volume->header.task_count;
  if ((size_t)count > rest->length / sizeof "{\"id\":\"\"}")
    return false;
  PV_RESERVE(&volume->memory, *entries, count);
  while (entries->count < count) {
    pv_plan_entry entry = pv_blank_entry();
    const json_t *record = take_record(rest, scratch);
    if (!read_id(volume, record, are_links ? "before" : "id", &entry.id) ||
        (are_links && !read_id(volume, record, "after", &entry.after)) ||
        !read_fields(record, entry_fields, &entry, are_links ? 2 : 1) || !holds_together(&entry) ||
        !take_line(rest, &entry.text) || (entries->count && entry.order <= entries->at[entries->count - 1].order))
      return false;
    entries->at[entries->count++] = entry;
  }
  return true;
}

static bool read_volume(pv_volume *volume, pv_slice bytes, bool is_head, pv_memory *scratch) {
  pv_slice rest = volume->bytes = (pv_slice){pv_keep_text(&volume->memory, bytes.at, bytes.length), bytes.length};
  const json_t *header = take_record(&rest, scratch);
  return json_integer_value(json_object_get(header, kind_name(is_head))) == FORMAT &&
         read_fields(header, header_fields, &volume->header, 1) &&
         (!is_head || (take_line(&rest, &volume->frame) && take_line(&rest, &volume->values))) &&
         read_entries(volume, &rest, false, scratch) && read_entries(volume, &rest, true, scratch) && !rest.length;
}

static pv_volume *new_volume(pv_budget *budget) {
  pv_memory memory = {.budget = budget};
  pv_volume *volume = pv_allocate(&memory, 1, sizeof *volume);
  volume->memory = memory;
  atomic_init(&volume->holders, 1);
  return volume;
}

void pv_drop_volume(pv_volume *volume) {
  if (!volume || atomic_fetch_sub(&volume->holders, 1) > 1)
    return;
  pv_memory memory = volume->memory;
  pv_memory_clear(&memory);
}

bool pv_take_head(pv_plan *plan, pv_slice bytes, pv_memory *scratch) {
  plan->head = new_volume(plan->memory.budget);
  return read_volume(plan->head, bytes, true, scratch);
}

bool pv_take_chapter(pv_plan *plan, pv_slice bytes, pv_memory *scratch) {
  PV_RESERVE(&plan->memory, plan->chapters, (int64_t)plan->chapters.count + 1);
  pv_volume *chapter = new_volume(plan->memory.budget);
  plan->chapters.at[plan->chapters.count++] = chapter;
  return read_volume(chapter, bytes, false, scratch) && pv_index_chapter(chapter, scratch);
}

void pv_share_chapter(pv_plan *plan, pv_volume *chapter) {
  PV_PUSH(&plan->memory, plan->chapters, chapter);
  atomic_fetch_add(&chapter->holders, 1);
}

int64_t pv_sum_chapter_numbers(const pv_plan *plan) {
  int64_t sum = 0;
  for (int32_t c = 0; c < plan->chapters.count; c++)
    sum = (sum + plan->chapters.at[c]->header.number) & PV_JSON_MAX;
  return sum;
}

#include "clients/cli/plan/forms.h"

#include "clients/cli/output.h"
#include "clients/cli/plan/times.h"
#include "protocol/names.h"

#include <stdlib.h>
#include <string.h>

typedef struct form_reader {
  pv_memory *memory;
  const char *const *next, *const *end;
  json_t *problem; /* with the breaks and the uses that earlier forms gave */
  plan_time time;
  json_t *batch, *changes;
} form_reader;

typedef struct change_form {
  const char *verb, *operands;
  int operand_count;
  const char *kind; /* the key of its change; NULL if it makes none */
  /* Returns the value for that key, or complains and returns NULL. */
  json_t *(*read)(form_reader *reader, const char *const *operands);
} change_form;

static json_t *read_text(const char *text) {
  json_t *value = json_string(text);
  if (!value)
    complain("\"%s\" is not UTF-8", text);
  return value;
}

/* What is not JSON is text, for the daemon to judge. */
static json_t *read_json(const char *text) {
  json_t *value = json_loads(text, JSON_DECODE_ANY | JSON_REJECT_DUPLICATES, NULL);
  return value ? value : read_text(text);
}

/* "saw" or "crew:2" */
static void add_use(json_t *uses, char *item) {
  char *colon = strrchr(item, ':');
  bool has_amount = colon && colon[1] && !colon[1 + strspn(colon + 1, "0123456789")];
  if (has_amount)
    *colon = 0;
  json_object_set_new(uses, item, has_amount ? read_json(colon + 1) : json_integer(1));
}

static json_t *read_list(form_reader *reader, const char *text, bool of_uses) {
  json_t *list = of_uses ? json_object() : json_array();
  for (char *rest = pv_keep_text(reader->memory, text, strlen(text)); rest;) {
    char *item = strsep(&rest, ",");
    if (of_uses)
      add_use(list, item);
    else
      json_array_append_new(list, json_string(item));
  }
  return list;
}

static bool is_among(const char *word, const char *const *words) {
  while (*words && strcmp(word, *words) != 0)
    words++;
  return *words != NULL;
}

static json_t *read_value(form_reader *reader, const char *field, const char *text) {
  static const char *const times[] = {"at", "start", "release", "deadline", "due", NULL};
  static const char *const labels[] = {"family", "group", NULL};
  int64_t point;
  if (!*text)
    return json_null();
  if (is_among(field, times))
    return read_time(&reader->time, text, reader->time.now, &point);
  if (is_among(field, labels))
    return json_string(text);
  bool of_uses = strcmp(field, "uses") == 0;
  if (of_uses ? *text != '{' : strcmp(field, "after") == 0 && *text != '[')
    return read_list(reader, text, of_uses);
  return read_json(text);
}

/* An id, and the words of the form FIELD=VALUE that follow. */
static json_t *read_fields(form_reader *reader, const char *const *operands) {
  json_t *fields = json_pack("{ss}", "id", operands[0]);
  for (const char *sign; reader->next < reader->end && (sign = strchr(*reader->next, '=')); reader->next++) {
    const char *field = pv_keep_text(reader->memory, *reader->next, (size_t)(sign - *reader->next));
    bool is_new = !json_object_get(fields, field);
    if (!is_new)
      complain("%s is given twice for \"%s\"", field, operands[0]);
    if (!is_new || json_object_set_new(fields, field, read_value(reader, field, sign + 1)) != 0) {
      json_decref(fields);
      return NULL;
    }
  }
  return fields;
}

static json_t *find_entry(const json_t *list, const char *id) {
  for (size_t i = json_array_size(list); i-- > 0;)
    if (strcmp(string_at(json_array_get(list, i), "id"), id) == 0)
      return json_array_get(list, i);
  return NULL;
}

static json_t *read_addition(form_reader *reader, const char *const *operands) {
  json_t *task = read_fields(reader, operands);
  if (!json_is_array(json_object_get(reader->problem, "tasks")))
    json_object_set_new(reader->problem, "tasks", json_array());
  json_array_append_new(json_object_get(reader->problem, "tasks"), json_deep_copy(task));
  return task;
}

/* A merge patch would add to the task's uses, where the form replaces them. */
static json_t *read_update(form_reader *reader, const char *const *operands) {
  json_t *patch = read_fields(reader, operands), *uses = json_object_get(patch, "uses"), *amount;
  if (json_object_size(patch) == 1) {
    complain("set %s: FIELD=VALUE is missing", operands[0]);
    json_decref(patch);
    return NULL;
  }
  json_t *task = find_entry(json_object_get(reader->problem, "tasks"), operands[0]);
  if (!task || !json_is_object(uses))
    return patch;
  const char *resource;
  json_object_foreach (json_object_get(task, "uses"), resource, amount)
    if (!json_object_get(uses, resource))
      json_object_set_new(uses, resource, json_null());
  json_object_set_new(task, "uses", json_deep_copy(uses));
  return patch;
}

static json_t *read_id(form_reader *reader, const char *const *operands) {
  (void)reader;
  return json_string(operands[0]);
}

/* A merge patch replaces a list, so this one repeats the breaks that the resource has. */
static json_t *read_breakdown(form_reader *reader, const char *const *operands) {
  int64_t start, end;
  json_t *from = read_time(&reader->time, operands[1], reader->time.now, &start);
  json_t *to = from ? read_time(&reader->time, operands[2], start, &end) : NULL;
  if (!to) {
    json_decref(from);
    return NULL;
  }
  json_t *resource = find_entry(json_object_get(reader->problem, "resources"), operands[0]), *spans = json_array();
  json_array_extend(spans, json_object_get(resource, "unavailable"));
  json_array_append_new(spans, json_pack("[oo]", from, to));
  json_object_set(resource, "unavailable", spans);
  return json_pack("{ss so}", "id", operands[0], "unavailable", spans);
}

static json_t *read_now(form_reader *reader, const char *const *operands) {
  if (json_object_get(reader->batch, "now") || json_array_size(reader->changes)) {
    complain("`now` comes once, before the other changes");
    return NULL;
  }
  int64_t point;
  json_t *now = read_time(&reader->time, operands[0], reader->time.now, &point);
  if (now)
    reader->time.now = point;
  return now;
}

static const change_form forms[] = {
    {"now", "TIME", 1, NULL, read_now},
    {"started", "TASK", 1, "started", read_fields},
    {"finished", "TASK", 1, "finished", read_fields},
    {"down", "RESOURCE FROM TO", 3, "update_resource", read_breakdown},
    {"add", "TASK", 1, "add_task", read_addition},
    {"set", "TASK", 1, "update_task", read_update},
    {"remove", "TASK", 1, "remove_task", read_id},
    {"pin", "TASK", 1, "pin", read_fields},
    {"unpin", "TASK", 1, "unpin", read_id},
};

static const change_form *find_form(const char *verb) {
  pv_spelling spelling = {.word = verb};
  for (size_t i = 0; i < sizeof forms / sizeof *forms; i++) {
    if (strcmp(verb, forms[i].verb) == 0)
      return &forms[i];
    pv_spelling_offer(&spelling, forms[i].verb);
  }
  complain("unknown change \"%s\"%s", verb,
           spelling.nearest ? pv_spelling_advice(&spelling) : "; `proviso plan change --help` lists them");
  return NULL;
}

static bool read_form(form_reader *reader, change_batch *batch) {
  const change_form *form = find_form(*reader->next++);
  if (!form)
    return false;
  const char *const *operands = reader->next;
  if (reader->end - operands < form->operand_count) {
    complain("%s needs more: %s %s", form->verb, form->verb, form->operands);
    return false;
  }
  reader->next += form->operand_count;
  json_t *value = form->read(reader, operands);
  if (!value || !form->kind)
    return json_object_set_new(reader->batch, form->verb, value) == 0;
  json_array_append_new(reader->changes, json_pack("{so}", form->kind, value));
  pv_text name = {.memory = reader->memory};
  pv_text_format(&name, "%s %s", form->verb, operands[0]);
  PV_PUSH(reader->memory, batch->names, name.at);
  return true;
}

bool read_forms(invocation *call, const json_t *plan, change_batch *batch) {
  *batch = (change_batch){.file.text.memory = &call->memory};
  form_reader reader = {.memory = &call->memory,
                        .next = call->rest.at,
                        .end = call->rest.at + call->rest.count,
                        .problem = json_deep_copy(json_object_get(plan, "problem")),
                        .time = time_of_plan(plan),
                        .batch = json_object(),
                        .changes = json_array()};
  bool valid = true;
  for (const char *const *word = reader.next; valid && word < reader.end; word++) {
    json_t *text = read_text(*word);
    valid = text != NULL;
    json_decref(text);
  }
  while (valid && reader.next < reader.end)
    valid = read_form(&reader, batch);
  json_object_set_new(reader.batch, "changes", reader.changes);
  add_json(&batch->file.text, reader.batch, JSON_COMPACT);
  json_decref(reader.batch);
  json_decref(reader.problem);
  return valid;
}

void complain_of_form(const change_batch *batch, const pv_error *error) {
  static const char start[] = "/changes/";
  char *rest = NULL;
  long place =
      strncmp(error->pointer, start, strlen(start)) == 0 ? strtol(error->pointer + strlen(start), &rest, 10) : -1;
  if (place < 0 || place >= batch->names.count) {
    complain_about(NULL, error);
    return;
  }
  const char *field = *rest ? strchr(rest + 1, '/') : NULL; /* after the kind of change */
  bool names_field = field && strcmp(field, "/id") != 0;
  complain("%s%s%s: %s", batch->names.at[place], names_field ? ": " : "", names_field ? field + 1 : "", error->detail);
}

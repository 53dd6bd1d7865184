/* Writes problem documents. */
#include "protocol/json/sections.h"
#include "protocol/options.h"

#include <string.h>

/* Members are written each after a comma. This makes an object of those since `start`. */
static void enclose(pv_text *out, size_t start) {
  if (out->length == start)
    pv_text_add(out, ",");
  out->at[start] = '{';
  pv_text_add(out, "}");
}

/* jansson allocates while it writes, so it is given room first: nothing may unwind through it. */
void pv_write_json(pv_text *out, const json_t *value) {
  const size_t flags = JSON_COMPACT | JSON_ENCODE_ANY;
  size_t length = json_dumpb(value, NULL, 0, flags);
  char *room = pv_allocate(out->memory, length, 1);
  if (!length || json_dumpb(value, room, length, flags) != length)
    pv_memory_exhausted();
  pv_text_append(out, room, length);
  pv_release(out->memory, room);
}

void pv_write_document(pv_text *out, json_t *root, pv_slice constraints, const pv_options *options) {
  size_t start = out->length;
  for (void *member = json_object_iter(root); member; member = json_object_iter_next(root, member)) {
    if (strcmp(json_object_iter_key(member), "options") == 0)
      continue;
    pv_text_format(out, ",\"%s\":", json_object_iter_key(member));
    if (constraints.length && strcmp(json_object_iter_key(member), "constraints") == 0) {
      pv_text_add(out, "[");
      pv_text_append(out, constraints.at, constraints.length);
      pv_text_add(out, "]");
    } else {
      pv_write_json(out, json_object_iter_value(member));
    }
  }
  pv_write_options(out, options);
  enclose(out, start);
}

static void write_resources(pv_text *out, const pv_model *model) {
  pv_text_add(out, ",\"resources\":[");
  for (int32_t r = 0; r < model->resources.count; r++) {
    pv_text_add(out, r ? ",{\"id\":" : "{\"id\":");
    pv_text_quoted(out, model->resources.at[r].id);
    if (model->resources.at[r].capacity != 1)
      pv_text_format(out, ",\"capacity\":%lld", (long long)model->resources.at[r].capacity);
    pv_text_add(out, "}");
  }
  pv_text_add(out, "]");
}

static void write_mode(pv_text *out, const pv_model *model, const pv_mode *mode) {
  pv_text_add(out, ",\"duration\":");
  pv_text_integer(out, mode->duration);
  for (int32_t u = 0; u < mode->use_count; u++) {
    pv_text_add(out, u ? "," : ",\"uses\":{");
    pv_text_quoted(out, model->resources.at[mode->uses[u].resource].id);
    pv_text_add(out, ":");
    pv_text_integer(out, mode->uses[u].amount);
  }
  if (mode->use_count)
    pv_text_add(out, "}");
}

/* Each task's precedences as a chain: indices plus one, ending in 0. */
typedef struct chains {
  int32_t *first, *next;
} chains;

static chains chain_precedences(const pv_model *model, pv_memory *memory) {
  chains incoming = {pv_allocate(memory, (size_t)model->tasks.count, sizeof(int32_t)),
                     pv_allocate(memory, (size_t)model->precedences.count, sizeof(int32_t))};
  for (int32_t p = model->precedences.count - 1; p >= 0; p--) {
    int32_t *first = &incoming.first[model->precedences.at[p].after];
    incoming.next[p] = *first;
    *first = p + 1;
  }
  return incoming;
}

static void write_task(pv_text *out, const pv_model *model, int32_t t, chains incoming) {
  const pv_task *task = &model->tasks.at[t];
  pv_text_add(out, t ? ",{\"id\":" : "{\"id\":");
  pv_text_quoted(out, task->id);
  write_mode(out, model, task->modes);
  for (int32_t link = incoming.first[t]; link; link = incoming.next[link - 1]) {
    pv_text_add(out, link == incoming.first[t] ? ",\"after\":[" : ",");
    pv_text_quoted(out, model->tasks.at[model->precedences.at[link - 1].before].id);
  }
  if (incoming.first[t])
    pv_text_add(out, "]");
  if (task->release)
    pv_text_format(out, ",\"release\":%lld", (long long)task->release);
  if (task->deadline != PV_UNLIMITED)
    pv_text_format(out, ",\"deadline\":%lld", (long long)task->deadline);
  if (task->group) {
    pv_text_add(out, ",\"group\":");
    pv_text_quoted(out, task->group);
  }
  pv_text_add(out, "}");
}

void pv_write_model(pv_text *out, const pv_model *model) {
  size_t start = out->length;
  if (model->name) {
    pv_text_add(out, ",\"name\":");
    pv_text_quoted(out, model->name);
  }
  write_resources(out, model);
  chains incoming = chain_precedences(model, out->memory);
  pv_text_add(out, ",\"tasks\":[");
  for (int32_t t = 0; t < model->tasks.count; t++)
    write_task(out, model, t, incoming);
  pv_text_add(out, "]");
  pv_release(out->memory, incoming.first);
  pv_release(out->memory, incoming.next);
  if (model->tasks.count)
    pv_text_add(out, ",\"objective\":{\"minimize\":\"makespan()\"}");
  pv_write_options(out, &model->options);
  enclose(out, start);
}

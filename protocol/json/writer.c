/* Writes problem documents. */
#include "protocol/clock.h"
#include "protocol/json/sections.h"
#include "protocol/options.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Members are written each after a comma. This makes an object of those since `start`. */
static void enclose(pv_text *out, size_t start) {
  if (out->length == start)
    pv_text_add(out, ",");
  out->at[start] = '{';
  pv_text_add(out, "}");
}

/* Whether all its reals read back the same from DBL_DIG digits, with which 0.1 is written as it was typed. */
/* NOLINTNEXTLINE(misc-no-recursion): bounded by the depth that jansson parses */
static bool has_short_reals(const json_t *value) {
  if (json_is_real(value)) {
    char text[32];
    snprintf(text, sizeof text, "%.*g", DBL_DIG, json_real_value(value));
    return strtod(text, NULL) == json_real_value(value);
  }
  for (size_t i = 0; i < json_array_size(value); i++)
    if (!has_short_reals(json_array_get(value, i)))
      return false;
  json_t *object = (json_t *)value; /* jansson has no iterator over a constant */
  for (void *member = json_object_iter(object); member; member = json_object_iter_next(object, member))
    if (!has_short_reals(json_object_iter_value(member)))
      return false;
  return true;
}

/* jansson allocates while it writes, so it is given room first: nothing may unwind through it. */
void pv_write_json(pv_text *out, const json_t *value) {
  const size_t flags = JSON_COMPACT | JSON_ENCODE_ANY | (has_short_reals(value) ? JSON_REAL_PRECISION(DBL_DIG) : 0);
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

void pv_write_flat_document(pv_text *out, pv_slice text, const pv_options *options) {
  char *plain = pv_allocate(out->memory, text.length + 1, 1);
  memcpy(plain, text.at, text.length);
  /* Such bytes can only be in comments and strings, which mean nothing. */
  for (size_t i = 0; i < text.length; i++)
    if (plain[i] == 0 || (unsigned char)plain[i] > '~')
      plain[i] = '?';
  pv_text_add(out, "{\"flatzinc\":");
  pv_text_quoted(out, plain);
  pv_release(out->memory, plain);
  pv_write_options(out, options);
  pv_text_add(out, "}");
}

static void write_integer(pv_text *out, const char *lead, int64_t value) {
  pv_text_add(out, lead);
  pv_text_integer(out, value);
}

static void write_text(pv_text *out, const char *lead, const char *text) {
  pv_text_add(out, lead);
  pv_text_quoted(out, text);
}

static void write_setups(pv_text *out, const pv_model *model, const pv_resource *resource) {
  for (int32_t i = 0; i < resource->setup_count; i++) {
    const pv_setup *setup = &resource->setups[i];
    bool opens_row = i == 0 || setup[-1].from != setup->from;
    if (opens_row)
      write_text(out, i ? "}," : ",\"setup\":{", model->families.at[setup->from - 1]);
    write_text(out, opens_row ? ":{" : ",", model->families.at[setup->to - 1]);
    write_integer(out, ":", setup->time);
  }
  pv_text_add(out, resource->setup_count ? "}}" : "");
}

static void write_resources(pv_text *out, const pv_model *model) {
  pv_text_add(out, ",\"resources\":[");
  for (int32_t r = 0; r < model->resources.count; r++) {
    const pv_resource *resource = &model->resources.at[r];
    write_text(out, r ? ",{\"id\":" : "{\"id\":", resource->id);
    if (resource->capacity != 1)
      write_integer(out, ",\"capacity\":", resource->capacity);
    pv_text_add(out, resource->is_budget ? ",\"renewable\":false" : "");
    for (int32_t i = 0; i < resource->unavailable_count; i++) {
      write_integer(out, i ? "],[" : ",\"unavailable\":[[", resource->unavailable[i].from);
      write_integer(out, ",", resource->unavailable[i].to);
    }
    pv_text_add(out, resource->unavailable_count ? "]]" : "");
    write_setups(out, model, resource);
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

static void write_modes(pv_text *out, const pv_model *model, const pv_task *task) {
  if (task->mode_count == 1 && !task->lists_modes) {
    write_mode(out, model, task->modes);
    return;
  }
  for (int32_t m = 0; m < task->mode_count; m++) {
    pv_text_add(out, m ? "," : ",\"modes\":[");
    size_t start = out->length;
    write_mode(out, model, &task->modes[m]);
    enclose(out, start);
  }
  pv_text_add(out, "]");
}

static bool belongs_in_after(const pv_precedence *precedence) {
  return !precedence->listed && precedence->type == PV_END_TO_START && !precedence->min_lag && !precedence->has_max_lag;
}

static void write_precedences(pv_text *out, const pv_model *model) {
  size_t start = out->length;
  for (int32_t p = 0; p < model->precedences.count; p++) {
    const pv_precedence *precedence = &model->precedences.at[p];
    if (belongs_in_after(precedence))
      continue;
    pv_text_add(out, out->length == start ? ",\"precedences\":[" : ",");
    write_text(out, "{\"before\":", model->tasks.at[precedence->before].id);
    write_text(out, ",\"after\":", model->tasks.at[precedence->after].id);
    if (precedence->type != PV_END_TO_START)
      write_text(out, ",\"type\":", pv_precedence_types[precedence->type].name);
    if (precedence->min_lag)
      write_integer(out, ",\"min_lag\":", precedence->min_lag);
    if (precedence->has_max_lag)
      write_integer(out, ",\"max_lag\":", precedence->max_lag);
    pv_text_add(out, "}");
  }
  pv_text_add(out, out->length == start ? "" : "]");
}

/* Each task's `after` as a chain: indices plus one, ending in 0. */
typedef struct chains {
  int32_t *first, *next;
} chains;

static chains chain_precedences(const pv_model *model, pv_memory *memory) {
  chains incoming = {pv_allocate(memory, (size_t)model->tasks.count, sizeof(int32_t)),
                     pv_allocate(memory, (size_t)model->precedences.count, sizeof(int32_t))};
  for (int32_t p = model->precedences.count - 1; p >= 0; p--) {
    if (!belongs_in_after(&model->precedences.at[p]))
      continue;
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
  write_modes(out, model, task);
  for (int32_t link = incoming.first[t]; link; link = incoming.next[link - 1]) {
    pv_text_add(out, link == incoming.first[t] ? ",\"after\":[" : ",");
    pv_text_quoted(out, model->tasks.at[model->precedences.at[link - 1].before].id);
  }
  if (incoming.first[t])
    pv_text_add(out, "]");
  if (task->release)
    write_integer(out, ",\"release\":", task->release);
  if (task->deadline != PV_UNLIMITED)
    write_integer(out, ",\"deadline\":", task->deadline);
  if (task->has_due)
    write_integer(out, ",\"due\":", task->due);
  if (task->weight != 1)
    write_integer(out, ",\"weight\":", task->weight);
  if (task->family)
    write_text(out, ",\"family\":", model->families.at[task->family - 1]);
  if (task->group)
    write_text(out, ",\"group\":", task->group);
  pv_text_add(out, task->optional ? ",\"optional\":true" : "");
  pv_text_add(out, task->pausable ? ",\"pausable\":true" : "");
  pv_text_add(out, "}");
}

static const char *operator_name(const pv_expression *node) {
  int32_t position = 0;
  while (pv_operator_at(NULL, position)->op != node->op)
    position++;
  return pv_operator_at(NULL, position)->name;
}

/* A measure, or else the one other objective that a text format has: how many of the optional tasks are present. */
static void write_objective(pv_text *out, const pv_model *model, const pv_objective *objective) {
  const pv_expression *node = objective->expression;
  pv_text_add(out, objective->maximize ? "{\"maximize\":" : "{\"minimize\":");
  if (node->op >= PV_OP_MAKESPAN && node->op <= PV_OP_TOTAL_SHIFT) {
    pv_text_format(out, "\"%s()\"}", operator_name(node));
    return;
  }
  pv_text_add(out, "{\"sum\":[");
  size_t start = out->length;
  for (int32_t t = 0; t < model->tasks.count; t++) {
    if (!model->tasks.at[t].optional)
      continue;
    write_text(out, out->length == start ? "{\"present\":[" : ",{\"present\":[", model->tasks.at[t].id);
    pv_text_add(out, "]}");
  }
  pv_text_add(out, "]}}");
}

static void write_objectives(pv_text *out, const pv_model *model) {
  if (!model->objectives.count)
    return;
  pv_text_add(out, model->objective_is_list ? ",\"objective\":[" : ",\"objective\":");
  for (int32_t i = 0; i < model->objectives.count; i++) {
    pv_text_add(out, i ? "," : "");
    write_objective(out, model, &model->objectives.at[i]);
  }
  pv_text_add(out, model->objective_is_list ? "]" : "");
}

void pv_write_model(pv_text *out, const pv_model *model) {
  size_t start = out->length;
  if (model->name) {
    pv_text_add(out, ",\"name\":");
    pv_text_quoted(out, model->name);
  }
  if (model->clock.unit) {
    write_text(out, ",\"clock\":{\"unit\":", pv_name_of_unit(&model->clock));
    pv_text_add(out, ",\"origin\":");
    pv_write_moment(out, &model->clock, 0);
    pv_text_add(out, "}");
  }
  write_resources(out, model);
  chains incoming = chain_precedences(model, out->memory);
  pv_text_add(out, ",\"tasks\":[");
  for (int32_t t = 0; t < model->tasks.count; t++)
    write_task(out, model, t, incoming);
  pv_text_add(out, "]");
  write_precedences(out, model);
  pv_release(out->memory, incoming.first);
  pv_release(out->memory, incoming.next);
  write_objectives(out, model);
  pv_write_options(out, &model->options);
  enclose(out, start);
}

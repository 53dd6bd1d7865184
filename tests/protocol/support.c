#include "tests/protocol/support.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

pv_memory test_memory;
static PV_VECTOR(pv_model *) models;

void free_test_memory(void) {
  for (int32_t i = 0; i < models.count; i++)
    pv_model_free(models.at[i]);
  pv_memory_clear(&test_memory);
}

const char *requote(const char *text) {
  char *copy = pv_keep_text(&test_memory, text, strlen(text));
  for (char *quote = strchr(copy, '\''); quote; quote = strchr(quote, '\''))
    *quote = '"';
  return copy;
}

/* The bytes end where their block does, so that the sanitizer sees a read past them. */
pv_problem_source source_of(const char *format, const char *text) {
  size_t length = strlen(text);
  const char *bytes = memcpy(pv_allocate(&test_memory, length, 1), requote(text), length);
  return (pv_problem_source){.bytes = bytes, .length = length, .format = format};
}

const pv_model *accept_source(pv_problem_source source, const char **document) {
  pv_text text = {.memory = &test_memory};
  pv_error error = {0};
  pv_model *model = pv_read_problem(&source, document ? &text : NULL, &error);
  cr_assert(model, "refused at '%s', line %" PRId64 ": %s", error.pointer, error.line, error.detail);
  PV_PUSH(&test_memory, models, model);
  if (document)
    *document = text.at;
  return model;
}

const pv_model *accept_json(const char *text) {
  return accept_source(source_of(NULL, text), NULL);
}

pv_error refuse_source(pv_problem_source source) {
  pv_error error = {0};
  cr_assert_null(pv_read_problem(&source, NULL, &error), "accepted %.*s", (int)source.length, source.bytes);
  return error;
}

void expect_error(const pv_error *error, const refusal *expected) {
  char position[48];
  (void)snprintf(position, sizeof position, "%" PRId64 ":%" PRId64, error->line, error->column);
  const char *place = error->has_pointer ? error->pointer : position;
  cr_expect(error->status == expected->status && strcmp(place, expected->place) == 0 &&
                strstr(error->detail, requote(expected->cause)),
            "%s\n gave %d at '%s': %s", expected->text, error->status, place, error->detail);
}

void expect_refusals(const char *format, const refusal *refusals, size_t count) {
  for (size_t i = 0; i < count; i++) {
    pv_error error = refuse_source(source_of(format, refusals[i].text));
    expect_error(&error, &refusals[i]);
  }
}

static void describe_task(pv_text *out, const pv_model *model, const pv_task *task) {
  pv_text_format(out, "%s:%" PRId64, task->id, task->modes->duration);
  for (int32_t u = 0; u < task->modes->use_count; u++)
    pv_text_format(out, "@%s*%" PRId64, model->resources.at[task->modes->uses[u].resource].id,
                   task->modes->uses[u].amount);
  if (task->release)
    pv_text_format(out, ">=%" PRId64, task->release);
  if (task->deadline != PV_UNLIMITED)
    pv_text_format(out, "<=%" PRId64, task->deadline);
  if (task->group)
    pv_text_format(out, "(%s)", task->group);
  pv_text_add(out, " ");
}

const char *describe(const pv_model *model) {
  pv_text out = {.memory = &test_memory};
  pv_text_add(&out, "");
  for (int32_t r = 0; r < model->resources.count; r++)
    pv_text_format(&out, "%s/%" PRId64 " ", model->resources.at[r].id, model->resources.at[r].capacity);
  for (int32_t t = 0; t < model->tasks.count; t++)
    describe_task(&out, model, &model->tasks.at[t]);
  for (int32_t p = 0; p < model->precedences.count; p++)
    pv_text_format(&out, "%s<%s ", model->tasks.at[model->precedences.at[p].before].id,
                   model->tasks.at[model->precedences.at[p].after].id);
  return pv_keep_text(&test_memory, out.at, out.length ? out.length - 1 : 0);
}

pv_text repeated(const char *opening, const char *piece, int times, const char *closing) {
  pv_text text = {.memory = &test_memory};
  pv_text_add(&text, opening);
  for (int i = 0; i < times; i++)
    pv_text_add(&text, piece);
  pv_text_add(&text, closing);
  return text;
}

static void spell_variable(pv_text *out, const pv_model *model, int64_t place) {
  const pv_declaration *declared = model->declarations.at + model->declarations.count - 1;
  while (declared->first > place)
    declared--;
  pv_text_add(out, declared->name);
  if (declared->size >= 0)
    pv_text_integer(out, place - declared->first);
}

static const char *name_of(const pv_expression *node) {
  if (node->op == PV_OP_RELATION)
    return node->relation->name;
  int32_t position = 0;
  while (pv_operator_at(NULL, position)->op != node->op)
    position++;
  return pv_operator_at(NULL, position)->name;
}

static void spell_node(pv_text *out, const pv_model *model, const pv_expression *node) {
  if (node->op == PV_OP_CONSTANT && node->type == PV_TYPE_BOOL) {
    pv_text_add(out, node->value ? "true" : "false");
  } else if (node->op == PV_OP_CONSTANT) {
    pv_text_integer(out, node->value);
  } else if (node->op == PV_OP_VARIABLE) {
    spell_variable(out, model, node->value);
  } else if (node->op == PV_OP_TASK) {
    pv_text_add(out, model->tasks.at[node->value].id);
  } else {
    bool is_array = node->op == PV_OP_ARRAY;
    pv_text_format(out, "%s%s", is_array ? "" : name_of(node), is_array ? "[" : "(");
    for (int32_t i = 0; i < node->count; i++) {
      pv_text_add(out, i ? "," : "");
      spell_node(out, model, node->items[i]);
    }
    pv_text_add(out, is_array ? "]" : ")");
  }
}

const char *spell(const pv_model *model, const pv_expression *expression) {
  pv_text out = {.memory = &test_memory};
  spell_node(&out, model, expression);
  return out.at;
}

#include "tests/language/describe.h"

#include "engine/model/language/catalogue.h"
#include "engine/support/text.h"

#include <signal.h>
#include <stdio.h>

static const char *name_of(const pv_expression *node) {
  const pv_operator *known = pv_operator_at(NULL, 0);
  for (int32_t position = 1; known->op != node->op; position++)
    known = pv_operator_at(NULL, position);
  return node->op == PV_OP_RELATION ? node->relation->name : node->op == PV_OP_ADD ? "sum" : known->name;
}

static void add_expression(pv_text *out, const pv_model *model, const pv_expression *node) {
  if (node->op == PV_OP_CONSTANT && node->type == PV_TYPE_BOOL)
    pv_text_add(out, node->value ? "true" : "false");
  else if (node->op == PV_OP_CONSTANT)
    pv_text_integer(out, node->value);
  else if (node->op == PV_OP_VARIABLE || node->op == PV_OP_TASK)
    pv_text_add(out,
                node->op == PV_OP_TASK ? model->tasks.at[node->value].id : model->declarations.at[node->value].name);
  else {
    pv_text_format(out, node->op == PV_OP_ARRAY ? "%s[" : "%s(", node->op == PV_OP_ARRAY ? "" : name_of(node));
    for (int32_t i = 0; i < node->count; i++) {
      pv_text_add(out, i ? ", " : "");
      add_expression(out, model, node->items[i]);
    }
    pv_text_add(out, node->op == PV_OP_ARRAY ? "]" : ")");
  }
}

/* A comma, unless a list or an object has just begun. */
static pv_text *next(pv_text *out) {
  char last = out->at[out->length - 1];
  pv_text_add(out, last == '[' || last == '{' ? "" : ",");
  return out;
}

static void add_variables(pv_text *out, const pv_model *model) {
  pv_text_add(out, "\"variables\":{");
  for (int32_t d = 0; d < model->declarations.count; d++) {
    const pv_declaration *declared = &model->declarations.at[d];
    pv_text_format(next(out), "\"%s\":{", declared->name);
    if (declared->is_bool)
      pv_text_add(out, "\"type\":\"bool\"");
    else if (!declared->values)
      pv_text_format(out, "\"min\":%ld,\"max\":%ld", declared->min, declared->max);
    for (int32_t i = 0; declared->values && i < declared->value_count; i++)
      pv_text_format(out, "%s%ld", i ? "," : "\"values\":[", declared->values[i]);
    pv_text_add(out, declared->values ? "]}" : "}");
  }
  pv_text_add(out, "},\"output\":[");
  for (int32_t d = 0; d < model->declarations.count; d++)
    if (model->declarations.at[d].reported)
      pv_text_quoted(next(out), model->declarations.at[d].name);
  pv_text_add(out, "],\"hint\":{\"values\":{");
  for (int32_t d = 0; model->hint.values && d < model->declarations.count; d++)
    if (model->hint.values[d] != PV_NOT_GIVEN)
      pv_text_format(next(out), "\"%s\":%ld", model->declarations.at[d].name, model->hint.values[d]);
  pv_text_add(out, "}}");
}

static void add_tasks(pv_text *out, const pv_model *model) {
  pv_text_add(out, ",\"resources\":[{\"id\":\"m\"}],\"tasks\":[");
  for (int32_t t = 0; t < model->tasks.count; t++) {
    const pv_task *task = &model->tasks.at[t];
    pv_text_format(next(out), "{\"id\":\"%s\",\"duration\":%ld,\"release\":%ld,\"uses\":{\"m\":%d}", task->id,
                   task->modes->duration, task->release, task->modes->use_count);
    if (task->deadline != PV_UNLIMITED)
      pv_text_format(out, ",\"deadline\":%ld", task->deadline);
    for (int32_t p = 0; p < model->precedences.count; p++)
      if (model->precedences.at[p].after == t)
        pv_text_format(out, ",\"after\":[\"%s\"]", model->tasks.at[model->precedences.at[p].before].id);
    pv_text_add(out, "}");
  }
  pv_text_add(out, "]");
}

static void add_search(pv_text *out, const pv_model *model) {
  static const char *const selections[] = {"input_order", "first_fail", "smallest", "largest", "activity"};
  static const char *const orders[] = {"min", "max", "split", "random"};
  static const char *const learning[] = {"\"auto\"", "true", "false"};
  pv_text_format(out, ",\"search\":{\"strategy\":\"%s\",\"branch\":[", model->strategy ? "depth_first" : "auto");
  for (int32_t p = 0; p < model->phases.count; p++) {
    const pv_phase *phase = &model->phases.at[p];
    pv_text_format(next(out), "{\"select\":\"%s\",\"value\":\"%s\",\"variables\":[\"", selections[phase->select],
                   orders[phase->value]);
    add_expression(out, model, phase->variables);
    pv_text_add(out, "\"]}");
  }
  pv_text_format(out, "]},\"options\":{\"seed\":%ld,\"learning\":%s%s}", model->options.seed,
                 learning[model->options.learning], model->objectives.count ? "" : ",\"solutions\":\"all\"");
}

void print_problem(const pv_model *model) {
  static const char *const consistencies[] = {"null", "\"bounds\"", "\"domain\""};
  pv_memory memory = {0};
  pv_text out = {.memory = &memory};
  pv_text_add(&out, "{");
  add_variables(&out, model);
  if (model->tasks.count)
    add_tasks(&out, model);
  pv_text_add(&out, ",\"constraints\":[");
  for (int32_t c = 0; c < model->constraints.count; c++) {
    pv_text_format(next(&out), "{\"consistency\":%s,\"require\":\"",
                   consistencies[model->constraints.at[c].consistency]);
    add_expression(&out, model, model->constraints.at[c].require);
    pv_text_add(&out, "\"}");
  }
  for (int32_t i = 0; i < model->objectives.count; i++) {
    pv_text_format(&out, "%s{\"%s\":\"", i ? "," : "],\"objective\":[",
                   model->objectives.at[i].maximize ? "maximize" : "minimize");
    add_expression(&out, model, model->objectives.at[i].expression);
    pv_text_add(&out, "\"}");
  }
  pv_text_add(&out, "]");
  add_search(&out, model);
  (void)fprintf(stderr, "%s}\n", out.at);
  pv_memory_clear(&memory);
}

static const pv_model *running;

static void print_running(int signal_number) {
  if (running)
    print_problem(running);
  (void)raise(signal_number);
}

void describe_on_abort(const pv_model *model) {
  running = model;
  sigaction(SIGABRT, &(struct sigaction){.sa_handler = print_running, .sa_flags = SA_RESETHAND}, NULL);
}

/* A solution as text: a line for each variable, then the schedule. */
#include "clients/cli/result.h"

#include "clients/cli/chart.h"
#include "clients/cli/output.h"
#include "protocol/decimal.h"

#include <unistd.h>

static void add_value(pv_text *out, json_t *value) {
  if (json_is_integer(value)) {
    pv_text_integer(out, json_integer_value(value));
  } else if (json_is_real(value)) {
    pv_text_add(out, pv_spell_decimal(json_real_value(value)).text);
  } else if (json_is_array(value)) {
    pv_text_add(out, "[");
    for (size_t i = 0; i < json_array_size(value); i++) {
      pv_text_add(out, i ? ", " : "");
      add_value(out, json_array_get(value, i));
    }
    pv_text_add(out, "]");
  } else {
    pv_text json = {.memory = out->memory};
    add_json(&json, value, 0);
    add_safely(out, json.at);
    pv_release(out->memory, json.at);
  }
}

static void add_values(pv_text *out, json_t *values) {
  const char *name;
  json_t *value;
  json_object_foreach (values, name, value) {
    add_safely(out, name);
    pv_text_add(out, " = ");
    add_value(out, value);
    pv_text_add(out, "\n");
  }
}

bool print_solution(json_t *solution, const pv_model *model) {
  pv_memory memory = {0};
  pv_text out = {.memory = &memory};
  json_t *values = json_object_get(solution, "values");
  json_t *tasks = json_object_get(solution, "tasks");
  if (json_object_size(values)) {
    add_values(&out, values);
    pv_text_add(&out, "\n");
  }
  if (json_object_size(tasks)) {
    int width = terminal_width(STDOUT_FILENO);
    task_schedule schedule = read_schedule(&memory, tasks, model);
    add_schedule(&out, &schedule, width);
    pv_text_add(&out, "\n");
    if (width && model && model->resources.count) {
      gantt_chart chart = lay_out_chart(&memory, &schedule);
      add_terminal_chart(&out, &chart, width);
    }
  }
  bool printed = print_bytes(out.at, out.length);
  pv_memory_clear(&memory);
  return printed;
}

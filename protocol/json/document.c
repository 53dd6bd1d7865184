/* The top level of the problem document. */
#include "engine/model/open_values.h"
#include "protocol/flatzinc/flatzinc.h"
#include "protocol/json/sections.h"

#include <inttypes.h>
#include <string.h>

static bool read_name(pv_reader *reader, json_t *value, void *target) {
  pv_model *model = target;
  return pv_read_kept_text(reader, value, &model->name);
}

/* Text for people and editors, which means nothing to the solver. */
static bool read_remark(pv_reader *reader, json_t *value, void *target) {
  (void)target;
  const char *text = NULL;
  return pv_read_text(reader, value, &text);
}

static bool read_flatzinc(pv_reader *reader, json_t *value, void *target) {
  const char *text = NULL;
  pv_error error = {0};
  if (!pv_read_text(reader, value, &text))
    return false;
  return pv_read_flatzinc(&(pv_tokens){.text = {text, strlen(text)}, .error = &error}, target) ||
         pv_reject(reader, "line %" PRId64 ", column %" PRId64 ": %s", error.line, error.column, error.detail);
}

/* A section comes after those that it refers to. */
static const pv_key sections[] = {
    {"name", .read = read_name},
    {"description", .read = read_remark},
    {"$schema", .read = read_remark},
    {"flatzinc", .read = read_flatzinc}, /* to refuse anything but text, which is read as below */
    {"clock", .read = pv_read_clock},
    {"variables", .read = pv_read_variables},
    {"resources", .read = pv_read_resources},
    {"tasks", .read = pv_read_tasks},
    {"precedences", .read = pv_read_precedences},
    {"hint", .read = pv_read_hint},
    {"definitions", .read = pv_read_definitions},
    {"constraints", .read = pv_read_constraints},
    {"objective", .read = pv_read_objective},
    {"output", .read = pv_read_output},
    {"search", .read = pv_read_search},
    {"options", .read = pv_read_options},
    {0},
};

/* A document may instead hold a whole FlatZinc file, which is how a job keeps one. */
static const pv_key wrapper[] = {
    {"name", .read = read_name},
    {"flatzinc", .read = read_flatzinc},
    {"options", .read = pv_read_options},
    {0},
};

bool pv_read_document(pv_reader *reader, json_t *root) {
  pv_model *model = reader->model;
  if (!pv_read_object(reader, root, json_is_string(json_object_get(root, "flatzinc")) ? wrapper : sections, model))
    return false;
  if (!model->hint.open) /* a section after the hint may be the first to use a system */
    model->hint.open = pv_new_open_values(model, &model->memory);
  return true;
}

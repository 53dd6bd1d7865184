/* The top level of the problem document. */
#include "engine/model/open_values.h"
#include "protocol/json/sections.h"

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

/* A section comes after those that it refers to. */
static const pv_key sections[] = {
    {"name", .read = read_name},
    {"description", .read = read_remark},
    {"$schema", .read = read_remark},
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

bool pv_read_document(pv_reader *reader, json_t *root) {
  pv_model *model = reader->model;
  if (!pv_read_object(reader, root, sections, model))
    return false;
  if (!model->hint.open) /* a section after the hint may be the first to use a system */
    model->hint.open = pv_new_open_values(model, &model->memory);
  return true;
}

/* `proviso convert`: a problem as a document to read and edit, with a line for each task or resource. */
#include "clients/cli/input.h"
#include "clients/cli/output.h"

static void add_member(pv_text *out, const char *key, json_t *value) {
  pv_text_add(out, "  ");
  pv_text_quoted(out, key);
  pv_text_add(out, ": ");
  size_t count = json_array_size(value);
  if (!count) {
    add_json(out, value, 0);
    return;
  }
  for (size_t i = 0; i < count; i++) {
    pv_text_add(out, i ? ",\n    " : "[\n    ");
    add_json(out, json_array_get(value, i), 0);
  }
  pv_text_add(out, "\n  ]");
}

static bool print_laid_out(pv_text *out, json_t *document) {
  const char *key, *separator = "\n";
  json_t *value;
  pv_text_add(out, "{");
  json_object_foreach (document, key, value) {
    pv_text_add(out, separator);
    add_member(out, key, value);
    separator = ",\n";
  }
  pv_text_add(out, "\n}");
  return print_json_text(out->at, out->length);
}

exit_status run_convert(invocation *call) {
  pv_text text = {.memory = &call->memory}, out = {.memory = &call->memory};
  pv_model *model = load_problem(call, call->operands[0], &text);
  if (!model)
    return STATUS_BAD_INPUT;
  pv_model_free(model);
  json_error_t error;
  json_t *document = json_loadb(text.at, text.length, 0, &error);
  if (!document) {
    complain("cannot lay out the document: %s", error.text);
    return STATUS_ERROR;
  }
  bool printed = call->flags[FLAG_JSON] ? print_json(document) : print_laid_out(&out, document);
  json_decref(document);
  return printed ? STATUS_OK : STATUS_ERROR;
}

#include "protocol/operators.h"

#include "engine/model/language/open_calls.h"
#include "protocol/encoding.h"

/* A plugin's words need not be valid UTF-8. */
static void write_text(pv_text *out, const char *lead, const char *text) {
  pv_text_add(out, lead);
  size_t start = out->length;
  if (text)
    pv_text_quoted(out, text);
  else
    pv_text_add(out, "null");
  pv_repair_utf8(out->at + start);
}

static void write_signature(pv_text *out, const pv_relation *relation) {
  pv_text signature = {.memory = out->memory};
  pv_text_format(&signature, "%s(", relation->name);
  for (int32_t i = 0; i < PV_MOST_PARAMETERS && relation->parameters[i].name; i++)
    pv_text_format(&signature, "%s%s", i ? ", " : "", relation->parameters[i].name);
  pv_text_add(&signature, relation->flattens ? "...)" : ")");
  write_text(out, ",\"signature\":", signature.at);
  pv_release(out->memory, signature.at);
}

static void write_operator(pv_text *out, const pv_operator *entry) {
  write_text(out, "{\"name\":", entry->name);
  write_text(out, ",\"group\":", entry->group);
  write_text(out, ",\"infix\":", entry->infix);
  if (entry->signature)
    write_text(out, ",\"signature\":", entry->signature);
  else
    write_signature(out, entry->relation);
  write_text(out, ",\"summary\":", entry->summary ? entry->summary : entry->relation->summary);
  write_text(out, ",\"plugin\":", entry->plugin);
  pv_text_add(out, "}");
}

static void write_system(pv_text *out, const pv_system *system) {
  write_text(out, "{\"name\":", system->name);
  pv_text_add(out, ",\"keys\":[");
  for (int32_t i = 0; system->keys && system->keys[i]; i++)
    write_text(out, i ? "," : "", system->keys[i]);
  pv_text_add(out, "],\"operators\":[");
  size_t start = out->length;
  for (const pv_operation *operation = system->operations; operation && operation->takes; operation++)
    if (operation->name)
      write_text(out, out->length > start ? "," : "", operation->name);
  if (pv_find_operation(system, "eq") == &pv_unifies)
    write_text(out, out->length > start ? "," : "", "eq");
  if (pv_find_operation(system, "ne") == &pv_differs)
    write_text(out, out->length > start ? "," : "", "ne");
  pv_text_add(out, "]}");
}

void pv_write_operators(pv_text *out, const pv_catalogue *catalogue) {
  pv_text_add(out, "{\"operators\":[");
  const pv_operator *entry = NULL;
  for (int32_t i = 0; (entry = pv_operator_at(catalogue, i)); i++) {
    pv_text_add(out, i ? "," : "");
    write_operator(out, entry);
  }
  pv_text_add(out, "],\"systems\":[");
  const pv_system *system = NULL;
  for (int32_t i = 0; (system = pv_system_at(catalogue, i)); i++) {
    pv_text_add(out, i ? "," : "");
    write_system(out, system);
  }
  pv_text_add(out, "]}");
}

/* The problem document that states a session: the one that it began with, and its history. */
#include "protocol/json/sections.h"
#include "protocol/session/state.h"

#include <string.h>

/* Before an item or a member: a comma, unless it is the first. */
static void separate(pv_text *out) {
  if (!strchr("[{", out->at[out->length - 1]))
    pv_text_add(out, ",");
}

static void write_key(pv_text *out, const char *key) {
  separate(out);
  pv_text_quoted(out, key);
  pv_text_add(out, ":");
}

/* Starts a member with what the original has there, and leaves it open for more. */
static void reopen(pv_text *out, const json_t *original, const char *key, const char *empty) {
  const json_t *value = json_object_get(original, key);
  write_key(out, key);
  if (value && !json_is_null(value))
    pv_write_json(out, value);
  else
    pv_text_add(out, empty);
  out->length--;
}

static void extend(pv_text *out, const char *items) {
  if (*items)
    separate(out);
  pv_text_add(out, items);
}

static void write_history(pv_text *out, const json_t *original, pv_additions additions) {
  reopen(out, original, "variables", "{}");
  for (int32_t e = 0; e < additions.count; e++)
    extend(out, additions.at[e]->variables);
  pv_text_add(out, "}");
  reopen(out, original, "constraints", "[]");
  for (int32_t e = 0; e < additions.count; e++)
    extend(out, additions.at[e]->constraints);
  pv_text_add(out, "]");
}

/* A variable that was told is always reported. */
static void write_output(pv_text *out, const json_t *original, const pv_session *session) {
  if (!json_is_array(json_object_get(original, "output")))
    return;
  reopen(out, original, "output", "[]");
  for (int32_t d = session->ancestor->model->declarations.count; d < session->model.declarations.count; d++) {
    separate(out);
    pv_text_quoted(out, session->model.declarations.at[d].name);
  }
  pv_text_add(out, "]");
}

/* Those that `overruled` lacks. */
static void write_members(pv_text *out, json_t *object, const json_t *overruled) {
  for (void *member = json_object_iter(object); member; member = json_object_iter_next(object, member))
    if (!json_object_get(overruled, json_object_iter_key(member))) {
      write_key(out, json_object_iter_key(member));
      pv_write_json(out, json_object_iter_value(member));
    }
}

static bool read_options(pv_reader *reader, json_t *value, void *target) {
  *(json_t **)target = value;
  return json_is_object(value) || pv_reject_type(reader, value, "an object");
}

static bool write_document(pv_errand *errand) {
  static const pv_key keys[] = {{"options", .read = read_options}, {0}};
  static const char rewritten[] = "{\"variables\":0,\"constraints\":0,\"output\":0,\"options\":0}";
  const pv_session *session = errand->other;
  pv_text *out = errand->out;
  json_t *options = NULL;
  if (errand->request->length) {
    json_t *body = pv_read_body(errand);
    if (!body || !pv_read_object(&errand->reader, body, keys, (void *)&options))
      return false;
  }
  const pv_text *document = &session->ancestor->document;
  json_t *original = pv_parse_json(&errand->reader, (pv_slice){document->at, document->length});
  if (!original)
    return false;
  pv_text_add(out, "{");
  write_members(out, original, pv_parse_quietly(&errand->scratch, (pv_slice){rewritten, sizeof rewritten - 1}));
  write_history(out, original, pv_list_history(session, &errand->scratch));
  write_output(out, original, session);
  pv_text_add(out, ",\"options\":{");
  write_members(out, json_object_get(original, "options"), options);
  write_members(out, options, NULL);
  pv_text_add(out, "}}");
  return true;
}

bool pv_session_document(const pv_session *session, const pv_session_request *request, pv_text *out, pv_error *error) {
  pv_errand errand = {.request = request, .other = session, .out = out};
  return pv_expect_alive(session, error) && pv_run_errand(&errand, write_document, error);
}

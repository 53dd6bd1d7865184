#include "daemon/support/fields.h"

#include <stdio.h>

typedef struct reading {
  pv_slice text;
  const pv_key *keys;
  void *target;
  pv_reader reader;
  bool accepted;
} reading;

static void read_object(void *context) {
  reading *self = context;
  if (!pv_decode(&self->text, self->reader.scratch, self->reader.error))
    return;
  json_t *root = pv_parse_json(&self->reader, self->text);
  self->accepted = root && pv_read_object(&self->reader, root, self->keys, self->target);
}

bool fields_read(const blob *body, size_t most_bytes, const pv_key *keys, void *target, pv_error *error) {
  pv_slice text = body ? (pv_slice){body->text.at, body->text.length} : (pv_slice){"{}", 2};
  if (text.length > most_bytes)
    return pv_refuse(error, 413, "the body of this request may have at most %zu bytes", most_bytes);
  pv_memory scratch = {.budget = body ? body->memory.budget : NULL};
  reading self = {text, keys, target, {.scratch = &scratch, .error = error}, false};
  if (!pv_memory_try(read_object, &self))
    pv_refuse(error, 503, "the daemon has no memory for this body now (--total-memory-mb)");
  pv_memory_clear(&scratch);
  return self.accepted;
}

bool fields_blame(pv_error *error, const char *pointer) {
  char whole[sizeof error->pointer];
  (void)snprintf(whole, sizeof whole, "%.40s%.470s", pointer, error->has_pointer ? error->pointer : "");
  pv_repair_utf8(whole);
  (void)snprintf(error->pointer, sizeof error->pointer, "%s", whole);
  error->has_pointer = true;
  return false;
}

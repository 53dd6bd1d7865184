#include "daemon/support/blob.h"

#include <stdlib.h>

typedef struct writing {
  pv_text *out;
  void (*write)(pv_text *out, const void *subject);
  const void *subject;
} writing;

typedef struct span {
  const char *at;
  size_t length;
} span;

static void perform(void *context) {
  const writing *work = context;
  work->write(work->out, work->subject);
}

static void write_span(pv_text *out, const void *subject) {
  const span *more = subject;
  pv_text_append(out, more->at, more->length);
}

blob *blob_new(pv_budget *budget) {
  blob *bytes = malloc(sizeof *bytes);
  if (bytes)
    *bytes = (blob){.text.memory = &bytes->memory, .memory.budget = budget, .holders = 1};
  return bytes;
}

blob *blob_write(void (*write)(pv_text *out, const void *subject), const void *subject) {
  blob *bytes = blob_new(NULL);
  if (bytes && pv_memory_try(perform, &(writing){&bytes->text, write, subject}))
    return bytes;
  blob_drop(bytes);
  return NULL;
}

pv_text *blob_text(blob **bytes) {
  if (!*bytes && !(*bytes = blob_new(NULL)))
    pv_memory_exhausted();
  return &(*bytes)->text;
}

bool blob_append(blob *bytes, const char *more, size_t length) {
  return pv_memory_try(perform, &(writing){&bytes->text, write_span, &(span){more, length}});
}

bool blob_charge(blob *bytes, pv_budget *budget) {
  if (!pv_budget_charge(budget, bytes->memory.used))
    return false;
  bytes->memory.budget = budget;
  return true;
}

blob *blob_hold(blob *bytes) {
  if (bytes)
    bytes->holders++;
  return bytes;
}

void blob_drop(blob *bytes) {
  if (!bytes || --bytes->holders > 0)
    return;
  pv_memory_clear(&bytes->memory);
  free(bytes);
}

pv_slice blob_slice(const blob *bytes) {
  return bytes && bytes->text.at ? (pv_slice){bytes->text.at, bytes->text.length} : (pv_slice){"", 0};
}

size_t blob_footprint(const blob *bytes) {
  return bytes ? sizeof *bytes + bytes->memory.used : 0;
}

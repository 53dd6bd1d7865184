#include "daemon/plans/journal.h"

#include "daemon/store/events.h"
#include "daemon/store/results.h"

#include <string.h>

typedef struct entry {
  revision_record *revision;
  const blob *batch;
  size_t most_bytes;
} entry;

static bool is_of_type(const logged_event *event, const char *type) {
  return event->type_length == strlen(type) && memcmp(event->type, type, event->type_length) == 0;
}

/* The JSON begins with its `seq`. */
static void write_event(pv_text *out, revision_record *revision, const logged_event *event) {
  const char *rest = memchr(event->json, ',', event->json_length);
  long long seq = ++revision->solve.last_seq;
  size_t before = out->length;
  pv_text_format(out, "%lld %.*s {\"seq\":%lld,\"revision\":%lld", seq, (int)event->type_length, event->type, seq,
                 (long long)revision->number);
  pv_text_append(out, rest, event->json_length - (size_t)(rest - event->json));
  pv_text_add(out, "\n");
  revision->event_bytes += (int64_t)(out->length - before);
}

static void write_batch(pv_text *out, const void *subject) {
  const entry *given = subject;
  logged_event event;
  int64_t best = 0;
  for (size_t offset = 0; events_read(given->batch, &offset, &event);)
    if (is_of_type(&event, "solution"))
      best = event.seq;
  for (size_t offset = 0; events_read(given->batch, &offset, &event);) {
    bool has_room = (size_t)given->revision->event_bytes < given->most_bytes;
    if (is_of_type(&event, "done") || (has_room && !(is_of_type(&event, "solution") && event.seq < best)))
      write_event(out, given->revision, &event);
  }
}

blob *journal_enter(revision_record *revision, const blob *batch, size_t most_bytes) {
  return blob_write(write_batch, &(entry){revision, batch, most_bytes});
}

blob *journal_end(revision_record *revision, const char *error) {
  int64_t last_seq = revision->solve.last_seq;
  blob *done = results_end(&revision->solve, error);
  revision->solve.last_seq = last_seq;
  if (error)
    revision->result_revision = revision->number;
  blob *entered = done ? journal_enter(revision, done, 0) : NULL;
  blob_drop(done);
  return entered;
}

/* A batch of events in a blob: the unit in which a log is written, kept and read. Each event is one line,
 * `SEQ TYPE JSON`, so that a stream can frame it without parsing the JSON. */
#ifndef PV_DAEMON_STORE_EVENTS_H
#define PV_DAEMON_STORE_EVENTS_H

#include "daemon/support/blob.h"
#include "protocol/report.h"

typedef struct logged_event {
  int64_t seq;
  const char *type, *json; /* not terminated */
  size_t type_length, json_length;
} logged_event;

/* May unwind. */
void events_write(pv_text *batch, const pv_model *model, const pv_report *report, int64_t seq);
/* Reads the event at `offset` and moves past it. Returns false at the end, and at a line that is damaged. */
bool events_read(const blob *batch, size_t *offset, logged_event *event);
/* Where a piece of whole events that begins at `start` ends: within `most` bytes, or after one event. If that is before
 * the batch does, it sets `last_seq` to the piece's. */
size_t events_end_of_piece(const blob *batch, size_t start, size_t most, int64_t *last_seq);

#endif

#include "daemon/store/events.h"

#include <stdlib.h>
#include <string.h>

void events_write(pv_text *batch, const pv_model *model, const pv_report *report, int64_t seq) {
  pv_text_integer(batch, seq);
  pv_text_add(batch, " ");
  pv_text_add(batch, pv_report_name(report->type));
  pv_text_add(batch, " ");
  pv_write_report(batch, model, report, seq);
  pv_text_add(batch, "\n");
}

bool events_read(const blob *batch, size_t *offset, logged_event *event) {
  if (*offset >= batch->text.length)
    return false;
  const char *line = batch->text.at + *offset;
  const char *end = strchrnul(line, '\n');
  const char *first = memchr(line, ' ', (size_t)(end - line));
  const char *second = first ? memchr(first + 1, ' ', (size_t)(end - first - 1)) : NULL;
  if (!second || *end != '\n')
    return false;
  *event = (logged_event){strtoll(line, NULL, 10), first + 1, second + 1, (size_t)(second - first - 1),
                          (size_t)(end - second - 1)};
  *offset += (size_t)(end - line) + 1;
  return true;
}

size_t events_end_of_piece(const blob *batch, size_t start, size_t most, int64_t *last_seq) {
  if (batch->text.length - start <= most)
    return batch->text.length;
  size_t end = start;
  logged_event event;
  for (size_t next = start; events_read(batch, &next, &event) && (end == start || next - start <= most);) {
    if (next >= batch->text.length)
      return batch->text.length;
    end = next;
    *last_seq = event.seq;
  }
  return end;
}

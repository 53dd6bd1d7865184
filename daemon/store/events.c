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
  char *space = NULL;
  event->seq = strtoll(batch->text.at + *offset, &space, 10);
  event->type = space + 1;
  event->type_length = strcspn(event->type, " ");
  event->json = event->type + event->type_length + 1;
  event->json_length = (size_t)(strchrnul(event->json, '\n') - event->json);
  *offset = (size_t)(event->json - batch->text.at) + event->json_length + 1;
  return true;
}

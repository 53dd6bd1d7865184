#include "daemon/http/posting.h"

#include "daemon/http/reply.h"

#include <string.h>

void posting_read_parameters(exchange *request, pv_problem_source *source) {
  pv_setting *settings = request->parameters.at;
  size_t count = 0;
  for (int32_t p = 0; p < request->parameters.count; p++) {
    if (strcmp(settings[p].name, "format") == 0)
      source->format = settings[p].value;
    else
      settings[count++] = settings[p];
  }
  request->parameters.count = (int32_t)count;
  source->settings = settings;
  source->setting_count = count;
}

void posting_start(exchange *request, intake *reading) {
  posting_read_parameters(request, &reading->source);
  reading->service = request->service;
  reading->owner = request->owner;
  reading->body = request->body;
  request->body = NULL;
  exchange_hold(request);
  intake_start(reading);
}

const char *posting_share_note(const exchange *request) {
  return request->service->is_shared ? ", and one owner may have only a part of them (--owner-share)" : "";
}

void posting_refuse_full_queue(exchange *request) {
  reply_refusal(request, MHD_HTTP_TOO_MANY_REQUESTS,
                "the queue is full: this daemon takes %lld queued and running jobs and solves (--max-queue)%s",
                (long long)request->service->flags->max_queue, posting_share_note(request));
}

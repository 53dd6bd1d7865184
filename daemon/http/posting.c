#include "daemon/http/posting.h"

#include "daemon/http/reply.h"

#include <string.h>

void posting_start(exchange *request, intake *reading) {
  pv_setting *settings = request->parameters.at;
  size_t count = 0;
  for (int32_t p = 0; p < request->parameters.count; p++) {
    if (strcmp(settings[p].name, "format") == 0)
      reading->source.format = settings[p].value;
    else
      settings[count++] = settings[p];
  }
  request->parameters.count = (int32_t)count;
  reading->source.settings = settings;
  reading->source.setting_count = count;
  reading->service = request->service;
  reading->body = request->body;
  request->body = NULL;
  exchange_hold(request);
  intake_start(reading);
}

void posting_refuse_full_queue(exchange *request) {
  reply_refusal(request, MHD_HTTP_TOO_MANY_REQUESTS,
                "the queue is full: this daemon takes %lld unfinished jobs and solves at one time (--max-queue)",
                (long long)request->service->flags->max_queue);
}

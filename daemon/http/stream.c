#include "daemon/http/stream.h"

#include "daemon/http/reply.h"
#include "daemon/store/events.h"

#include <stdlib.h>
#include <string.h>

enum { BLOCK_BYTES = 8192, PIECES = 3 };

/* NDJSON's heartbeat is a space before the next event, which no reader of lines trips over as over an empty line. */
static const struct {
  const char *media_type, *tail, *heartbeat;
} framings[FRAMINGS] = {
    [FRAMING_NONE] = {"application/json", "", ""},
    [FRAMING_SSE] = {"text/event-stream", "\n\n", ": heartbeat\n\n"},
    [FRAMING_NDJSON] = {"application/x-ndjson", "\n", " "},
};

static double quality_of(const char *accept, const char *media_type) {
  const char *entry = strcasestr(accept, media_type);
  if (!entry)
    return 0;
  const char *quality = strcasestr(entry, "q=");
  return quality && quality < strchrnul(entry, ',') ? strtod(quality + 2, NULL) : 1;
}

stream_framing stream_choose_framing(const exchange *request, bool plain) {
  const char *accept = exchange_header(request, MHD_HTTP_HEADER_ACCEPT);
  stream_framing best = plain ? FRAMING_NONE : FRAMING_SSE;
  double best_quality = accept && plain ? quality_of(accept, framings[FRAMING_NONE].media_type) : 0;
  for (stream_framing other = FRAMING_NDJSON; accept && other > FRAMING_NONE; other--) {
    double quality = quality_of(accept, framings[other].media_type);
    if (quality > 0 && quality >= best_quality) {
      best = other;
      best_quality = quality;
    }
  }
  return best;
}

static stream_piece piece_of(const char *text) {
  return (stream_piece){text, strlen(text)};
}

static void frame(event_stream *self, const logged_event *event) {
  if (self->framing == FRAMING_SSE)
    snprintf(self->head, sizeof self->head, "id: %lld\nevent: %.*s\ndata: ", (long long)event->seq,
             (int)event->type_length, event->type);
  self->pieces[0] = piece_of(self->head);
  self->pieces[1] = (stream_piece){event->json, event->json_length};
  self->pieces[2] = piece_of(framings[self->framing].tail);
  self->after = event->seq;
}

/* Returns false if there is no event yet, or no more. */
static bool frame_next(event_stream *self) {
  for (;;) {
    logged_event event;
    while (self->batch && events_read(self->batch, &self->offset, &event))
      if (event.seq > self->after) {
        frame(self, &event);
        return true;
      }
    stream_clear(self);
    if (self->state == STREAM_OPEN)
      self->refill(self->source);
    if (!self->batch)
      return false;
  }
}

static size_t copy_pieces(event_stream *self, char *buffer, size_t room) {
  size_t copied = 0;
  for (stream_piece *piece = self->pieces; piece < self->pieces + PIECES; piece++) {
    size_t length = piece->length < room - copied ? piece->length : room - copied;
    if (!length)
      continue;
    memcpy(buffer + copied, piece->at, length);
    *piece = (stream_piece){piece->at + length, piece->length - length};
    copied += length;
  }
  return copied;
}

static void beat(void *context) {
  event_stream *self = context;
  if (!self->exchange->is_suspended)
    return;
  self->pieces[0] = piece_of(framings[self->framing].heartbeat);
  exchange_resume(self->exchange);
}

static ssize_t produce(void *context, uint64_t position, char *buffer, size_t room) {
  (void)position;
  event_stream *self = context;
  if (self->exchange->is_gone)
    return MHD_CONTENT_READER_END_WITH_ERROR;
  size_t length = copy_pieces(self, buffer, room);
  while (length < room && frame_next(self))
    length += copy_pieces(self, buffer + length, room - length);
  if (length)
    return (ssize_t)length;
  if (self->state != STREAM_OPEN)
    return self->state == STREAM_COMPLETE ? MHD_CONTENT_READER_END_OF_STREAM : MHD_CONTENT_READER_END_WITH_ERROR;
  exchange_suspend(self->exchange); /* or libmicrohttpd would ask again at once */
  exchange_set_alarm(self->exchange, self->exchange->service->flags->heartbeat, beat, self);
  return 0;
}

void stream_start(event_stream *self) {
  reply_with(self->exchange, MHD_HTTP_OK, framings[self->framing].media_type,
             MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, BLOCK_BYTES, produce, self, NULL));
  reply_add_header(self->exchange, "X-Accel-Buffering", "no"); /* for a proxy in front */
}

void stream_feed(event_stream *self, blob *batch) {
  self->batch = blob_hold(batch);
  self->offset = 0;
  exchange_resume(self->exchange);
}

void stream_end(event_stream *self, stream_state state) {
  self->state = state;
  exchange_resume(self->exchange);
}

void stream_clear(event_stream *self) {
  blob_drop(self->batch);
  self->batch = NULL;
}

/* A reply that is a stream of events, as SSE or NDJSON. It holds one batch, and asks its source for the next only when
 * the socket has taken that one, so a slow reader costs no more memory than a quick one. */
#ifndef PV_DAEMON_HTTP_STREAM_H
#define PV_DAEMON_HTTP_STREAM_H

#include "daemon/http/exchange.h"

typedef enum { FRAMING_NONE, FRAMING_SSE, FRAMING_NDJSON, FRAMINGS } stream_framing;
typedef enum { STREAM_OPEN, STREAM_COMPLETE, STREAM_BROKEN } stream_state;

typedef struct stream_piece {
  const char *at;
  size_t length;
} stream_piece;

typedef struct event_stream {
  /* Given by the source. */
  exchange *exchange;
  stream_framing framing;
  int64_t after;                /* the last event that the client has, or is being sent */
  void (*refill)(void *source); /* calls stream_feed or stream_end, now or later */
  void *source;

  stream_state state;
  blob *batch; /* NULL while it is hungry */
  size_t offset;
  stream_piece pieces[3]; /* what is left of one event: its head, its JSON and its tail */
  char head[80];
} event_stream;

/* What the Accept header prefers. `plain` says whether plain JSON, FRAMING_NONE, is on offer; it or else SSE is the
 * default. */
stream_framing stream_choose_framing(const exchange *request, bool plain);

/* Replies 200. The stream must be part of the exchange's state. */
void stream_start(event_stream *self);
/* Gives a hungry stream a batch, which it holds. */
void stream_feed(event_stream *self, blob *batch);
/* Ends it after its batch. A broken stream lacks the last chunk, so that the client can tell. */
void stream_end(event_stream *self, stream_state state);
void stream_clear(event_stream *self);

#endif

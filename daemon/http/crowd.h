/* Keeps to --max-connections. A connection is seated while it carries an owner's request, and otherwise stands: it is
 * silent, between requests, still sending a head, or has no token. A few spare connections are accepted past the limit,
 * and those that have stood longest make room. So only seated connections can keep a client out, and it is told so. */
#ifndef PV_DAEMON_HTTP_CROWD_H
#define PV_DAEMON_HTTP_CROWD_H

#include "daemon/jobs/service.h"

struct peer;
struct server;

typedef struct crowd {
  int64_t open, busy;                        /* connections, and the seated among them */
  TAILQ_HEAD(standing_queue, peer) standing; /* longest first */
  uv_timer_t thinning;
} crowd;

/* How many connections may be past the limit. As many again may be closing, and as many again lingering. */
int64_t crowd_spare(void);
/* The most that --max-connections can be under the limit on descriptors. */
int64_t crowd_capacity(void);

void crowd_join(struct peer *client);
/* Does nothing to one that has left already. */
void crowd_leave(struct peer *client);
void crowd_seat(struct peer *client, account *owner);
/* After each request. */
void crowd_unseat(struct peer *client);

/* Makes the 503, and warns of it. */
void crowd_refuse(struct server *owner, pv_error *error);

#endif

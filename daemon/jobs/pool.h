/* A fixed set of threads that share any number of lanes of work in short time slices.
 *
 * A lane runs on one thread at a time, and holds none while it is ready or parked. The next slice goes to a lane that
 * is due, or else to the share that has had least time. Within a share it goes to the highest priority, and there to
 * the lane that has had least time, with all that are past their first tenth of a second taking turns. Some slices go
 * to the youngest lane and to the one that has waited longest, whatever their priority, so that none starves.
 *
 * Some steps of a large problem cannot be cut into slices. While every thread is held up in one, a relief thread takes
 * the lanes that are not heavy. */
#ifndef PV_DAEMON_JOBS_POOL_H
#define PV_DAEMON_JOBS_POOL_H

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/queue.h>

typedef enum {
  LANE_AGAIN,
  LANE_PARK, /* until pool_wake */
  LANE_END   /* the pool does not touch the lane again, so it may be gone already */
} lane_outcome;

/* One owner's claim on one pool. Zero it; then it is the pool's, and must outlive it. */
typedef struct pool_share {
  double served;
  unsigned turn;
} pool_share;

typedef struct lane_rank {
  pool_share *share;
  int64_t priority;
  bool is_heavy; /* it may overrun its slices */
} lane_rank;

typedef struct lane {
  lane_outcome (*work)(void *context, double until); /* returns soon after pv_now() passes `until` */
  void *context;
  lane_rank rank;
  /* The rest is the pool's, under its lock. */
  double served, due;
  bool parked, woken;
  TAILQ_ENTRY(lane) link;
} lane;

typedef struct pool {
  pthread_mutex_t lock;
  pthread_cond_t has_work;
  TAILQ_HEAD(lane_queue, lane) ready;
  double least_served; /* of a share, when one was last chosen */
  _Atomic double busy_seconds;
  int running;         /* threads in a slice, without the relief */
  double latest_start; /* of their slices */
  pthread_cond_t is_saturated;
  pthread_t relief;
  bool has_relief, is_relief_over, closing;
  pthread_t *threads;
  int thread_count;
} pool;

/* pool_close is needed even if this fails. */
bool pool_open(pool *workers, int thread_count, const char *name);
bool pool_add_relief(pool *workers);
/* Waits for the threads, once every lane has ended or is about to. */
void pool_close(pool *workers);

/* These are safe from any thread. */
void pool_add(pool *workers, lane *added, lane_rank rank, lane_outcome (*work)(void *context, double until),
              void *context);
/* If the lane is not parked yet, it is kept from parking once. */
void pool_wake(pool *workers, lane *sleeper);
/* For work that is about to end: the lane goes first from now on. */
void pool_hurry(pool *workers, lane *urgent);
/* Likewise from that time on, which replaces any given before. */
void pool_set_due(pool *workers, lane *urgent, double due);

#endif

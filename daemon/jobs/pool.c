#include "daemon/jobs/pool.h"

#include "engine/support/clock.h"

#include <math.h>
#include <stdlib.h>

static const double SLICE_SECONDS = 0.002;
static const double YOUTH_SECONDS = 0.1;
/* Of a share's slices. The long wait is for lanes below its highest priority. */
enum { OLDEST_EVERY = 4, YOUNGEST_EVERY = 2, LONG_WAIT = 32 };

static double age_of(const lane *each) {
  return fmin(each->served, YOUTH_SECONDS);
}

/* The first lane that is due, or else the oldest of the share that has had least. */
static lane *most_deserving(const pool *workers, double now) {
  lane *chosen = TAILQ_FIRST(&workers->ready);
  for (lane *other = chosen; other && chosen->due > now; other = TAILQ_NEXT(other, link))
    if (other->due <= now || other->rank.share->served < chosen->rank.share->served)
      chosen = other;
  return chosen;
}

static lane *choose_in_share(lane *oldest) {
  unsigned turn = ++oldest->rank.share->turn;
  bool heeds_age = turn % OLDEST_EVERY != 0;
  lane *highest = oldest;
  lane *youngest = oldest;
  for (lane *other = oldest; other; other = TAILQ_NEXT(other, link)) {
    if (other->rank.share != oldest->rank.share)
      continue;
    if (other->rank.priority > highest->rank.priority ||
        (other->rank.priority == highest->rank.priority && heeds_age && age_of(other) < age_of(highest)))
      highest = other;
    if (age_of(other) < age_of(youngest))
      youngest = other;
  }
  if (turn % LONG_WAIT == 0)
    return oldest;
  return turn % YOUNGEST_EVERY == 1 && age_of(youngest) < age_of(highest) ? youngest : highest;
}

static lane *take_next(pool *workers, double now) {
  lane *chosen = most_deserving(workers, now);
  if (chosen->due > now) {
    workers->least_served = fmax(workers->least_served, chosen->rank.share->served);
    chosen = choose_in_share(chosen);
  }
  TAILQ_REMOVE(&workers->ready, chosen, link);
  return chosen;
}

/* A share saves up nothing while it has no work, or less than it could use. */
static void make_ready(pool *workers, lane *added) {
  added->rank.share->served = fmax(added->rank.share->served, workers->least_served - SLICE_SECONDS);
  TAILQ_INSERT_TAIL(&workers->ready, added, link);
}

/* Takes and returns with the lock held. */
static void run_slice(pool *workers) {
  double start = pv_now();
  lane *running = take_next(workers, start);
  pool_share *share = running->rank.share;
  running->woken = false;
  pthread_mutex_unlock(&workers->lock);
  lane_outcome outcome = running->work(running->context, start + SLICE_SECONDS);
  double seconds = pv_now() - start;
  pthread_mutex_lock(&workers->lock);
  share->served += seconds;
  workers->busy_seconds = workers->busy_seconds + seconds;
  if (outcome == LANE_END)
    return;
  running->served += seconds;
  running->parked = outcome == LANE_PARK && !running->woken;
  if (!running->parked)
    make_ready(workers, running);
}

static void *serve(void *context) {
  pool *workers = context;
  pthread_mutex_lock(&workers->lock);
  while (!workers->closing || !TAILQ_EMPTY(&workers->ready)) {
    if (TAILQ_EMPTY(&workers->ready))
      pthread_cond_wait(&workers->has_work, &workers->lock);
    else
      run_slice(workers);
  }
  pthread_mutex_unlock(&workers->lock);
  return NULL;
}

bool pool_open(pool *workers, int thread_count, const char *name) {
  *workers = (pool){.lock = PTHREAD_MUTEX_INITIALIZER,
                    .has_work = PTHREAD_COND_INITIALIZER,
                    .threads = calloc((size_t)thread_count, sizeof(pthread_t))};
  TAILQ_INIT(&workers->ready);
  while (workers->threads && workers->thread_count < thread_count &&
         pthread_create(&workers->threads[workers->thread_count], NULL, serve, workers) == 0)
    pthread_setname_np(workers->threads[workers->thread_count++], name);
  return workers->thread_count == thread_count;
}

void pool_close(pool *workers) {
  pthread_mutex_lock(&workers->lock);
  workers->closing = true;
  pthread_mutex_unlock(&workers->lock);
  pthread_cond_broadcast(&workers->has_work);
  for (int t = 0; t < workers->thread_count; t++)
    pthread_join(workers->threads[t], NULL);
  free(workers->threads);
}

void pool_add(pool *workers, lane *added, lane_rank rank, lane_outcome (*work)(void *context, double until),
              void *context) {
  *added = (lane){.work = work, .context = context, .rank = rank, .due = INFINITY, .parked = true};
  pool_wake(workers, added);
}

void pool_wake(pool *workers, lane *sleeper) {
  pthread_mutex_lock(&workers->lock);
  bool was_parked = sleeper->parked;
  sleeper->parked = false;
  sleeper->woken = true;
  if (was_parked)
    make_ready(workers, sleeper);
  pthread_mutex_unlock(&workers->lock);
  if (was_parked)
    pthread_cond_signal(&workers->has_work);
}

void pool_hurry(pool *workers, lane *urgent, double due) {
  pthread_mutex_lock(&workers->lock);
  urgent->due = fmin(urgent->due, due);
  pthread_mutex_unlock(&workers->lock);
}

void pool_postpone(pool *workers, lane *urgent, double seconds) {
  pthread_mutex_lock(&workers->lock);
  if (urgent->due > 0)
    urgent->due += seconds;
  pthread_mutex_unlock(&workers->lock);
}

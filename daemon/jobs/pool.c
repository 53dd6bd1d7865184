#include "daemon/jobs/pool.h"

#include "engine/support/clock.h"

#include <math.h>
#include <stdlib.h>

static const double SLICE_SECONDS = 0.002;
static const double YOUTH_SECONDS = 0.1;
enum { OLDEST_EVERY = 4 };

static lane *take_next(pool *workers, double now) {
  lane *oldest = TAILQ_FIRST(&workers->ready);
  lane *chosen = oldest;
  for (lane *other = oldest; other && chosen->due > now; other = TAILQ_NEXT(other, link))
    if (other->due <= now || other->served < fmin(chosen->served, YOUTH_SECONDS))
      chosen = other;
  if (chosen->due > now && ++workers->turn % OLDEST_EVERY == 0)
    chosen = oldest;
  TAILQ_REMOVE(&workers->ready, chosen, link);
  return chosen;
}

/* Takes and returns with the lock held. */
static void run_slice(pool *workers) {
  double start = pv_now();
  lane *running = take_next(workers, start);
  running->woken = false;
  pthread_mutex_unlock(&workers->lock);
  lane_outcome outcome = running->work(running->context, start + SLICE_SECONDS);
  pthread_mutex_lock(&workers->lock);
  if (outcome == LANE_END)
    return;
  running->served += pv_now() - start;
  running->parked = outcome == LANE_PARK && !running->woken;
  if (!running->parked)
    TAILQ_INSERT_TAIL(&workers->ready, running, link);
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

void pool_add(pool *workers, lane *added, lane_outcome (*work)(void *context, double until), void *context) {
  *added = (lane){.work = work, .context = context, .due = INFINITY, .parked = true};
  pool_wake(workers, added);
}

void pool_wake(pool *workers, lane *sleeper) {
  pthread_mutex_lock(&workers->lock);
  bool was_parked = sleeper->parked;
  sleeper->parked = false;
  sleeper->woken = true;
  if (was_parked)
    TAILQ_INSERT_TAIL(&workers->ready, sleeper, link);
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

#include "daemon/jobs/pool.h"

#include "engine/support/clock.h"

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

static const double SLICE_SECONDS = 0.002;
static const double YOUTH_SECONDS = 0.1;
static const double OVERRUN_SECONDS = 0.01;
enum { RELIEF_MICROSECONDS = 5000 }; /* between its looks */
/* Of a share's slices. The long wait is for lanes below its highest priority. */
enum { OLDEST_EVERY = 4, YOUNGEST_EVERY = 2, LONG_WAIT = 32 };

static double age_of(const lane *each) {
  return fmin(each->served, YOUTH_SECONDS);
}

/* The first lane that is due, or else the oldest of the share that has had least. */
static lane *most_deserving(const pool *workers, double now, bool takes_heavy) {
  lane *chosen = NULL;
  for (lane *other = TAILQ_FIRST(&workers->ready); other && (!chosen || chosen->due > now);
       other = TAILQ_NEXT(other, link))
    if ((takes_heavy || !other->rank.is_heavy) &&
        (!chosen || other->due <= now || other->rank.share->served < chosen->rank.share->served))
      chosen = other;
  return chosen;
}

static lane *choose_in_share(lane *oldest, bool takes_heavy) {
  unsigned turn = ++oldest->rank.share->turn;
  bool heeds_age = turn % OLDEST_EVERY != 0;
  lane *highest = oldest;
  lane *youngest = oldest;
  for (lane *other = oldest; other; other = TAILQ_NEXT(other, link)) {
    if (other->rank.share != oldest->rank.share || (other->rank.is_heavy && !takes_heavy))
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

static lane *take_next(pool *workers, double now, bool takes_heavy) {
  lane *chosen = most_deserving(workers, now, takes_heavy);
  if (!chosen)
    return NULL;
  if (chosen->due > now) {
    workers->least_served = fmax(workers->least_served, chosen->rank.share->served);
    chosen = choose_in_share(chosen, takes_heavy);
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
static void run_slice(pool *workers, lane *running, double start) {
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
    double now = pv_now();
    lane *next = take_next(workers, now, true);
    if (!next) {
      pthread_cond_wait(&workers->has_work, &workers->lock);
      continue;
    }
    workers->latest_start = now;
    if (++workers->running == workers->thread_count)
      pthread_cond_signal(&workers->is_saturated);
    run_slice(workers, next, now);
    workers->running--;
  }
  pthread_mutex_unlock(&workers->lock);
  return NULL;
}

static void *relieve(void *context) {
  pool *workers = context;
  pthread_mutex_lock(&workers->lock);
  while (!workers->is_relief_over) {
    if (workers->running < workers->thread_count)
      pthread_cond_wait(&workers->is_saturated, &workers->lock);
    double now = pv_now();
    bool is_needed = workers->running == workers->thread_count && now - workers->latest_start >= OVERRUN_SECONDS;
    lane *next = is_needed ? take_next(workers, now, false) : NULL;
    if (next) {
      run_slice(workers, next, now);
      pthread_cond_signal(&workers->has_work); /* the lane may be ready again, and a thread free by now */
    } else {
      pthread_mutex_unlock(&workers->lock);
      usleep(RELIEF_MICROSECONDS);
      pthread_mutex_lock(&workers->lock);
    }
  }
  pthread_mutex_unlock(&workers->lock);
  return NULL;
}

bool pool_open(pool *workers, int thread_count, const char *name) {
  *workers = (pool){.lock = PTHREAD_MUTEX_INITIALIZER,
                    .has_work = PTHREAD_COND_INITIALIZER,
                    .is_saturated = PTHREAD_COND_INITIALIZER,
                    .threads = calloc((size_t)thread_count, sizeof(pthread_t))};
  TAILQ_INIT(&workers->ready);
  pthread_mutex_lock(&workers->lock);
  while (workers->threads && workers->thread_count < thread_count &&
         pthread_create(&workers->threads[workers->thread_count], NULL, serve, workers) == 0)
    pthread_setname_np(workers->threads[workers->thread_count++], name);
  pthread_mutex_unlock(&workers->lock);
  return workers->thread_count == thread_count;
}

bool pool_add_relief(pool *workers) {
  workers->has_relief = pthread_create(&workers->relief, NULL, relieve, workers) == 0;
  if (workers->has_relief)
    pthread_setname_np(workers->relief, "relief");
  return workers->has_relief;
}

void pool_close(pool *workers) {
  pthread_mutex_lock(&workers->lock);
  workers->is_relief_over = true;
  pthread_mutex_unlock(&workers->lock);
  pthread_cond_signal(&workers->is_saturated);
  if (workers->has_relief) /* first, since a lane that it runs may need a thread again */
    pthread_join(workers->relief, NULL);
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

void pool_hurry(pool *workers, lane *urgent) {
  pool_set_due(workers, urgent, 0);
}

void pool_set_due(pool *workers, lane *urgent, double due) {
  pthread_mutex_lock(&workers->lock);
  if (urgent->due > 0)
    urgent->due = due;
  pthread_mutex_unlock(&workers->lock);
}

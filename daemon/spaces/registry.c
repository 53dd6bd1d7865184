#include "daemon/spaces/registry.h"

#include "engine/support/clock.h"

#include <math.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

enum { REMEMBERED = 16384 };

/* How long the loop frees expired spaces before it sees to other things. */
static const double SWEEP_SECONDS = 0.001;

static int compare_ids(const void *a, const void *b) {
  return strcmp(((const held_space *)a)->id.text, ((const held_space *)b)->id.text);
}

bool registry_open(space_registry *self, const flags *settings, mailbox *box, pv_budget *budget) {
  *self = (space_registry){.flags = settings,
                           .mailbox = box,
                           .budget = {.parent = budget, .limit = megabytes(settings->space_memory_mb)},
                           .expiry.data = self,
                           .expired = calloc(REMEMBERED, sizeof(job_id))};
  TAILQ_INIT(&self->idle);
  uv_timer_init(box->bell.loop, &self->expiry);
  return pool_open(&self->workers, (int)settings->workers, "space worker") && self->expired;
}

void registry_close(space_registry *self) {
  pool_close(&self->workers);
  for (held_space *space = TAILQ_FIRST(&self->idle), *next = NULL; space; space = next) {
    next = TAILQ_NEXT(space, link);
    registry_free(self, space);
  }
  free(self->expired);
  uv_close((uv_handle_t *)&self->expiry, NULL);
}

held_space *registry_add(space_registry *self, pv_error *error) {
  if (self->count >= self->flags->max_spaces) {
    pv_refuse(error, 429, "this daemon holds at most %lld spaces (--max-spaces); delete one that is no longer needed",
              (long long)self->flags->max_spaces);
    return NULL;
  }
  held_space *space = calloc(1, sizeof *space);
  if (!space || !job_id_choose(&space->id) || !tsearch(space, &self->by_id, compare_ids)) {
    free(space);
    pv_refuse(error, 503, "the daemon is out of memory");
    return NULL;
  }
  TAILQ_INIT(&space->claims);
  self->count++;
  return space;
}

static bool has_expired(const space_registry *self, const char *id) {
  for (size_t e = 0; e < self->expired_count && e < REMEMBERED; e++)
    if (strcmp(self->expired[e].text, id) == 0)
      return true;
  return false;
}

held_space *registry_find(const space_registry *self, const char *id, pv_error *error) {
  held_space **node = tfind(&(held_space){.id = job_id_from(id)}, &self->by_id, compare_ids);
  if (node)
    return *node;
  if (has_expired(self, id))
    pv_refuse(error, 404, "space \"%s\" has expired: it was not used for %g seconds (--space-idle-timeout)", id,
              self->flags->space_idle_timeout);
  else
    pv_refuse(error, 404, "there is no space \"%.100s\"", id);
  return NULL;
}

static void sweep(uv_timer_t *timer);

static void plan_sweep(space_registry *self) {
  const held_space *first = TAILQ_FIRST(&self->idle);
  if (first)
    uv_timer_start(&self->expiry, sweep, (uint64_t)fmax(1, ceil(1000 * (first->expires_at - pv_now()))), 0);
}

static void sweep(uv_timer_t *timer) {
  space_registry *self = timer->data;
  double now = pv_now();
  for (held_space *space = TAILQ_FIRST(&self->idle), *next = NULL;
       space && space->expires_at <= now && pv_now() < now + SWEEP_SECONDS; space = next) {
    next = TAILQ_NEXT(space, link);
    self->expired[self->expired_count++ % REMEMBERED] = space->id;
    registry_free(self, space);
  }
  plan_sweep(self);
}

void registry_set_idle(space_registry *self, held_space *space, bool is_idle) {
  if (space->is_idle)
    TAILQ_REMOVE(&self->idle, space, link);
  space->is_idle = is_idle;
  if (!is_idle)
    return;
  space->expires_at = pv_now() + self->flags->space_idle_timeout;
  TAILQ_INSERT_TAIL(&self->idle, space, link);
  plan_sweep(self);
}

void registry_hide(space_registry *self, held_space *space) {
  tdelete(space, &self->by_id, compare_ids);
}

void registry_free(space_registry *self, held_space *space) {
  registry_set_idle(self, space, false);
  registry_hide(self, space);
  if (space->session)
    pv_session_free(space->session);
  free(space);
  self->count--;
}

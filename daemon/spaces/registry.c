#include "daemon/spaces/registry.h"

#include "engine/support/clock.h"

#include <math.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

enum { REMEMBERED = 16384, NODE_DIGITS = 6 };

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
                           .expired = calloc(REMEMBERED, sizeof(expired_space))};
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
  for (holding *each = SLIST_FIRST(&self->holdings), *next = NULL; each; each = next) {
    next = SLIST_NEXT(each, link);
    free(each);
  }
  free(self->expired);
  uv_close((uv_handle_t *)&self->expiry, NULL);
}

/* New if need be; NULL without memory. */
static holding *holding_of(space_registry *self, account *owner) {
  holding *found = SLIST_FIRST(&self->holdings);
  while (found && found->owner != owner)
    found = SLIST_NEXT(found, link);
  if (found || !(found = calloc(1, sizeof *found)))
    return found;
  found->owner = owner;
  found->budget.parent = &self->budget;
  SLIST_INSERT_HEAD(&self->holdings, found, link);
  return found;
}

void registry_bill(holding *spaces) {
  size_t used = atomic_load(&spaces->budget.used);
  atomic_fetch_add(&spaces->owner->budget.used, used - spaces->billed); /* which wraps round for a refund */
  spaces->billed = used;
}

static bool choose_id(const space_registry *self, job_id *id) {
  bool is_chosen = job_id_choose(id);
  if (self->node)
    memcpy(id->text, self->node->text, NODE_DIGITS);
  return is_chosen;
}

held_space *registry_add(space_registry *self, account *owner, space_allowance most, pv_error *error) {
  if (self->count >= self->flags->max_spaces) {
    pv_refuse(error, 429, "this daemon holds at most %lld spaces (--max-spaces); delete one that is no longer needed",
              (long long)self->flags->max_spaces);
    return NULL;
  }
  if (owner->spaces >= most.count) {
    pv_refuse(
        error, 429,
        "one owner may hold at most %lld spaces (--max-spaces, --owner-share); delete one that is no longer needed",
        (long long)most.count);
    return NULL;
  }
  holding *spaces = holding_of(self, owner);
  held_space *space = spaces ? calloc(1, sizeof *space) : NULL;
  if (!space || !choose_id(self, &space->id) || !tsearch(space, &self->by_id, compare_ids)) {
    free(space);
    pv_refuse(error, 503, "the daemon is out of memory");
    return NULL;
  }
  TAILQ_INIT(&space->claims);
  if (spaces->budget.limit != most.bytes)
    spaces->budget.limit = most.bytes;
  space->holding = spaces;
  owner->spaces++;
  self->count++;
  return space;
}

static bool has_expired(const space_registry *self, const account *owner, const char *id) {
  for (size_t e = 0; e < self->expired_count && e < REMEMBERED; e++)
    if (self->expired[e].owner == owner && strcmp(self->expired[e].id.text, id) == 0)
      return true;
  return false;
}

held_space *registry_find(const space_registry *self, const account *owner, const char *id, pv_error *error) {
  held_space **node = tfind(&(held_space){.id = job_id_from(id)}, &self->by_id, compare_ids);
  if (node && (*node)->holding->owner == owner)
    return *node;
  if (has_expired(self, owner, id))
    pv_refuse(error, 404, "space \"%s\" has expired: it was not used for %g seconds (--space-idle-timeout)", id,
              self->flags->space_idle_timeout);
  else if (self->node && strlen(id) == strlen(self->node->text) && strncmp(id, self->node->text, NODE_DIGITS) != 0)
    pv_refuse(
        error, 404,
        "space \"%s\" belongs to another node, or to one that has stopped: a space stays on the node that made it", id);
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
    self->expired[self->expired_count++ % REMEMBERED] = (expired_space){space->id, space->holding->owner};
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
  registry_bill(space->holding);
  space->holding->owner->spaces--;
  free(space);
  self->count--;
}

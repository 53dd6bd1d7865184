#include "daemon/http/crowd.h"

#include "daemon/http/peer.h"

#include <sys/resource.h>

enum {
  OTHER_DESCRIPTORS = 40, /* the loop's, the store's and the like */
  MOST_SPARE = 64,
  DESCRIPTORS_PER_SPARE = 16,
  GRACE_MILLISECONDS = 1000 /* for a connection to say what it wants, while there are spare ones */
};

static int64_t descriptor_limit(void) {
  struct rlimit limit;
  return getrlimit(RLIMIT_NOFILE, &limit) == 0 && limit.rlim_cur < INT32_MAX ? (int64_t)limit.rlim_cur : INT32_MAX;
}

int64_t crowd_spare(void) {
  int64_t affordable = descriptor_limit() / DESCRIPTORS_PER_SPARE;
  return affordable < MOST_SPARE ? affordable : MOST_SPARE;
}

int64_t crowd_capacity(void) {
  int64_t left = descriptor_limit() - OTHER_DESCRIPTORS - 3 * crowd_spare();
  return left > 0 ? left : 1;
}

void crowd_refuse(server *owner, pv_error *error) {
  pv_refuse(error, MHD_HTTP_SERVICE_UNAVAILABLE, "the daemon is at its limit of %lld connections (--max-connections)",
            (long long)owner->service->flags->max_connections);
  if (throttle_allows(&owner->warnings.crowd))
    log_event(LOG_WARNING, "connections_full", NULL, "%s", error->detail);
}

static void thin(uv_timer_t *timer) {
  server *owner = timer->data;
  crowd *self = &owner->crowd;
  int64_t most = owner->service->flags->max_connections;
  while (self->open > most && !TAILQ_EMPTY(&self->standing)) {
    peer *longest = TAILQ_FIRST(&self->standing);
    uint64_t stood = uv_now(owner->loop) - longest->standing_since;
    if (stood < GRACE_MILLISECONDS && self->open <= most + owner->spare) {
      uv_timer_start(timer, thin, GRACE_MILLISECONDS - stood, 0);
      return;
    }
    pv_error error;
    crowd_refuse(owner, &error);
    /* Between requests, a client expects a bare close, and connects again. */
    peer_dismiss(longest, longest->has_been_served && longest->pace.stage == PACE_IDLE ? NULL : &error);
  }
}

static void stand(peer *client) {
  client->standing_since = uv_now(client->server->loop);
  TAILQ_INSERT_TAIL(&client->server->crowd.standing, client, place);
}

static void give_up_place(peer *client) {
  crowd *self = &client->server->crowd;
  if (!client->seated_for) {
    TAILQ_REMOVE(&self->standing, client, place);
    return;
  }
  self->busy--;
  client->seated_for->requests--;
  client->seated_for = NULL;
}

void crowd_join(peer *client) {
  client->is_in_crowd = true;
  client->server->crowd.open++;
  stand(client);
  thin(&client->server->crowd.thinning);
}

void crowd_leave(peer *client) {
  if (!client->is_in_crowd)
    return;
  client->is_in_crowd = false;
  client->server->crowd.open--;
  give_up_place(client);
}

void crowd_seat(peer *client, account *owner) {
  give_up_place(client);
  client->seated_for = owner;
  client->server->crowd.busy++;
  owner->requests++;
}

void crowd_unseat(peer *client) {
  if (!client->is_in_crowd)
    return;
  client->has_been_served = true;
  give_up_place(client);
  stand(client);
}

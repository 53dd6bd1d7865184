/* The spaces that clients hold: their ids, their number and their expiry. All of it is the loop's, but for the pool and
 * the budget. */
#ifndef PV_DAEMON_SPACES_REGISTRY_H
#define PV_DAEMON_SPACES_REGISTRY_H

#include "daemon/jobs/account.h"
#include "daemon/support/flags.h"
#include "protocol/session.h"

/* One owner's spaces. A budget has one parent, and theirs is the registry's; so what they hold is added to the owner's
 * account after each errand, rather than as it is allocated. */
typedef struct holding {
  account *owner;
  pv_budget budget;
  size_t billed;
  SLIST_ENTRY(holding) link;
} holding;

/* What one owner may take of --max-spaces and --space-memory-mb. */
typedef struct space_allowance {
  int64_t count;
  size_t bytes;
} space_allowance;

typedef struct expired_space {
  job_id id;
  const account *owner;
} expired_space;

typedef struct held_space {
  job_id id;
  holding *holding;
  pv_session *session; /* belongs to the errand at the head of `claims` */
  TAILQ_HEAD(claim_queue, space_claim) claims;
  bool is_idle;
  double expires_at; /* while it is idle */
  TAILQ_ENTRY(held_space) link;
} held_space;

typedef struct space_registry {
  const flags *flags;
  mailbox *mailbox;
  const job_id *node; /* where several share a store: this one, with which its ids begin */
  pool workers;       /* its own, since a propagation is not cut into slices and must not hold up the jobs */
  pv_budget budget;
  int64_t count;
  void *by_id;
  TAILQ_HEAD(idle_queue, held_space) idle; /* longest first */
  uv_timer_t expiry;
  SLIST_HEAD(holding_list, holding) holdings;
  expired_space *expired; /* a ring of the latest */
  size_t expired_count;
  LIST_HEAD(errand_list, errand) errands;
} space_registry;

/* registry_close is needed even if this fails. */
bool registry_open(space_registry *self, const flags *settings, mailbox *box, pv_budget *budget);
/* Once no errand is left. */
void registry_close(space_registry *self);

/* A space that is not idle and has no session yet, or NULL with `error` set. */
held_space *registry_add(space_registry *self, account *owner, space_allowance most, pv_error *error);
/* NULL, with an error that says whether it has expired. Another owner's space is as one that never was. */
held_space *registry_find(const space_registry *self, const account *owner, const char *id, pv_error *error);
/* Brings the owner's account up to date. */
void registry_bill(holding *spaces);
/* An idle space expires. */
void registry_set_idle(space_registry *self, held_space *space, bool is_idle);
/* It is not found any more, but counts until it is freed. */
void registry_hide(space_registry *self, held_space *space);
void registry_free(space_registry *self, held_space *space);

#endif

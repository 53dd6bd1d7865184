/* One request's work on a space, done on a worker.
 *
 * An errand joins the queues of all its spaces at once, and starts when it heads them all. Any two queues therefore
 * agree on the order of the errands that they share, and none can wait for another in a circle. */
#ifndef PV_DAEMON_SPACES_ERRAND_H
#define PV_DAEMON_SPACES_ERRAND_H

#include "daemon/spaces/registry.h"

typedef enum {
  ERRAND_CREATE,
  ERRAND_READ,
  ERRAND_TELL,
  ERRAND_ASK,
  ERRAND_CLONE,
  ERRAND_COMMIT,
  ERRAND_MERGE,
  ERRAND_DOCUMENT,
  ERRAND_DELETE
} errand_kind;

typedef struct space_claim {
  struct errand *errand;
  held_space *space;
  TAILQ_ENTRY(space_claim) link;
} space_claim;

typedef struct errand {
  /* Given by the caller. */
  errand_kind kind;
  account *owner;
  held_space *space;        /* that it changes, reads or makes */
  held_space *from;         /* that it clones or merges, or NULL */
  bool is_shared;           /* the owner is one of several */
  const blob *body;         /* or NULL */
  pv_problem_source source; /* of a new space: the format and settings only */
  void (*done)(void *context);
  void *context;
  /* The outcome. A space that could not be made is gone, as is a deleted one. */
  bool has_succeeded;
  blob *answer; /* for the caller to drop */
  pv_error error;

  space_registry *registry;
  space_claim claims[2];
  int claim_count, claims_behind;
  atomic_bool cancelled;
  lane lane;
  message message;
  LIST_ENTRY(errand) link;
} errand;

/* These are for the loop's thread. A space that is being deleted cannot be found from the start. */
void errand_start(errand *self, space_registry *registry);
/* It ends promptly, and most likely fails. A deletion goes ahead. */
void errand_cancel(errand *self);
void errand_cancel_all(space_registry *registry);

#endif

/* Makes a revision and the problem to solve for it, off the loop and within the daemon's limits. It stores nothing. */
#ifndef PV_DAEMON_PLANS_DRAFT_H
#define PV_DAEMON_PLANS_DRAFT_H

#include "daemon/jobs/intake.h"
#include "daemon/plans/view.h"

typedef enum {
  DRAFT_PUT,    /* the body is a problem, and the settings become the plan's */
  DRAFT_CHANGE, /* the body is a batch of changes, and the settings are for this solve only */
  DRAFT_REPEAT  /* no new revision: the problem of the basis again, with the solution that it has so far */
} draft_kind;

typedef struct draft {
  /* Given by the caller, with the intake's service, owner, body, source and accepted_as. */
  draft_kind kind;
  const plan_view *basis; /* it must not change until the draft is done */
  pv_budget *budget;      /* for the new revision */
  void (*done)(void *context);
  void *context;
  intake intake;
  /* The outcome, if the intake has a problem. */
  pv_plan *content;
  blob *summary; /* of a solve that has not begun */
} draft;

void draft_start(draft *self);
void draft_clear(draft *self);

#endif

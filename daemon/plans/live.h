/* Plans in memory. A live plan does one thing at a time: it loads its newest revision, makes an edit, or stores what
 * its solve has found. Its view changes only once the store has, so no client sees what a crash could take back. All of
 * this is for the loop, and none of it calls back before it has returned. */
#ifndef PV_DAEMON_PLANS_LIVE_H
#define PV_DAEMON_PLANS_LIVE_H

#include "daemon/plans/condition.h"
#include "daemon/plans/view.h"

typedef struct live_plan live_plan;

/* A request's hold on a name, whether or not there is such a plan. It must outlast any view that the request copies. */
typedef struct plan_visitor {
  void (*notify)(void *context); /* after each change of the view or the log */
  void *context;
  live_plan *plan;
  int64_t doubt;
  LIST_ENTRY(plan_visitor) link;
} plan_visitor;

/* Returns false without memory. */
bool plan_enter(plan_visitor *visitor, service *backend, account *owner, const plan_name *name);
/* Never from within a notification. It accepts a visitor that has not entered. */
void plan_leave(plan_visitor *visitor);

/* For a request to the store. */
revision_record plan_named(const live_plan *self);
/* The newest revision. Otherwise NULL: with an error, or with a status of 0 if a notification will follow. */
const plan_view *plan_look(const plan_visitor *visitor, pv_error *error);
/* Starts the solve without waiting for more changes, since a client waits for it. */
void plan_hurry(live_plan *self);
/* The daemon is stopping, and has done all that it will for the plan. */
bool plan_has_stopped(const live_plan *self);

typedef enum { EDIT_PUT, EDIT_CHANGE, EDIT_DELETE } edit_kind;

typedef struct plan_edit {
  /* Given by the caller. */
  edit_kind kind;
  blob **body;              /* taken over, or held, when its turn comes */
  pv_problem_source source; /* the format and settings only */
  condition condition;
  void (*done)(void *context); /* the plan's view is then the one that the edit has made */
  void *context;

  pv_error error; /* its status is 0 if the edit is on disk */
  int64_t doubt;
  int32_t tries;
  STAILQ_ENTRY(plan_edit) link;
} plan_edit;

/* Edits are made in turn. Returns false, with the error set, if too many wait already. */
bool plan_submit(live_plan *self, plan_edit *edit);

/* For the service. It runs the loop until it has found the plans whose solves were unfinished, and logs why if
 * it fails. */
bool plans_revive(service *backend);
/* Has those go on, or all of them notice that the service is stopping. */
void plans_wake(service *backend);
/* Once the queue is empty and every visitor has left. */
void plans_close(service *backend);

/* For a node. The first two say that another may have changed that plan, or any. */
void plans_doubt(service *backend, const owner_name *owner, const plan_name *name);
void plans_doubt_all(service *backend);
/* Goes on with a solve that has been claimed. */
void plans_take_up(service *backend, const revision_record *claimed);
/* Returns their count, and with NULL does no more. */
int32_t plans_list_leases(const service *backend, lease *out);
void plans_lose(service *backend, const lease *lost);

#endif

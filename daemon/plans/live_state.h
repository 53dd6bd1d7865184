/* A live plan's insides, which live.c, editing.c, solving.c, doubts.c and revival.c share. */
#ifndef PV_DAEMON_PLANS_LIVE_STATE_H
#define PV_DAEMON_PLANS_LIVE_STATE_H

#include "daemon/jobs/run.h"
#include "daemon/plans/draft.h"
#include "daemon/plans/live.h"
#include "daemon/plans/loading.h"

struct live_plan {
  service *service;
  account *owner;
  plan_name name;
  pv_budget budget; /* of its revisions */
  LIST_HEAD(visitor_list, plan_visitor) visitors;
  STAILQ_HEAD(edit_queue, plan_edit) edits;
  int64_t edit_count;

  bool is_wanted; /* a visitor waits for it to be loaded */
  bool is_loaded;
  plan_view view;
  pv_error fault; /* why a view that is loaded has no content */

  bool is_unfinished; /* its solve is, and is this daemon's to do, so it is loaded without being asked for */
  run *run;           /* of the newest revision, or NULL */
  bool is_run_started;
  bool is_stalled;    /* the store has refused the run's oldest update */
  bool is_run_first;  /* for once, its updates go before edits, so that refused ones do not hold them back for ever */
  double quiet_until; /* by pv_now: the solve is not started, or tried again, before then */
  double unsolved_since; /* when the first revision after the newest result was stored */

  /* In a shared store. */
  job_id leased; /* the plan's id, and the attempt, when this node last got the lease */
  int64_t attempt;
  struct {
    int64_t raised, asked, settled, failed; /* the latest of each kind */
  } doubts;
  bool must_seize;     /* before its first edit is tried again */
  double yields_until; /* no edit is begun before then */

  bool is_busy;   /* with one of these */
  bool has_place; /* in the queue, which otherwise its run has */
  loading loading;
  draft draft;
  store_request request;
  sharing_request sharing;
  pv_chapter *chapters; /* that the request points to */
  revision_record superseded;

  uv_timer_t timer;
  size_t idle_bytes; /* 0 unless it is among the idle */
  LIST_ENTRY(live_plan) link;
  TAILQ_ENTRY(live_plan) idle_link;
};

/* For the log. They last until the end of the statement. */
#define PLAN_FIELDS(self)                                                                                              \
  LOG_FIELDS("plan", (self)->name.text, "owner", (self)->owner->name.text, "revision",                                 \
             numeral_of((self)->view.shown.record.number).text)

typedef struct numeral {
  char text[24];
} numeral;

numeral numeral_of(int64_t number);

/* live.c */

/* That plan, which is new if need be; NULL without memory. It is freed when it next finds that it has no use. */
live_plan *live_find(service *backend, account *owner, const plan_name *name);
/* Likewise, but NULL unless it is in memory. */
live_plan *live_look_up(service *backend, const owner_name *owner, const plan_name *name);
/* Has it look for work on the loop's next turn. */
void live_wake(void *plan);
/* Work keeps a place in the queue, so that the daemon does not close under it. */
void live_begin_work(live_plan *self);
void live_end_work(live_plan *self);
void live_notify(live_plan *self);
void live_pause(live_plan *self);
/* Forgets its view and its solve. */
void live_unload(live_plan *self);
void live_submit(live_plan *self, store_operation operation, void (*done)(void *context));

/* editing.c */

/* Takes up the first edit. */
void editing_begin(live_plan *self);

/* doubts.c */

/* Returns its number, or 0 if the store is not shared. */
int64_t doubts_raise(live_plan *self);
/* Whether the store has yet to be asked about that one. */
bool doubts_are_open(const live_plan *self, int64_t doubt);
/* Asks the store whether the view is still right, and unloads it if not. */
void doubts_settle(live_plan *self);
/* Gives up the solve if the store names another holder. */
void doubts_note_holder(live_plan *self, const revision_record *stored);
/* Takes the solve from its holder, whose writes would otherwise keep getting in the way of an edit. */
void doubts_seize(live_plan *self);

/* solving.c */

/* Starts the newest revision's solve, or stores its oldest update. Returns false if there is nothing to do. */
bool solving_go_on(live_plan *self);
/* Takes over the draft's problem for the newest revision, if there is memory. */
void solving_adopt(live_plan *self);
void solving_drop(live_plan *self);

#endif

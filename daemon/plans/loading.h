/* Reads a revision from the store, and makes a view of it off the loop. */
#ifndef PV_DAEMON_PLANS_LOADING_H
#define PV_DAEMON_PLANS_LOADING_H

#include "daemon/plans/view.h"

typedef struct loading {
  /* Given by the caller. */
  service *service;
  account *owner;
  pv_budget *budget;
  void (*done)(void *context);
  void *context;
  /* The outcome. The caller clears the view, which after an error may have records, but no content. */
  plan_view view;
  pv_error error; /* its status is 0 if there is none */

  store_request request;
  lane lane;
  message message;
} loading;

/* `wanted` has a name, an owner, and a revision's number or 0 for the newest. */
void loading_start(loading *self, revision_record wanted);

#endif

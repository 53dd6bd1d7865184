/* What a client tells a job that waits for it: to find more solutions, or which branch to take. */
#ifndef PV_DAEMON_JOBS_ORDER_H
#define PV_DAEMON_JOBS_ORDER_H

#include "daemon/jobs/intake.h"
#include "engine/model/solver.h"

typedef enum { ORDER_NONE, ORDER_NEXT, ORDER_DECISION } order_kind;

typedef struct order {
  /* Given by the caller. */
  order_kind kind;
  blob *body; /* or NULL */
  void (*done)(void *context);
  void *context;

  pv_error error; /* its status is 0 if the order was carried out */
  STAILQ_ENTRY(order) link;
} order;

/* Gives it the error that stands unless its job lives to take it. */
void order_presume_end(order *self);

/* What a solve has asked its client for. It belongs to the solve's lane. */
typedef struct dialogue {
  pv_solver *solver;
  pv_model *model;
  const pv_catalogue *catalogue;
  order_kind awaited;
  int64_t suggestion;              /* the id of the latest */
  const char *const *alternatives; /* only while a decision is awaited */
  int32_t alternative_count;
  size_t wasted; /* bytes that refused constraints have left in the model */
} dialogue;

void dialogue_note(dialogue *self, const pv_report *report);
/* Reads the order and carries it out, or refuses it and changes nothing. Call it between steps; while a decision is
 * awaited, no other thread may be in the solver. Never unwinds. */
void dialogue_take(dialogue *self, order *given);

#endif

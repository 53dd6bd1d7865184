/* A revision of a plan at one moment. A view is copied and cleared on the loop, and any thread may read it. */
#ifndef PV_DAEMON_PLANS_VIEW_H
#define PV_DAEMON_PLANS_VIEW_H

#include "daemon/jobs/service.h"

typedef struct held_revision {
  revision_record record;
  pv_plan *content; /* NULL where there is no revision */
} held_revision;

typedef struct plan_view {
  held_revision shown;
  held_revision earlier; /* the one whose result it shows, if that is not its own */
} plan_view;

plan_view view_copy(const plan_view *self);
void view_clear(plan_view *self);
held_revision revision_copy(const held_revision *self);
void revision_clear(held_revision *self);

/* The revision whose result it shows; its content is NULL if there is none. */
const held_revision *view_answered(const plan_view *self);
/* What a change to it would follow. */
pv_plan_basis view_basis(const plan_view *self);
/* The bytes of its head and its chapters. */
size_t view_size(const plan_view *self);

/* Work on more bytes of a plan than this would hold a worker up for too long. */
enum { LARGE_PLAN = 1 << 20 };

/* Has a thread do work of one step on so many bytes of a plan. */
void view_offload(service *backend, account *owner, size_t bytes, lane *added,
                  lane_outcome (*work)(void *context, double until), void *context);

/* Sets the error for a request about that plan which the store has refused. Returns false. */
bool view_refuse(pv_error *error, store_status status, const char *name);

#endif

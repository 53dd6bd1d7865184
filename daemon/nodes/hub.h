/* A job whose search is shared: its own solver only hears what the parts have found. The loop gathers that from the
 * store, the job's lane hears it, and so they take turns. */
#ifndef PV_DAEMON_NODES_HUB_H
#define PV_DAEMON_NODES_HUB_H

#include "daemon/jobs/run.h"
#include "daemon/nodes/node.h"

typedef struct hub hub;

/* Before the run starts, for the job of that id, owner and attempt. NULL without memory. */
hub *hub_open(cluster_node *holder, run *subject, job_record job);
/* Looks for news, now or when the lane has heard the last. */
void hub_gather(hub *self);
/* Once the run has sent its last update. It accepts NULL. */
void hub_close(hub *self);

/* From any thread: whether the store fails it, so that it hears nothing. It accepts NULL. */
bool hub_is_cut_off(const hub *self);
/* On the run's lane, when its solver has no event: lets it hear more, or returns false. May unwind. */
bool hub_feed(hub *self, pv_solver *solver, const pv_model *model);

#endif

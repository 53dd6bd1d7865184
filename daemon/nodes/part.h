/* The parts of shared searches that this node holds. All of this is for the loop. */
#ifndef PV_DAEMON_NODES_PART_H
#define PV_DAEMON_NODES_PART_H

#include "daemon/nodes/node.h"

/* Takes up a part that has been claimed, of the job of that id and owner. One that it has no memory for is not renewed,
 * and so goes to whoever claims it next. */
void part_begin(cluster_node *holder, const job_record *job, const part_record *claimed);

/* These two concern the parts of that job, or with NULL all. The first looks for a better solution, and for a wish for
 * a split. */
void parts_ask(cluster_node *holder, const job_id *id);
void parts_drop(cluster_node *holder, const job_id *id);

/* Returns their count, and with NULL does no more. */
int32_t parts_list_leases(const cluster_node *holder, lease *out);
void parts_lose(cluster_node *holder, const lease *lost);

#endif

/* A node's leases: getting them, and keeping them. */
#ifndef PV_DAEMON_NODES_LEASES_H
#define PV_DAEMON_NODES_LEASES_H

#include "daemon/nodes/node.h"

/* Each of these asks the store now, or once more when its last request is back. */
void leases_renew(cluster_node *self);
void leases_claim(cluster_node *self);
void leases_claim_part(cluster_node *self);

#endif

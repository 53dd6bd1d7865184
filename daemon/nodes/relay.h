/* An order for a job on another node goes there through the store, and its answer comes back the same way. */
#ifndef PV_DAEMON_NODES_RELAY_H
#define PV_DAEMON_NODES_RELAY_H

#include "daemon/jobs/job.h"
#include "daemon/nodes/node.h"

/* It is part of the request that gives the order. */
typedef struct relay {
  cluster_node *node;
  job_record job;
  order *order;
  store_status status; /* once the order is called back: STORE_OK, or why it could not be given */
  sharing_request request;
  int64_t number;
  double deadline;
  bool is_asking, is_due;
  LIST_ENTRY(relay) link;
} relay;

/* Like job_order, for the job of that id and owner. */
void relay_give(relay *self, cluster_node *sender, job_record job, order *given);
/* Looks for the answers to the orders for that job, or with NULL for any. */
void relays_look(cluster_node *self, const job_id *id);

/* For the job's holder: carries out the orders that wait in the store, and answers them. */
void relay_fetch(cluster_node *self, const live_job *job);

#endif

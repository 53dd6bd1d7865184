/* This daemon as one of several that share a store. It renews its leases, claims work, and passes the store's notices
 * on. Nodes never speak to each other. All of this is for the loop. */
#ifndef PV_DAEMON_NODES_NODE_H
#define PV_DAEMON_NODES_NODE_H

#include "daemon/jobs/service.h"

/* A request of which one is under way at a time. */
typedef struct routine {
  sharing_request request;
  bool is_under_way, is_due;
} routine;

typedef struct cluster_node {
  service *service;
  job_id id;
  bool is_ready;
  uv_timer_t beat;
  routine renewing, claiming, seeking;
  int64_t hubs; /* jobs whose parts do all their work */
  LIST_HEAD(part_list, part) parts;
  LIST_HEAD(relay_list, relay) relays;
} cluster_node;

/* Gives the service its node and its store, or sets the error. node_close is needed even then. */
bool node_open(service *backend, const store_settings *settings, pv_error *error);
/* Tells the store of the crash that this daemon's files show, if any, and begins to take work. */
void node_begin(cluster_node *self);
/* Once the service is stopping. */
void node_stop(cluster_node *self);
/* Once the store is closed. It accepts NULL. */
void node_close(cluster_node *self);

/* How many solves are ready to use a worker. */
int64_t node_load(const cluster_node *self);
/* Counts the request among the service's errands, from which `done` takes it. */
void node_share(cluster_node *self, sharing_request *request, sharing_operation operation, void (*done)(void *context),
                void *context);

#endif

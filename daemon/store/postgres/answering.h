/* From a request to its operation, a transaction each, and from the answer back to the loop. */
#ifndef PV_DAEMON_STORE_POSTGRES_ANSWERING_H
#define PV_DAEMON_STORE_POSTGRES_ANSWERING_H

#include "daemon/store/postgres/serving.h"

/* On the loop: they make a request ready to be served, and return its message. */
message *answering_accept(store_request *request);
message *answering_accept_shared(sharing_request *request);

/* Serves the first of the requests, and any that share its answer, and posts them back. */
void answering_next(node_server *self, struct message_queue *requests);
/* Moves the first renewal among them, if any, to the front. */
void answering_hurry_renewal(struct message_queue *requests);

#endif

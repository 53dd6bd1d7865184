/* More nodes on the test's database, and ways to ask them what only a shared store does. */
#ifndef PV_TESTS_STORE_POSTGRES_NODES_H
#define PV_TESTS_STORE_POSTGRES_NODES_H

#include "tests/store/harness.h"

/* With the harness's settings. Only the harness's own node hears notices. */
store *another_node(const char *id, int64_t workers);
void nodes_close(void);

/* As the harness's `ask`. */
const store_request *ask_on(store *node, store_request request);
/* It states the first attempt. */
sharing_request concerning(sharing_operation operation, int job);
/* The answer, which lasts until the next. */
const sharing_request *share(store *node, sharing_request request);
const sharing_request *claim_work(store *node, int32_t limit);
lease renew(store *node, lease held);
/* Has every lease and offer in that table run out. */
void run_out(const char *table);

void note_notice(void *context, const notice *heard);
/* Waits for the next notice of that kind, and forgets those before it. */
notice await_notice(notice_kind kind);

#endif

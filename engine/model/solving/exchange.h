/* Learnt clauses on their way from one prover to the others. Each holds for every solution that is better than the best
 * on the board. Any thread may call these. */
#ifndef PV_SOLVING_EXCHANGE_H
#define PV_SOLVING_EXCHANGE_H

#include "engine/search/search.h"

#include <pthread.h>

enum { PV_EXCHANGE_ROOM = 2048 };

typedef struct pv_parcel {
  pv_short_clause clause;
  const void *sender;
} pv_parcel;

/* A ring, in which a reader that falls behind misses the oldest. Zeroed, it is closed. */
typedef struct pv_exchange {
  pthread_mutex_t lock;
  pv_parcel *parcels;
  atomic_int_fast64_t sent;
} pv_exchange;

/* Before any thread uses it. Does nothing if it is open. */
void pv_open_exchange(pv_exchange *exchange, pv_memory *memory);
void pv_close_exchange(pv_exchange *exchange);
/* Empties the search's outbox into it. */
void pv_send_clauses(pv_exchange *exchange, pv_search *search);
/* At the search's root, adds what the others have sent since `*received`. */
void pv_receive_clauses(pv_exchange *exchange, pv_search *search, int64_t *received);

#endif

#include "engine/model/solving/exchange.h"

#include "engine/support/integers.h"

void pv_open_exchange(pv_exchange *exchange, pv_memory *memory) {
  if (exchange->parcels)
    return;
  exchange->parcels = pv_reallocate(memory, NULL, PV_EXCHANGE_ROOM, sizeof *exchange->parcels);
  pthread_mutex_init(&exchange->lock, NULL);
}

void pv_close_exchange(pv_exchange *exchange) {
  if (exchange->parcels)
    pthread_mutex_destroy(&exchange->lock);
  exchange->parcels = NULL;
  exchange->sent = 0;
}

void pv_send_clauses(pv_exchange *exchange, pv_search *search) {
  if (search->outbox.count == 0)
    return;
  pthread_mutex_lock(&exchange->lock);
  for (int32_t i = 0; i < search->outbox.count; i++)
    exchange->parcels[exchange->sent++ % PV_EXCHANGE_ROOM] = (pv_parcel){search->outbox.at[i], search};
  pthread_mutex_unlock(&exchange->lock);
  search->outbox.count = 0;
}

/* Adding a clause allocates, so each is copied out first. */
static bool next_parcel(pv_exchange *exchange, int64_t *received, pv_parcel *parcel) {
  pthread_mutex_lock(&exchange->lock);
  *received = pv_most(*received, exchange->sent - PV_EXCHANGE_ROOM);
  bool has_one = *received < exchange->sent;
  if (has_one)
    *parcel = exchange->parcels[(*received)++ % PV_EXCHANGE_ROOM];
  pthread_mutex_unlock(&exchange->lock);
  return has_one;
}

void pv_receive_clauses(pv_exchange *exchange, pv_search *search, int64_t *received) {
  pv_parcel parcel;
  for (int64_t end = exchange->sent; *received < end && next_parcel(exchange, received, &parcel);)
    if (parcel.sender != search)
      pv_adopt_clause(search->space, parcel.clause.literals, parcel.clause.count, parcel.clause.glue);
}

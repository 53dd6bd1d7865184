/* The database's URL, and keeping its password out of every message. */
#ifndef PV_DAEMON_STORE_POSTGRES_ADDRESS_H
#define PV_DAEMON_STORE_POSTGRES_ADDRESS_H

#include "daemon/store/store.h"

#include <libpq-fe.h>

typedef struct database_address {
  char *url;
  PQconninfoOption *options;
} database_address;

/* Returns false, with the error's detail set and nothing to clear, for a URL that libpq cannot read, or would read so
 * that a piece of the password became something that it quotes. */
bool address_read(database_address *self, const char *url, pv_error *error);
void address_clear(database_address *self);

/* Blocks for a few seconds at most, unless the URL says otherwise. The connection may be bad, or NULL. */
PGconn *address_connect(const database_address *self);
/* Copies as much of a message as fits, as one line and without the password. */
void address_scrub(const database_address *self, const char *words, char *out, size_t size);

#endif

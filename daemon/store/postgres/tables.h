/* The format of the schema `proviso`, and the way to it from every earlier one. */
#ifndef PV_DAEMON_STORE_POSTGRES_TABLES_H
#define PV_DAEMON_STORE_POSTGRES_TABLES_H

#include "daemon/store/postgres/session.h"

/* In a transaction: creates or upgrades the schema, if need be. Fails if it is newer, or is not a store. */
void tables_prepare(session *db);

#endif

/* The format of the schema `proviso`, and the way to it from every earlier one. */
#ifndef PV_DAEMON_STORE_POSTGRES_TABLES_H
#define PV_DAEMON_STORE_POSTGRES_TABLES_H

#include "daemon/store/postgres/session.h"

/* In a transaction: creates or upgrades the schema, if need be. Fails if it is newer, or is not a store. */
void tables_prepare(session *db);
/* In a transaction, before any other use of a server's timeline. A standby that has been promoted may lack commits that
 * the nodes remember, such as a split, and going on from there could give a false proof. So the first node to meet a
 * new timeline ends every attempt, and all work goes on from what the database has. */
void tables_follow_timeline(session *db);

#endif

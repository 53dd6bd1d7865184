/* Space on the disk. No transaction commits until the file has room for its pages, so the write-ahead log can always be
 * emptied into the file and used again. Both files are longer than they need be: that is the reserve. */
#ifndef PV_DAEMON_STORE_SQLITE_ROOM_H
#define PV_DAEMON_STORE_SQLITE_ROOM_H

#include "daemon/store/sqlite/database.h"

/* What a write must leave of the reserve, so that on a full disk new jobs are refused first, then new events, and then
 * the ends of jobs. A removal may use all of it. */
enum { MARGIN_TO_CREATE = 2 * MIB, MARGIN_TO_GO_ON = MIB, MARGIN_TO_END = 64 * KIB };

/* Takes over the log from SQLite, and sets the reserve aside if there is room. */
void room_open(database *self);
/* Within a transaction. */
void room_leave(database *self, int64_t margin);
/* Just before a commit. */
void room_claim(database *self);

/* The rest are for between transactions, and do what they can without failing. */

/* Empties the log if it is long. */
void room_maintain(database *self);
/* Empties the log, and cuts both files down to their contents and the reserve. Returns whether the log held pages. */
bool room_recover(database *self);
/* Leaves everything in the file, and a log of zeros. */
void room_close(database *self);
/* Of both files. */
int64_t room_taken(const database *self);

#endif

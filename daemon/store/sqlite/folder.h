/* The store's folder: making it, keeping other daemons out, and opening the file in it. */
#ifndef PV_DAEMON_STORE_SQLITE_FOLDER_H
#define PV_DAEMON_STORE_SQLITE_FOLDER_H

#include "daemon/store/sqlite/schema.h"

/* Returns false, with the error's detail set and nothing to close, if it cannot. It changes nothing in a folder that is
 * in use, or whose file does not pass schema_inspect. */
bool folder_open(database *self, const char *folder, const schema *format, pv_error *error);
void folder_close(database *self);
/* Whether there is a file that folder_open need not create. If not, it sets errno. */
bool folder_has_store(const char *folder);

#endif

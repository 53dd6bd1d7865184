#ifndef PV_DAEMON_SUPPORT_FOLDERS_H
#define PV_DAEMON_SUPPORT_FOLDERS_H

#include <stdbool.h>

/* Makes a folder and its parents, durably and for this user alone, where they are missing. Sets errno if it fails. */
bool make_folders(const char *folder);

#endif

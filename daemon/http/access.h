/* Who may use a daemon that has no tokens: programs on its own machine, but not web pages that the user visits. Those
 * give themselves away by their Origin or, where they have pointed their own name at loopback, by their Host. */
#ifndef PV_DAEMON_HTTP_ACCESS_H
#define PV_DAEMON_HTTP_ACCESS_H

#include "protocol/error.h"

/* Whether HOST or HOST:PORT is localhost, 127.x.x.x or [::1]. */
bool access_is_loopback(const char *authority);

/* Takes the daemon's own scheme, such as "http://", and the two headers, each of which may be NULL. */
bool access_allows(const char *scheme, const char *host, const char *origin, pv_error *error);

#endif

/* Reads a request's body that is one small JSON object, with the same refusals as a problem gets. */
#ifndef PV_DAEMON_SUPPORT_FIELDS_H
#define PV_DAEMON_SUPPORT_FIELDS_H

#include "daemon/support/blob.h"
#include "protocol/json/reader.h"

/* No body counts as {}. One of more than `most_bytes` is refused unread. The keys' readers must copy what they keep. */
bool fields_read(const blob *body, size_t most_bytes, const pv_key *keys, void *target, pv_error *error);

/* Gives an error its place. Returns false, for use in a `return`. */
bool fields_blame(pv_error *error, const char *pointer);

#endif

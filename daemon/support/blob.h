/* Bytes that one thread writes and then hands to the loop, where any number of holders share them unchanged. */
#ifndef PV_DAEMON_SUPPORT_BLOB_H
#define PV_DAEMON_SUPPORT_BLOB_H

#include "protocol/encoding.h"

typedef struct blob {
  pv_text text;
  pv_memory memory;
  int holders; /* counted by one thread at a time */
} blob;

/* An empty one with one holder, or NULL. The budget may be NULL. */
blob *blob_new(pv_budget *budget);
/* What `write` appends, or NULL if memory ran out. */
blob *blob_write(void (*write)(pv_text *out, const void *subject), const void *subject);
/* The text to append to, of a blob that it makes if there is none yet. May unwind. */
pv_text *blob_text(blob **bytes);
/* Returns false if memory ran out. */
bool blob_append(blob *bytes, const char *more, size_t length);

/* Has a budget pay for bytes that none pays for yet, until they are freed. Returns false if it has no room. */
bool blob_charge(blob *bytes, pv_budget *budget);

/* These accept NULL. */
blob *blob_hold(blob *bytes);
void blob_drop(blob *bytes);
pv_slice blob_slice(const blob *bytes);
size_t blob_footprint(const blob *bytes);

#endif

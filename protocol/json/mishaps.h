/* Why text that was meant as JSON is not: what editors, chats and other languages leave in it. */
#ifndef PV_PROTOCOL_JSON_MISHAPS_H
#define PV_PROTOCOL_JSON_MISHAPS_H

#include "protocol/encoding.h"

/* The cause and the cure of the first mishap that begins in the first `read` bytes, or NULL if none is known. */
const char *pv_find_mishap(pv_slice text, size_t read);

#endif

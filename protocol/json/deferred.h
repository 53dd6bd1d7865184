/* Parsed JSON takes some twenty times the room of its text. So the `constraints` array, which can be long, is cut out
 * of the document and parsed an item at a time.
 *
 * Nothing here explains a syntax error: after any failure, parse the whole text to see whether it has one. */
#ifndef PV_PROTOCOL_JSON_DEFERRED_H
#define PV_PROTOCOL_JSON_DEFERRED_H

#include "protocol/json/reader.h"

/* Parses a document with that array left empty, and notes its text in the reader. NULL if it does not parse. */
json_t *pv_parse_outline(pv_reader *reader, pv_slice text);
/* As pv_read_items, for the array that was cut out. An item's JSON lasts only while it is read. */
bool pv_read_deferred(pv_reader *reader, pv_value_reader *read, void *target);

#endif

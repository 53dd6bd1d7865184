/* JSON for constraint systems, which see it as a pv_datum. */
#ifndef PV_PROTOCOL_JSON_DATUM_H
#define PV_PROTOCOL_JSON_DATUM_H

#include "engine/kernel/sink.h"
#include "protocol/json/reader.h"

/* A system's `read_declaration` or `read_value`. */
typedef bool pv_datum_reader(const pv_datum *datum, pv_sink *words);

/* Has a system read the value in hand into the sink, which is emptied first. A refusal points at the part that the
 * system blames. */
bool pv_read_attribute(pv_reader *reader, json_t *value, pv_datum_reader *read, pv_sink *sink);

#endif

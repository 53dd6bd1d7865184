/* Points in time as RFC 3339 text. */
#ifndef PV_PROTOCOL_CLOCK_H
#define PV_PROTOCOL_CLOCK_H

#include "engine/model/model.h"
#include "engine/support/text.h"

/* Sets all of `moment` but its unit, so that it is the origin. `has_fraction` tells if part of a second was dropped. */
bool pv_parse_moment(const char *text, pv_wall_clock *moment, bool *has_fraction);
/* Appends a time as JSON text in the origin's offset; or null if it lies outside the years 0 to 9999. */
void pv_write_moment(pv_text *out, const pv_wall_clock *clock, int64_t time);

#endif

/* The catalogue of operators as JSON. */
#ifndef PV_PROTOCOL_OPERATORS_H
#define PV_PROTOCOL_OPERATORS_H

#include "engine/model/language/catalogue.h"
#include "engine/support/text.h"

/* Appends {"operators": [...]}: the built-in ones, then the catalogue's, which may be NULL. It may unwind. */
void pv_write_operators(pv_text *out, const pv_catalogue *catalogue);

#endif

/* The formats that a problem may come in. */
#ifndef PV_PROTOCOL_FORMATS_FORMATS_H
#define PV_PROTOCOL_FORMATS_FORMATS_H

#include "engine/model/model.h"
#include "protocol/formats/tokens.h"

/* Fills an empty model, or refuses the text. It may unwind. */
typedef bool pv_format_reader(pv_tokens *tokens, pv_model *model);

pv_format_reader pv_read_jobshop, pv_read_fjs, pv_read_psplib, pv_read_patterson, pv_read_progen;

/* The name of the text format that this looks like, or NULL. */
const char *pv_guess_format(pv_slice text);

/* Picks the reader for a format's name, as in pv_problem_source: NULL for JSON. Refuses a name that has none. */
bool pv_choose_format(const char *name, pv_slice text, pv_format_reader **read, pv_error *error);

#endif

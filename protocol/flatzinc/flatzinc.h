/* FlatZinc, as the MiniZinc handbook specifies it. It is read into the same model as JSON is. */
#ifndef PV_FLATZINC_FLATZINC_H
#define PV_FLATZINC_FLATZINC_H

#include "engine/support/text.h"
#include "protocol/formats/formats.h"

pv_format_reader pv_read_flatzinc;

/* For a model that it has read: appends a line for each output annotation, in the specification's form. */
void pv_write_flat_solution(pv_text *out, const pv_model *model, const pv_solution *solution);

#endif

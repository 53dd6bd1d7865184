/* Writes a schedule as CSV, for a spreadsheet to open. */
#ifndef PV_PROTOCOL_SHEETS_EXPORT_H
#define PV_PROTOCOL_SHEETS_EXPORT_H

#include "engine/model/model.h"
#include "protocol/error.h"

#include <jansson.h>

/* Appends a header, and a row for each of the solution's `tasks` in order of time. A task that the model lacks has only
 * what the solution says of it, and the model may be NULL. It may unwind. */
void pv_write_sheet(pv_text *out, const pv_model *model, json_t *solution);

/* The same from a problem document, of which only the clock, the resources and the tasks are read. If they are refused,
 * nothing is appended. */
bool pv_export_sheet(pv_text *out, json_t *problem, json_t *solution, pv_error *error);

#endif

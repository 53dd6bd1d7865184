/* Reads tasks from CSV, a row each. */
#ifndef PV_PROTOCOL_SHEETS_IMPORT_H
#define PV_PROTOCOL_SHEETS_IMPORT_H

#include "protocol/formats/formats.h"

pv_format_reader pv_read_sheet;

/* It has a whole header, or is a spreadsheet's own file. */
bool pv_is_surely_sheet(pv_tokens tokens);
/* It has enough of a header for pv_read_sheet to say what is wrong. */
bool pv_may_be_sheet(pv_tokens tokens);

#endif

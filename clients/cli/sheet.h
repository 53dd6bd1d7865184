/* Where a schedule goes as CSV. */
#ifndef PV_CLI_SHEET_H
#define PV_CLI_SHEET_H

#include "engine/support/text.h"

/* Writes the text to the file, or complains. */
bool save_text(const char *path, const pv_text *text);
/* The same for CSV from protocol/sheets/export.h, where `-` is standard output. */
bool save_sheet(const char *path, const pv_text *sheet);

#endif

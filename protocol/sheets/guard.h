/* Keeps text from being taken for a formula when a spreadsheet opens it. */
#ifndef PV_PROTOCOL_SHEETS_GUARD_H
#define PV_PROTOCOL_SHEETS_GUARD_H

#include "engine/support/text.h"

/* Appends the text with an apostrophe wherever a formula could begin. */
void pv_add_guarded(pv_text *out, const char *text);
/* Takes those apostrophes out again. */
void pv_remove_guards(char *text);

#endif

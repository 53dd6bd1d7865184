/* A space of the API, as text for people. Each function appends whole lines. */
#ifndef PV_CLI_SPACE_H
#define PV_CLI_SPACE_H

#include "engine/support/text.h"

#include <jansson.h>

void add_space_status(pv_text *out, const json_t *space);
/* Of the variable and the task with this name, or of all if it is empty. Returns false if nothing has the name. */
bool add_domains(pv_text *out, const json_t *space, const char *name);
/* The space is distributable. */
void add_suggestion(pv_text *out, const json_t *space);

#endif

/* The short forms of changes, such as `now 10:00 down mill now +90`. */
#ifndef PV_CLI_PLAN_FORMS_H
#define PV_CLI_PLAN_FORMS_H

#include "clients/cli/input.h"

#include <jansson.h>

typedef struct change_batch {
  input_file file;               /* as JSON */
  PV_VECTOR(const char *) names; /* of its changes, as the user began them: "add rush" */
} change_batch;

/* Reads the call's `rest` against the plan. It complains if it fails. */
bool read_forms(invocation *call, const json_t *plan, change_batch *batch);
/* Complains of the daemon's refusal of a batch, in terms of the form that it came from. */
void complain_of_form(const change_batch *batch, const pv_error *error);

#endif

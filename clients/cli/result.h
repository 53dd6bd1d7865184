/* Prints a result of the API, wherever it was solved. */
#ifndef PV_CLI_RESULT_H
#define PV_CLI_RESULT_H

#include "clients/cli/command.h"

#include <jansson.h>

/* Whether --csv takes standard output. */
bool prints_sheet(const invocation *call);
/* Whether the call prints for a person, rather than JSON or CSV. */
bool prints_text(const invocation *call);
/* Whether print_result has a use for the model. */
bool shows_model(const invocation *call);

/* Prints it as the call asks, writes any chart, and returns the exit status. Under --ndjson the events have said it
 * all. The model may be NULL; it adds each task's group and resources. */
exit_status print_result(invocation *call, json_t *result, const pv_model *model);

/* Prints a solution as text, as it is found. That is for a problem with no objective, where none replaces another.
 * print_result then adds only the summary. */
bool list_solution(invocation *call, json_t *solution);
/* Its values and its schedule, each followed by a blank line. Either argument may be NULL. */
bool print_solution(json_t *solution, const pv_model *model);

/* One line, without its end: the status, the figures, and why it stopped. */
void add_summary(pv_text *out, const json_t *result);
/* Lines for the result's conflict and its explanation, each with its end; nothing if it has none. */
void add_conflict(pv_text *out, const json_t *result);

#endif

/* A plan as text, and as an exit status. */
#ifndef PV_CLI_PLAN_VIEW_H
#define PV_CLI_PLAN_VIEW_H

#include "clients/cli/command.h"
#include "clients/cli/plan/times.h"

typedef enum {
  VIEW_RECEIPT, /* that the revision is stored */
  VIEW_OUTCOME, /* what moved, the new tasks, and the summary */
  VIEW_SCHEDULE,
  VIEW_FILES /* only what --gantt and --csv ask for */
} plan_view;

/* Prints it as the call asks, writes any chart, and returns the exit status. The tasks of the plan `before`, which may
 * be NULL, tell which are new. */
exit_status print_plan(invocation *call, json_t *plan, const json_t *before, plan_view view);

/* A result's summary, and any conflict. False if it could not be written. */
bool print_verdict(json_t *result);

/* The revision's own result, or NULL while it has only an earlier one's. */
json_t *own_result(const json_t *plan);
/* A new reference to the newest good solution, with its tasks in the problem's order and without those that have been
 * removed; NULL if there is none. */
json_t *newest_solution(const json_t *plan);
/* A new object with the entries of the problem's list, by id. */
json_t *entries_by_id(const json_t *plan, const char *list);

/* A table of a result's `moved`, and a blank line; nothing if it is empty. */
void add_moves(pv_text *out, const plan_time *time, const json_t *moved);

#endif

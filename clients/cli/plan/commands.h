/* The commands of `proviso plan`. The first operand of each, except `list`, is the plan's name. */
#ifndef PV_CLI_PLAN_COMMANDS_H
#define PV_CLI_PLAN_COMMANDS_H

#include "clients/cli/command.h"

exit_status run_plan_create(invocation *call);
exit_status run_plan_list(invocation *call);
exit_status run_plan_show(invocation *call);
exit_status run_plan_change(invocation *call);
exit_status run_plan_try(invocation *call);
exit_status run_plan_pin(invocation *call);
exit_status run_plan_unpin(invocation *call);
exit_status run_plan_compare(invocation *call);
exit_status run_plan_watch(invocation *call);
exit_status run_plan_export(invocation *call);
exit_status run_plan_delete(invocation *call);

#endif

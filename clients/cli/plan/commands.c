/* The table of the commands of `proviso plan`. */
#include "clients/cli/plan/commands.h"

#define READS (REMOTE | WITH(RETRY_FOR) | WITH(JSON))
#define WRITES (READS | WITH(IF_REVISION) | WITH(NO_WAIT) | WITH(QUIET))

#define TIMES                                                                                                          \
  "Times:\n"                                                                                                           \
  "  120                           a number of the plan's units\n"                                                     \
  "  now, +30                      the plan's time, or so many units after it\n"                                       \
  "  14:30                         with a clock, that time on the plan's day\n"                                        \
  "  2027-01-04T14:30              with a clock, in its zone unless one follows\n"

#define CHANGES                                                                                                        \
  "Changes:\n"                                                                                                         \
  "  now TIME                      move the plan's time on\n"                                                          \
  "  started TASK [at=TIME] [mode=N]\n"                                                                                \
  "  finished TASK [at=TIME]       report what happened; by default, now\n"                                            \
  "  down RESOURCE FROM TO         add a break; +N as TO is its length\n"                                              \
  "  add TASK FIELD=VALUE...       as in duration=30 uses=saw,crew:2 after=a,b\n"                                      \
  "  set TASK FIELD=VALUE...       FIELD= takes the field away\n"                                                      \
  "  remove TASK\n"                                                                                                    \
  "  pin TASK [start=TIME] [mode=N]\n"                                                                                 \
  "  unpin TASK\n"                                                                                                     \
  "\n" TIMES

const cli_command plan_commands[] = {
    {.name = "plan create",
     .run = run_plan_create,
     .operands = {"PLAN", "FILE"},
     .flags = WRITES | WITH(FORMAT) | WITH(REPLACE),
     .takes_options = true,
     .summary = "make a plan from a problem",
     .details = "It waits for the schedule, and prints it. Options hold for every solve of the plan."},
    {.name = "plan list", .run = run_plan_list, .flags = READS, .summary = "list the plans", .details = ON_A_SERVER},
    {.name = "plan show",
     .run = run_plan_show,
     .operands = {"PLAN"},
     .flags = READS | WITH(REVISION) | WITH(WAIT) | WITH(ALL) | WITH(GANTT) | WITH(QUIET),
     .summary = "print the schedule and what moved",
     .details = "For an infeasible plan it prints the last good schedule, and the conflict."},
    {.name = "plan change",
     .run = run_plan_change,
     .operands = {"PLAN", "[CHANGE]..."},
     .flags = WRITES | WITH(FILE),
     .summary = "make changes, all or none",
     .details = "It waits for the new schedule, and prints what moved. Ctrl-C ends the wait, and the changes stay.",
     .appendix = CHANGES},
    {.name = "plan try",
     .run = run_plan_try,
     .operands = {"PLAN", "[CHANGE]..."},
     .flags = READS | WITH(FILE) | WITH(GANTT) | WITH(CSV),
     .takes_options = true,
     .summary = "print what changes would do",
     .details = "Nothing is stored.",
     .appendix = CHANGES},
    {.name = "plan pin",
     .run = run_plan_pin,
     .operands = {"PLAN", "TASK", "[FIELD]..."},
     .flags = WRITES,
     .summary = "hold a task at a start or in a mode",
     .details = "The fields are start=TIME and mode=N. With neither, the task stays as it is scheduled.",
     .appendix = TIMES},
    {.name = "plan unpin",
     .run = run_plan_unpin,
     .operands = {"PLAN", "TASK"},
     .flags = WRITES,
     .summary = "let a pinned task move again",
     .details = "It waits for the new schedule, and prints what moved."},
    {.name = "plan compare",
     .run = run_plan_compare,
     .operands = {"PLAN", "[FROM [TO]]"},
     .flags = READS,
     .summary = "print how two revisions differ",
     .details = "TO is by default the newest revision, and FROM the one before it."},
    {.name = "plan watch",
     .run = run_plan_watch,
     .operands = {"PLAN"},
     .flags = REMOTE | WITH(RETRY_FOR) | WITH(NDJSON) | WITH(QUIET),
     .summary = "print each revision as it is solved",
     .details = "It goes on across restarts of the daemon, until Ctrl-C or until the plan is deleted."},
    {.name = "plan export",
     .run = run_plan_export,
     .operands = {"PLAN"},
     .flags = READS | WITH(REVISION) | WITH(WAIT) | WITH(GANTT) | WITH(CSV) | WITH(QUIET),
     .summary = "write the whole schedule out",
     .details = "It prints CSV, unless --csv or --gantt names a file, or --json asks for the solution."},
    {.name = "plan delete",
     .run = run_plan_delete,
     .operands = {"PLAN"},
     .flags = REMOTE | WITH(IF_REVISION),
     .summary = "remove a plan and all its revisions",
     .details = ON_A_SERVER},
    {0},
};

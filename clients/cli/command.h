/* The commands and flags of `proviso`, and one run of it. */
#ifndef PV_CLI_COMMAND_H
#define PV_CLI_COMMAND_H

#include "engine/support/vector.h"
#include "protocol/problem.h"

#define DEFAULT_SERVER "http://127.0.0.1:7411"
#define DEFAULT_RETRY_FOR "60"
#define DEFAULT_IDLE_TIMEOUT "60" /* four of a daemon's usual heartbeats */

typedef enum {
  STATUS_OK = 0,
  STATUS_ERROR = 1,
  STATUS_BAD_INPUT = 2,
  STATUS_INFEASIBLE = 3,
  STATUS_UNKNOWN = 4
} exit_status;

/* The client's own flags. Those for a problem's options come from protocol/options.h. */
typedef enum {
  FLAG_SERVER,
  FLAG_TOKEN,
  FLAG_TOKEN_FILE,
  FLAG_CA_FILE,
  FLAG_IDLE_TIMEOUT,
  FLAG_RETRY_FOR,
  FLAG_IDEMPOTENCY_KEY,
  FLAG_FORMAT,
  FLAG_PLUGIN,
  FLAG_STATE,
  FLAG_FILE,
  FLAG_REPLACE,
  FLAG_IF_REVISION,
  FLAG_REVISION,
  FLAG_WAIT,
  FLAG_NO_WAIT,
  FLAG_ALL,
  FLAG_GANTT,
  FLAG_CSV,
  FLAG_JSON,
  FLAG_NDJSON,
  FLAG_QUIET,
  FLAG_HELP,
  FLAG_VERSION,
  FLAG_COUNT
} flag_id;

typedef struct cli_flag {
  const char *name;
  char letter;       /* or 0 */
  const char *value; /* what --help calls its value; NULL if it takes none */
  const char *help;
} cli_flag;

enum { MAX_OPERANDS = 3 };

typedef struct invocation {
  pv_memory memory; /* cleared on exit */
  const struct cli_command *command;
  const char *operands[MAX_OPERANDS];
  PV_VECTOR(const char *) rest;  /* the words of an operand in brackets */
  const char *flags[FLAG_COUNT]; /* NULL if not given; "" for one that takes no value */
  PV_VECTOR(pv_setting) settings;
  pv_catalogue catalogue; /* of the plugins */
  bool listed_solutions;  /* they were printed as they came */
} invocation;

typedef struct cli_command {
  const char *name;                     /* with its group's: "plan show" */
  exit_status (*run)(invocation *call); /* NULL for a group */
  const struct cli_command *members;    /* of a group; they end with a NULL name */
  const char *operands[MAX_OPERANDS];   /* the last may be in brackets, and then takes any number of words */
  unsigned flags;                       /* a bit for each flag_id */
  bool takes_options;
  const char *summary, *details;
  const char *appendix; /* further lines of its help, or NULL */
} cli_command;

extern const cli_flag cli_flags[FLAG_COUNT];
extern const cli_command cli_commands[]; /* ends with a NULL name */
extern const cli_command plan_commands[];

#define WITH(flag) (1U << FLAG_##flag)
#define REMOTE (WITH(SERVER) | WITH(TOKEN) | WITH(TOKEN_FILE) | WITH(CA_FILE) | WITH(IDLE_TIMEOUT))
#define ON_A_SERVER "The daemon is at --server, else PROVISO_URL, else " DEFAULT_SERVER "."

/* Whether the command takes the flag. Without a command, only --help and --version apply. */
bool takes_flag(const cli_command *command, flag_id flag);

/* Fills in `call`, or says what is wrong and returns false. */
bool parse_arguments(invocation *call, char **words);
/* An option's name as a flag: `--time-limit`. */
const char *option_flag(pv_memory *memory, const char *option);
exit_status print_help(invocation *call);

/* Solves in this process, and prints the result. */
exit_status solve_model(invocation *call, const pv_model *model);

exit_status run_solve(invocation *call);
exit_status run_submit(invocation *call);
exit_status run_watch(invocation *call);
exit_status run_jobs(invocation *call);
exit_status run_cancel(invocation *call);
exit_status run_check(invocation *call);
exit_status run_convert(invocation *call);
exit_status run_explore(invocation *call);

#endif

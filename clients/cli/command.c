/* The tables of commands and flags, from which parsing and --help both come. */
#include "clients/cli/command.h"

const cli_flag cli_flags[FLAG_COUNT] = {
    [FLAG_SERVER] = {"--server", 0, "URL", "the daemon to use; overrides PROVISO_URL"},
    [FLAG_TOKEN] = {"--token", 0, "TOKEN", "the token to send; overrides PROVISO_TOKEN; other users can see it in ps"},
    [FLAG_TOKEN_FILE] = {"--token-file", 0, "FILE", "read the token from this file instead"},
    [FLAG_CA_FILE] = {"--ca-file", 0, "FILE",
                      "trust these PEM certificates, not the system's; overrides PROVISO_CA_FILE"},
    [FLAG_IDLE_TIMEOUT] = {"--idle-timeout", 0, "SECONDS",
                           "a connection that is silent for so long is broken (default " DEFAULT_IDLE_TIMEOUT ")"},
    [FLAG_RETRY_FOR] = {"--retry-for", 0, "SECONDS",
                        "how long to wait for a daemon that went away (default " DEFAULT_RETRY_FOR
                        "); if given, also for one that is not there yet"},
    [FLAG_IDEMPOTENCY_KEY] = {"--idempotency-key", 0, "KEY", "submitting again with this key gives the same job"},
    [FLAG_FORMAT] = {"--format", 0, "NAME",
                     "json, csv, jobshop, fjs, psplib, patterson or progen; by default the content tells"},
    [FLAG_PLUGIN] = {"--plugin", 0, "FILE.so",
                     "add its operators in this process, not in a daemon; may be repeated; overrides PROVISO_PLUGIN"},
    [FLAG_STATE] = {"--state", 0, "STATE", "list only the jobs in this state, such as running or done"},
    [FLAG_GANTT] = {"--gantt", 0, "FILE.svg", "also draw the schedule as a Gantt chart in this file"},
    [FLAG_CSV] = {"--csv", 0, "FILE", "also write the schedule as CSV to this file, or with - print only that"},
    [FLAG_JSON] = {"--json", 0, NULL, "print the answer as one line of JSON"},
    [FLAG_NDJSON] = {"--ndjson", 0, NULL, "print each event as a line of JSON"},
    [FLAG_QUIET] = {"--quiet", 'q', NULL, "show no progress"},
    [FLAG_HELP] = {"--help", 'h', NULL, "print this help"},
    [FLAG_VERSION] = {"--version", 0, NULL, "print the version"},
};

#define WITH(flag) (1U << FLAG_##flag)
#define REMOTE (WITH(SERVER) | WITH(TOKEN) | WITH(TOKEN_FILE) | WITH(CA_FILE) | WITH(IDLE_TIMEOUT))
#define ON_A_SERVER "The daemon is at --server, else PROVISO_URL, else " DEFAULT_SERVER "."

const cli_command cli_commands[] = {
    {.name = "solve",
     .run = run_solve,
     .operands = {"FILE"},
     .flags = REMOTE | WITH(FORMAT) | WITH(PLUGIN) | WITH(GANTT) | WITH(CSV) | WITH(JSON) | WITH(NDJSON) | WITH(QUIET),
     .takes_options = true,
     .summary = "solve a problem and print the result",
     .details = "It runs in this process, unless --server or PROVISO_URL names a daemon. Ctrl-C stops the search and "
                "prints the best so far; a second Ctrl-C quits."},
    {.name = "submit",
     .run = run_submit,
     .operands = {"FILE"},
     .flags = REMOTE | WITH(RETRY_FOR) | WITH(IDEMPOTENCY_KEY) | WITH(FORMAT) | WITH(JSON),
     .takes_options = true,
     .summary = "start a job on a daemon and print its id",
     .details = ON_A_SERVER},
    {.name = "watch",
     .run = run_watch,
     .operands = {"JOB"},
     .flags = REMOTE | WITH(RETRY_FOR) | WITH(GANTT) | WITH(CSV) | WITH(JSON) | WITH(NDJSON) | WITH(QUIET),
     .summary = "follow a job to its end and print the result",
     .details = "A broken stream is resumed. Ctrl-C prints the best so far and leaves the job running. " ON_A_SERVER},
    {.name = "jobs",
     .run = run_jobs,
     .flags = REMOTE | WITH(STATE) | WITH(JSON),
     .summary = "list a daemon's jobs, newest first",
     .details = ON_A_SERVER},
    {.name = "cancel",
     .run = run_cancel,
     .operands = {"JOB"},
     .flags = REMOTE | WITH(JSON),
     .summary = "stop a job, which keeps its best result",
     .details = ON_A_SERVER},
    {.name = "check",
     .run = run_check,
     .operands = {"PROBLEM", "SOLUTION"},
     .flags = WITH(FORMAT) | WITH(PLUGIN) | WITH(JSON),
     .summary = "check a solution against its problem",
     .details = "SOLUTION is JSON: a solution, or a result or job that holds one. The exit status is 0 if it is "
                "valid, and 3 if it breaks a rule."},
    {.name = "convert",
     .run = run_convert,
     .operands = {"FILE"},
     .flags = WITH(FORMAT) | WITH(PLUGIN) | WITH(JSON),
     .takes_options = true,
     .summary = "print a problem as a JSON document",
     .details = "Options given as flags are written into the document."},
    {.name = "explore",
     .run = run_explore,
     .operands = {"FILE"},
     .flags = WITH(FORMAT) | WITH(PLUGIN) | WITH(JSON) | WITH(QUIET),
     .takes_options = true,
     .summary = "tell, ask, take suggestions, go back and solve, at a prompt",
     .details = "It runs in this process, and reads commands from standard input; \"help\" lists them."},
    {.name = "plan"},
    {0},
};

bool takes_flag(const cli_command *command, flag_id flag) {
  return ((command ? command->flags : 0) | WITH(HELP) | WITH(VERSION)) & (1U << flag);
}

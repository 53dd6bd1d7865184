/* Reading the user's files, and saying what is wrong with them. Each function complains when it fails. */
#ifndef PV_CLI_INPUT_H
#define PV_CLI_INPUT_H

#include "clients/cli/command.h"

typedef struct input_file {
  const char *name; /* for messages */
  pv_text text;
} input_file;

/* Reads all of a file, or for `-` standard input. */
bool read_input(invocation *call, const char *path, input_file *file);

/* The file as a problem, with the call's --format and options. */
pv_problem_source problem_source(const invocation *call, const input_file *file);
/* Reads the problem in a file, or returns NULL. `document` is as for pv_read_problem. */
pv_model *load_problem(invocation *call, const char *path, pv_text *document);

/* `FILE:LINE:COLUMN: POINTER: detail`, with the parts that are known. The name may be NULL. */
void complain_about(const char *name, const pv_error *error);

#endif

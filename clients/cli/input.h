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
/* The same for a problem. A MiniZinc model is compiled with its data, and the call's format becomes flatzinc. */
bool read_problem_file(invocation *call, const char *path, input_file *file);

/* Appends the rest of an open file. It does not complain, but returns 0 or an errno, which the next puts in words. */
int read_fully(int descriptor, pv_text *text);
const char *describe_read_failure(int failure);

/* The file as a problem, with the call's --format and options. */
pv_problem_source problem_source(const invocation *call, const input_file *file);
/* Reads the problem in a file, or returns NULL. `document` is as for pv_read_problem. */
pv_model *load_problem(invocation *call, const char *path, pv_text *document);

/* `FILE:LINE:COLUMN: POINTER: detail`, with the parts that are known. The name may be NULL. */
void complain_about(const char *name, const pv_error *error);

#endif

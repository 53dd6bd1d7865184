/* MiniZinc models, which the `minizinc` program compiles to FlatZinc. */
#ifndef PV_CLI_MINIZINC_H
#define PV_CLI_MINIZINC_H

#include "clients/cli/input.h"

bool names_minizinc_model(const char *path);
/* Compiles the model with the call's further operands as its data, or complains and returns false. */
bool compile_minizinc(invocation *call, const char *path, input_file *flat);

#endif

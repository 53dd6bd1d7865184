/* Commands as a user types them, in an empty folder that lasts as long as the test. */
#ifndef PV_TESTS_PLUGINS_SHELL_H
#define PV_TESTS_PLUGINS_SHELL_H

#include "tests/support/client.h"

/* A suite's `.init` and `.fini`. Commands find the built programs, and the project as $SOURCE. */
void enter_folder(void);
void leave_folder(void);

/* Asserts the exit status, and returns both outputs. */
const char *shell(int status, const char *command);
json_t *shell_json(int status, const char *command);
void write_file(const char *path, const char *text);
void expect_in(const char *text, const char *part);

#define LIBRARIES "prefix/" PV_LIBRARY_DIR

/* Installs the project under `prefix`, has commands and daemons use that, and copies the examples here. */
void install(void);

#endif

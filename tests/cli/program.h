/* Runs the real `proviso` for a test. All that these return lives until the test ends. */
#ifndef PV_TESTS_CLI_PROGRAM_H
#define PV_TESTS_CLI_PROGRAM_H

#include "tests/support/client.h"

#include <signal.h>
#include <string.h>

/* Three tasks, whose only best schedule ends at 7. */
extern const char small_problem[];
extern const char small_schedule[];
extern const char infeasible_problem[];
/* A job shop as text, which is soon scheduled but far too hard to prove. */
const char *hard_problem(void);

typedef struct program {
  const char *input;              /* or NULL for none */
  const char *const *environment; /* NAME=VALUE, or NULL */
  int columns;                    /* not 0: both outputs go to a terminal this wide, and are read into `out` */
  int redirect;                   /* not 0: the descriptor for its standard output */

  pid_t process;
  int out_descriptor, err_descriptor;
  pv_text out, err;
  int status; /* 128 and more for a signal */
} program;

void program_start(program *run, const char *const *words);
/* Reads until either output holds the marker. */
void program_await(program *run, const char *marker);
bool program_has_exited(program *run);
/* Waits for its end, and returns its status. */
int program_finish(program *run);
program program_run(program run, const char *const *words);

#define PROVISO(given, ...) program_run((program){.input = (given)}, WORDS(__VA_ARGS__))

#define EXPECT_STATUS(run, wanted)                                                                                     \
  cr_assert_eq((run).status, wanted, "%d: %s%s", (run).status, (run).out.at, (run).err.at)
#define EXPECT_IN(text, part) cr_expect_not_null(strstr((text).at, part), "no '%s' in:\n%s", part, (text).at)
#define EXPECT_NOT_IN(text, part) cr_expect_null(strstr((text).at, part), "'%s' in:\n%s", part, (text).at)

/* The path of a file with this text. */
const char *file_of(const char *text);
json_t *json_of(pv_text text);
const char *text_at(const json_t *object, const char *key);
/* Asserts that these are events, numbered from 1, from `started` to `done`. Returns the result. */
json_t *result_of_events(pv_text lines);

#endif

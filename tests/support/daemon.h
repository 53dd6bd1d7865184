/* Runs the real daemon for a test, on a free loopback port. PROVISO_TEST_DAEMON names another build of it to run.
 * Whatever goes wrong fails the test, and a daemon never outlives its test. */
#ifndef PV_TESTS_SUPPORT_DAEMON_H
#define PV_TESTS_SUPPORT_DAEMON_H

#include "engine/support/clock.h"

#include <criterion/criterion.h>
#include <sys/types.h>
#include <unistd.h>

/* Seconds after which a test gives up waiting. */
enum { TEST_PATIENCE = 30 };

/* A list of strings that ends in NULL. */
#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* Waits until the condition holds. */
#define EVENTUALLY(condition)                                                                                          \
  for (double give_up = pv_now() + TEST_PATIENCE; !(condition); usleep(2000))                                          \
  cr_assert(pv_now() < give_up, "never came true: %s", #condition)

typedef struct test_daemon {
  pid_t process; /* 0 once it has ended */
  int output;    /* a file of all that it printed */
  int port;
  char data[40];  /* its --data, a folder that is removed when the test ends */
  char url[40];   /* http://127.0.0.1:PORT */
  char log[8192]; /* the start of its output, as of the last call here */
} test_daemon;

/* Starts it with further flags, which may be NULL, and waits until it listens. */
void daemon_start(test_daemon *daemon, const char *const *flags);
/* Sends SIGTERM and asserts a clean exit, which under a sanitizer means no leak and no race. Call it in the
 * test's body: Criterion does not count an assertion that fails in a `.fini`. */
void daemon_stop(test_daemon *daemon);

/* Ends it with SIGKILL. */
void daemon_kill(test_daemon *daemon);
/* Starts one that has ended again, on the same folder and another port. */
void daemon_restart(test_daemon *daemon, const char *const *flags);

/* The halves of starting and stopping. daemon_wait returns the exit status. */
void daemon_spawn(test_daemon *daemon, const char *const *flags);
int daemon_wait(test_daemon *daemon);
void daemon_respawn(test_daemon *daemon, const char *const *flags);
/* Waits until it listens and has logged those words, or else until it has ended. */
bool daemon_outlives(test_daemon *daemon, const char *words);

/* How many descriptors it has open. */
int daemon_descriptors(const test_daemon *daemon);

#endif

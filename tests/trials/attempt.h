/* Requests to a daemon that may fail or die in the middle of one. */
#ifndef PV_TESTS_TRIALS_ATTEMPT_H
#define PV_TESTS_TRIALS_ATTEMPT_H

#include "tests/daemon/fixtures.h"

typedef struct outcome {
  long status; /* 0 if none arrived */
  bool is_whole;
  const char *body; /* as much as arrived, until the next attempt */
} outcome;

/* A POST if there is a body. It hangs up after so many milliseconds. */
outcome attempt(const char *path, const char *header, const char *body, long milliseconds);

/* The number in that environment variable, which makes a trial longer or different, or else the usual one. */
int trial_setting(const char *name, int usual);

#endif

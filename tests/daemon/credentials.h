/* Tokens and certificates for a test's daemon. Their files are in memory, and end with the test. */
#ifndef PV_TESTS_DAEMON_CREDENTIALS_H
#define PV_TESTS_DAEMON_CREDENTIALS_H

#include "tests/daemon/fixtures.h"

#define ANN_TOKEN "first-secret-0123456789"
#define BOB_TOKEN "second-secret-0123456789"
#define TWO_OWNERS "ann " ANN_TOKEN "\nbob " BOB_TOKEN "\n"
#define ANN "Authorization: Bearer " ANN_TOKEN
#define BOB "Authorization: Bearer " BOB_TOKEN

/* A path by which any process that the test starts later can read the text. */
const char *file_of(const char *text);
void rewrite_file(const char *path, const char *bytes, size_t length);

typedef struct test_identity {
  const char *certificate, *key; /* paths */
} test_identity;

/* For 127.0.0.1. The test's client trusts it from now on. */
test_identity new_identity(void);

/* Whether the daemon has printed those words so far. */
bool has_logged(const char *words);

#endif

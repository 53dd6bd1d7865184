/* A server on loopback that a test plays, one request at a time. */
#ifndef PV_TESTS_CLI_MOCK_H
#define PV_TESTS_CLI_MOCK_H

#include "tests/cli/program.h"

#define STARTED "{\"seq\":1,\"type\":\"started\",\"seconds\":0}\n"
#define SOLUTION                                                                                                       \
  "{\"seq\":2,\"type\":\"solution\",\"seconds\":0.5,\"objective\":30,\"bound\":20,"                                    \
  "\"solution\":{\"tasks\":{\"a\":{\"start\":0,\"end\":30},\"b\":null}}}\n"

typedef struct mock {
  int socket;
  const char *url;
} mock;

/* It holds a free port, and refuses connections until it listens. */
mock mock_new(bool listens);
bool mock_has_caller(mock server, int milliseconds);
/* Reads the head of one request, which must hold `expected`. */
test_connection mock_accept(mock server, const char *expected);
/* The same, and then answers it, and ends the answer by closing. Returns the request. */
pv_text mock_answer(mock server, const char *expected, int status, const char *body);

#endif

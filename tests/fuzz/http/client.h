/* Runs a command of the client in this process, against a libcurl that opens no connection. */
#ifndef PV_TESTS_FUZZ_HTTP_CLIENT_H
#define PV_TESTS_FUZZ_HTTP_CLIENT_H

#include "tests/fuzz/support.h"

/* `answers` has one for each request, up to a form feed: a digit that picks the status, and then the body. */
void try_client(int command, pv_slice answers);

#endif

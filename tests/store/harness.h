/* A store in a scratch folder, and ways to ask it one thing at a time. Jobs are known by a number, and are "ann"'s. */
#ifndef PV_TESTS_STORE_HARNESS_H
#define PV_TESTS_STORE_HARNESS_H

#include "daemon/store/store.h"

#include <criterion/criterion.h>
#include <unistd.h>

#define STORE_SUITE(name) TestSuite(name, .init = set_up, .fini = tear_down, .timeout = 120)
/* For what the store does in its own time. */
#define EVENTUALLY(condition)                                                                                          \
  for (int tries = 0; !(condition); tries++, usleep(10000))                                                            \
  cr_assert_lt(tries, 6000, "never: %s", #condition)

extern store *kept;
extern store_settings settings; /* without limits, at first */
extern pv_error refusal;

void set_up(void);
void tear_down(void);
/* NULL, with `refusal` set, if it cannot. */
store *try_to_open(void);
void shut(void);
void reopen(void);

blob *text(const char *string);
/* Bytes that differ from place to place, and from seed to seed. */
blob *filler(size_t length, int seed);
/* Events `first` to `last`, each of about that length. */
blob *batch(int64_t first, int64_t last, int length);
const char *string_of(const blob *bytes);
/* Drops `expected`. */
void expect_bytes(const blob *found, blob *expected);

/* These take over their blobs. */
store_request about(store_operation operation, int job);
/* The plan "shop". */
store_request about_plan(store_operation operation, int64_t revision);
store_request creation(int job, blob *problem);
store_request addition(int job, job_state state, blob *events, int64_t last_seq);

/* Submits them all, and checks that they come back in order. */
void ask_all(store_request *requests, int count);
/* The answer, which lasts until the next. */
const store_request *ask(store_request request);
store_status status_of(store_operation operation, int job);
void create(int job);
void end(int job);

#endif

/* A store in a scratch folder or a scratch database, and ways to ask it one thing at a time. Jobs are known by a
 * number, and are "ann"'s. */
#ifndef PV_TESTS_STORE_HARNESS_H
#define PV_TESTS_STORE_HARNESS_H

#include "daemon/store/sharing.h"

#include <criterion/criterion.h>
#include <unistd.h>

#define STORE_SUITE(name) TestSuite(name, .init = set_up, .fini = tear_down, .timeout = 120)
#define SHARED_SUITE(name) TestSuite(name, .init = set_up_shared, .fini = tear_down, .timeout = 120)
/* These run a test once with each store. */
#define SUITE_FOR_BOTH(name)                                                                                           \
  STORE_SUITE(name);                                                                                                   \
  SHARED_SUITE(shared_##name)
#define TEST_BOTH(suite, name)                                                                                         \
  static void name(void);                                                                                              \
  Test(suite, name) {                                                                                                  \
    name();                                                                                                            \
  }                                                                                                                    \
  Test(shared_##suite, name) {                                                                                         \
    name();                                                                                                            \
  }                                                                                                                    \
  static void name(void)
/* For what the store does in its own time. */
#define EVENTUALLY(condition)                                                                                          \
  for (int tries = 0; !(condition); tries++, usleep(10000))                                                            \
  cr_assert_lt(tries, 6000, "never: %s", #condition)
/* For what a shared store does in its own time, and any other at once. */
#define SOON(condition)                                                                                                \
  EVENTUALLY(!kept->share || (condition));                                                                             \
  cr_assert(condition)

extern store *kept;
extern store_settings settings;  /* without limits, at first */
extern sharing_settings sharing; /* without a URL, the store is the folder's */
extern pv_error refusal;
extern uv_loop_t loop;
extern mailbox box;

void set_up(void);
void set_up_shared(void);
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

/* These take over their blobs, and state the first attempt. */
store_request about(store_operation operation, int job);
/* The plan "shop". */
store_request about_plan(store_operation operation, int64_t revision);
/* Each of these two states the version of a plan that has had so many writes. */
store_request revision(int64_t number, const char *head, int64_t writes);
store_request ending(int64_t number, int64_t seq, int64_t writes);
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

/* Problems, and ways to look at replies, that the daemon's tests share. */
#ifndef PV_TESTS_DAEMON_FIXTURES_H
#define PV_TESTS_DAEMON_FIXTURES_H

#include "tests/support/client.h"

#include <string.h>

#define SSE "Accept: text/event-stream"
#define NDJSON "Accept: application/x-ndjson"

/* A test that ends by stopping its daemon, which must exit cleanly. */
#define DAEMON_TEST(suite, name)                                                                                       \
  static void suite##_##name##_body(void);                                                                             \
  Test(suite, name) {                                                                                                  \
    suite##_##name##_body();                                                                                           \
    stop();                                                                                                            \
  }                                                                                                                    \
  static void suite##_##name##_body(void)

/* The test's daemon. */
extern test_daemon served;
void start(const char *const *flags);
void stop(void);
/* Whether it takes no processor time for a while. */
bool daemon_is_at_rest(void);

/* Two jobs on two machines, as JSON and as text. The lathe has 6 units of work, and a schedule of 6 exists. */
extern const char small_shop[], small_shop_text[];
enum { SMALL_OPTIMUM = 6 };
/* A job shop of 484 tasks, each with an id at least so long. */
const char *large_shop(int id_length);
/* An optimisation that has a solution at once, and that no test can wait out. */
const char *unprovable(void);
/* An enumeration that has no end in practice. Each solution takes at least so many bytes. */
const char *endless(int solution_length);
/* `search` is the content of that section. */
const char *queens(int count, const char *search);

test_reply get(const char *path);
test_reply post(const char *path, const char *body);
/* Returns the new job's path. */
const char *submit(const char *query, const char *body);
/* Posts to a route below `path`. */
test_reply post_to(const char *path, const char *route, const char *body);
/* Sends a whole request, and leaves the reply unread. */
test_connection open_request(const char *method, const char *path, const char *header, const char *body);

/* The value at a dotted path, such as "result.status". */
json_t *at(json_t *json, const char *path);
const char *text_at(json_t *json, const char *path);
int64_t integer_at(json_t *json, const char *path);

/* Whether the job's state is that now. */
bool is_in_state(const char *job, const char *state);
/* All the events of a job, once it has ended. */
json_t *all_events(const char *job);
/* Asserts that no two events have the same solution, and counts those that have one. */
size_t count_solutions(json_t *events);
/* Reads the reply to open_request, which must have a body. */
long status_of(test_connection *connection);

/* Asserts an RFC 9457 error whose detail has those words. */
void expect_error(test_reply reply, long status, const char *words);
/* The events of a whole stream. Asserts the framing, that `seq` counts up from `first`, and that `done` is last. */
json_t *events_of(test_reply reply, int64_t first);
json_t *last_of(json_t *array);

#endif

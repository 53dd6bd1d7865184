/* Ways to use one plan, which the tests of plans share. */
#ifndef PV_TESTS_DAEMON_PLAN_FIXTURES_H
#define PV_TESTS_DAEMON_PLAN_FIXTURES_H

#include "tests/daemon/credentials.h"

#define PLAN "/v1/plans/shop"
#define CHANGES PLAN "/changes"
#define SOLVED "?wait=25"

/* The tasks a, b and c take 1, 2 and 3 on one saw, in that order. */
extern const char saw_line[];

test_reply put(const char *path, const char *body);
/* These assert success, and give the plan. */
json_t *create_plan(const char *query, const char *problem);
json_t *change(const char *query, const char *batch);
json_t *read_plan(const char *query);
/* A batch that adds a task of that number to the saw. */
const char *new_task(int number);

/* The events after that one, up to the end of that revision's solve, with no gap between them. */
json_t *plan_events(int64_t after, int64_t revision);
int64_t metric(const char *name);

#endif

/* Problems with terms, through the real daemon. JSON here has ` for ", so that labels can stand in single quotes. */
#ifndef PV_TESTS_TERMS_SUPPORT_H
#define PV_TESTS_TERMS_SUPPORT_H

#include "tests/daemon/fixtures.h"

#define TERM_SUITE(name) TestSuite(name, .timeout = 300)
#define TERM "{`type`: `term`}"

const char *quoted(const char *text);
/* The events of a job that has ended, and of those the result or each solution's values. */
json_t *solve(const char *query, const char *problem);
json_t *result_of(json_t *events);
json_t *values_of(json_t *events);

/* Both return the space's path. */
const char *open_space(const char *problem);
const char *clone_space(const char *space);
/* Returns the space's description. The variables are the members of an object. */
json_t *tell(const char *space, const char *variables, const char *constraint);
const char *ask(const char *space, const char *constraint);

/* In a short form, such as "cons(_0,^1)", with an open integer as its JSON. */
const char *spelled(json_t *term);
void expect_term(json_t *json, const char *path, const char *spelling);

#endif

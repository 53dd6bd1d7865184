/* What the tests of sessions share. JSON in them is written with single quotes, and all that these functions return
 * lasts until the test ends. */
#ifndef PV_TESTS_SESSIONS_SUPPORT_H
#define PV_TESTS_SESSIONS_SUPPORT_H

#include "protocol/session.h"

#include <criterion/criterion.h>
#include <jansson.h>

#define SESSION_SUITE(name) TestSuite(name, .init = pv_protocol_start, .fini = end_test, .timeout = 120)

extern pv_budget test_budget; /* pays for every session, and must be empty at the end */
extern pv_memory test_memory;
extern pv_error last_error;
void end_test(void);

extern const char three_numbers[], small_shop[];

const pv_session_request *body(const char *text);
pv_session *open_session(const char *problem);
pv_session *copy_of(const pv_session *session);
void tell(pv_session *session, const char *text);
void require(pv_session *session, const char *constraint);
void commit(pv_session *session, int alternative);
void merge(pv_session *session, const pv_session *from);
const char *ask(const pv_session *session, const char *constraint);
const char *described(const pv_session *session);
const char *document_of(const pv_session *session, const char *request);
bool has_status(const pv_session *session, const char *status);

void expect_in(const char *text, const char *part);
/* Of the last request, which returned `done`. The pointer may be NULL. */
void expect_refused(bool done, int status, const char *pointer, const char *cause);

#endif

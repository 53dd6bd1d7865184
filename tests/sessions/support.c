#include "tests/sessions/support.h"

#include <string.h>

pv_budget test_budget;
pv_memory test_memory;
pv_error last_error;
static PV_VECTOR(pv_session *) sessions;

const char three_numbers[] = "{'variables': {'x': {'min': 1, 'max': 10}, 'y': {'min': 1, 'max': 10}, "
                             "'z': {'min': 1, 'max': 10}}, 'constraints': ['x + y < z']}";
const char small_shop[] = "{'resources': [{'id': 'saw'}], 'tasks': [{'id': 'a', 'duration': 3, 'uses': {'saw': 1}}, "
                          "{'id': 'b', 'duration': 4, 'uses': {'saw': 1}}, "
                          "{'id': 'c', 'duration': 2, 'uses': {'saw': 1}}]}";

void end_test(void) {
  for (int32_t i = 0; i < sessions.count; i++)
    pv_session_free(sessions.at[i]);
  pv_memory_clear(&test_memory);
  cr_expect_eq(atomic_load(&test_budget.used), 0);
}

static char *requote(const char *text) {
  char *copy = pv_keep_text(&test_memory, text, strlen(text));
  for (char *at = strchr(copy, '\''); at; at = strchr(at, '\''))
    *at = '"';
  return copy;
}

const pv_session_request *body(const char *text) {
  pv_session_request *request = pv_keep(&test_memory, 1, sizeof *request);
  *request = (pv_session_request){.bytes = requote(text), .length = strlen(text)};
  return request;
}

static void expect_done(bool done) {
  cr_assert(done, "%d at '%s': %s", last_error.status, last_error.pointer, last_error.detail);
}

static pv_session *hold(pv_session *session) {
  expect_done(session);
  PV_PUSH(&test_memory, sessions, session);
  return session;
}

pv_session *open_session(const char *problem) {
  pv_problem_source source = {
      .bytes = requote(problem), .length = strlen(problem), .format = "auto", .budget = &test_budget};
  return hold(pv_session_new(&source, body(""), &last_error));
}

pv_session *copy_of(const pv_session *session) {
  return hold(pv_session_clone(session, &last_error));
}

void tell(pv_session *session, const char *text) {
  expect_done(pv_session_tell(session, body(text), &last_error));
}

static const char *between(const char *opening, const char *middle, const char *closing) {
  pv_text text = {.memory = &test_memory};
  pv_text_format(&text, "%s%s%s", opening, middle, closing);
  return text.at;
}

void require(pv_session *session, const char *constraint) {
  tell(session, between("{'constraints': ['", constraint, "']}"));
}

void commit(pv_session *session, int alternative) {
  expect_done(pv_session_commit(session, body(alternative ? "{'alternative': 1}" : "{'alternative': 0}"), &last_error));
}

void merge(pv_session *session, const pv_session *from) {
  expect_done(pv_session_merge(session, from, body(""), &last_error));
}

const char *ask(const pv_session *session, const char *constraint) {
  pv_text out = {.memory = &test_memory};
  expect_done(pv_session_ask(session, body(between("{'constraint': '", constraint, "'}")), &out, &last_error));
  return out.at;
}

const char *described(const pv_session *session) {
  pv_text out = {.memory = &test_memory};
  expect_done(pv_session_describe(session, "s", &out, &last_error));
  return out.at;
}

const char *document_of(const pv_session *session, const char *request) {
  pv_text out = {.memory = &test_memory};
  expect_done(pv_session_document(session, body(request), &out, &last_error));
  return out.at;
}

bool has_status(const pv_session *session, const char *status) {
  return strstr(described(session), between("\"status\":\"", status, "\""));
}

void expect_in(const char *text, const char *part) {
  cr_expect_not_null(strstr(text, requote(part)), "no %s in:\n%s", part, text);
}

void expect_refused(bool done, int status, const char *pointer, const char *cause) {
  cr_assert_not(done, "accepted, where '%s' was expected", cause);
  cr_expect_eq(last_error.status, status, "%d: %s", last_error.status, last_error.detail);
  cr_expect_str_eq(last_error.pointer, pointer ? pointer : "");
  expect_in(last_error.detail, cause);
}

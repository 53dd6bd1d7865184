/* The limits on nesting and on size that a source gives. */
#include "protocol/expression.h"
#include "protocol/session.h"
#include "tests/protocol/support.h"

#include <string.h>

PROTOCOL_SUITE(limits);

static pv_problem_source limited(const char *format, const char *text, int64_t nesting, int64_t size) {
  pv_problem_source source = source_of(format, text);
  source.max_nesting = nesting;
  source.max_model_size = size;
  return source;
}

static void expect_refusal(pv_problem_source source, const char *place, const char *cause) {
  pv_error error = refuse_source(source);
  expect_error(&error, &(refusal){cause, 422, place, cause});
}

#define WITH_X(rest) "{'variables': {'x': {'min': 0, 'max': 9, 'size': 3}}, " rest "}"

Test(limits, nesting) {
  static const char *const texts[] = {WITH_X("'constraints': ['abs(abs(x[0])) < 3']"),
                                      WITH_X("'constraints': [{'lt': [{'abs': {'abs': 'x[0]'}}, 3]}]")};
  for (size_t i = 0; i < COUNT(texts); i++) {
    accept_source(limited(NULL, texts[i], 4, 0), NULL);
    pv_error error = refuse_source(limited(NULL, texts[i], 3, 0));
    cr_expect_str_eq(error.detail, "the expression is nested more than 3 levels deep (--max-nesting)");
    cr_expect_eq(strncmp(error.pointer, "/constraints/0", 14), 0);
  }
  accept_source(limited(NULL, WITH_X("'tasks': [{'id': 'a', 'duration': 1}]"), 1, 4), NULL);
}

Test(limits, a_built_in_limit_cannot_be_raised_and_names_no_flag) {
  pv_text deep = repeated("{'constraints': ['", "(", 300, "']}");
  for (int64_t given = 0; given <= 1000; given += 1000)
    cr_expect_str_eq(refuse_source(limited(NULL, deep.at, given, 0)).detail,
                     "the expression is nested more than 200 levels deep");
}

Test(limits, size_is_exact_in_every_format) {
  static const struct {
    const char *format, *text;
    int64_t size;
    const char *place;
  } cases[] = {
      {NULL, WITH_X("'name': 'n'"), 3, "/variables/x"},
      {NULL, WITH_X("'tasks': [{'id': 'a', 'duration': 1}, {'id': 'b', 'duration': 1}]"), 5, "/tasks/1"},
      {NULL, WITH_X("'constraints': ['x[0] < 3', 'x[1] < 3']"), 7, "/constraints/1"},
      {NULL, WITH_X("'constraints': ['all_different(x)']"), 7, "/constraints/0"},
      {NULL, WITH_X("'constraints': [{'exists': {'variables': {'y': {'type': 'bool', 'size': 9}}}}]"), 12,
       "/constraints/0/exists/variables/y"},
      {"jobshop", "2 2\n0 1 1 2\n1 3 0 4\n", 4, "3:7"},
      {"fjs", "2 1 1\n1 1 1 5\n1 1 1 6\n", 2, "3:7"},
      {"patterson", "2 1\n4\n1 1 1 2\n1 1 0\n", 2, "4:1"},
      {"progen", "0 1 0 0\n0 1 1 1 [0]\n1 1 0\n0 1 0 0\n1 1 0 0\n4\n", 2, "3:5"},
      {"psplib",
       "jobs: 2\nrenewable: 1\nPRECEDENCE\n1 1 1 2\n2 1 0\nREQUESTS\n1 1 0 0\n2 1 0 0\nRESOURCE\nR 1\n4\n***\n", 2,
       "5:5"},
  };
  for (size_t i = 0; i < COUNT(cases); i++) {
    accept_source(limited(cases[i].format, cases[i].text, 0, cases[i].size), NULL);
    pv_text cause = {.memory = &test_memory};
    pv_text_format(&cause, "more than %d variables, tasks and terms (--max-model-size)", (int)cases[i].size - 1);
    expect_refusal(limited(cases[i].format, cases[i].text, 0, cases[i].size - 1), cases[i].place, cause.at);
  }
}

Test(limits, a_large_array_is_refused_before_it_is_made) {
  pv_problem_source source = limited(NULL, "{'variables': {'x': {'type': 'bool', 'size': 9000000}}}", 0, 1000);
  pv_budget budget = {.limit = 1 << 20};
  source.budget = &budget;
  expect_refusal(source, "/variables/x", "--max-model-size");
}

static bool parses(pv_model *model, const char *text, pv_error *error) {
  return pv_parse_expression(model, &(pv_expression_source){text, strlen(text), true, NULL}, error);
}

Test(limits, they_hold_for_later_expressions) {
  pv_model *model = (pv_model *)accept_source(limited(NULL, WITH_X("'name': 'n'"), 3, 9), NULL);
  pv_error error;
  cr_expect(!parses(model, "((((x[0])))) < 1", &error) && strstr(error.detail, "--max-nesting"));
  cr_expect(!parses(model, "all_different(x, x)", &error) && strstr(error.detail, "--max-model-size"));
  cr_expect(parses(model, "x[0] < 1", &error), "a refusal took room: %s", error.detail);
}

static bool tells(pv_session *session, const char *body, pv_error *error) {
  pv_session_request request = {.bytes = requote(body), .length = strlen(body)};
  return pv_session_tell(session, &request, error);
}

Test(limits, they_hold_for_all_that_a_space_is_told) {
  pv_problem_source source = limited(NULL, WITH_X("'name': 'n'"), 3, 8);
  pv_error error;
  pv_session *session = pv_session_new(&source, &(pv_session_request){0}, &error);
  cr_assert(session, "%s", error.detail);
  cr_expect(!tells(session, "{'constraints': ['abs(abs(x[0])) < 3']}", &error) &&
            strstr(error.detail, "--max-nesting"));
  cr_expect(tells(session, "{'constraints': ['x[0] < 3']}", &error));
  cr_expect(tells(session, "{'constraints': ['x[1] < 3']}", &error));
  cr_expect(!tells(session, "{'constraints': ['x[2] < 3']}", &error) && strstr(error.detail, "--max-model-size"));
  cr_expect(tells(session, "{'variables': {'y': {'type': 'bool'}}}", &error));
  cr_expect(!tells(session, "{'variables': {'z': {'type': 'bool'}}}", &error));
  cr_expect_str_eq(error.pointer, "/variables/z");
  pv_session_free(session);
}

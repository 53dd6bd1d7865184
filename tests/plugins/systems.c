/* The example's system of bytes, built against the installed headers and run with the installed programs. */
#include "tests/plugins/shell.h"

#include <stdlib.h>
#include <string.h>

TestSuite(systems, .init = enter_folder, .fini = leave_folder, .timeout = 300);

static void install_bytes(const char *edit) {
  install();
  shell(0, test_format("sed '%s' plugins/byte.c | %s -shared -fPIC $(pkg-config --cflags proviso) -x c - -o byte.so",
                       edit, PV_COMPILE));
  setenv("PROVISO_PLUGIN", "byte.so", 1);
}

/* JSON with ' for ". */
static const char *quoted(const char *text) {
  char *copy = (char *)test_format("%s", text);
  for (char *at = strchr(copy, '\''); at; at = strchr(at, '\''))
    *at = '"';
  return copy;
}

static void expect_json(const json_t *json, const char *key, const char *expected) {
  const char *text = quoted(expected);
  char shown[1000] = "";
  json_dumpb(json, shown, sizeof shown - 1, 0);
  cr_expect(
      json_equal(json_object_get(json, key), json_array_get(test_json(test_format("[%s]", text), strlen(text) + 2), 0)),
      "%s is not %s in %s", key, text, shown);
}

#define VARIABLES                                                                                                      \
  "'x': {'type': 'byte', 'like': '00000???\'}, 'y': {'type': 'byte', 'like': '?0000?1?'}, 'n': {'min': -2, 'max': 2}"

static const char *problem_with(const char *variables, const char *constraints) {
  return quoted(test_format("{'variables': {" VARIABLES "%s}, 'constraints': [%s]}", variables, constraints));
}

static int ones(int x) {
  return __builtin_popcount((unsigned)x & 255U);
}

/* More variables, constraints, and in how many ways those hold for given x, y and n. */
#define CASES(CASE)                                                                                                    \
  CASE("", "'x == y or n == 0', 'x != 6'", (x == y || n == 0) && x != 6)                                               \
  CASE("", "'bit_xor(x, y) == n - 127'", (x ^ y) == ((n - 127) & 255))                                                 \
  CASE("", "'covers(y, x) <-> ones(bit_xor(x, n)) > 2'", !(x & ~y) == (ones(x ^ n) > 2))                               \
  CASE("", "'covers(x, div(4, n)) or ones(y) == n'", (n && !(4 / n & 255 & ~x)) || ones(y) == n)                       \
  CASE("",                                                                                                             \
       "{'not': {'exists': {'variables': {'z': {'type': 'byte', 'like': '?0000?0?'}}, 'when': ['bit_xor(x, z) == "     \
       "y']}}}",                                                                                                       \
       !(x & 2))                                                                                                       \
  CASE("", "{'cond': {'clauses': [{'when': ['x == y'], 'then': ['n == 1']}], 'else': ['covers(x, 1)']}}",              \
       x == y ? n == 1 : x & 1)                                                                                        \
  CASE(", 's': {'type': 'set', 'min': 1, 'max': 3}, 'r': {'type': 'real', 'min': -9, 'max': 9}",                       \
       "'card(s) == ones(x)', 'r == 0.5 * ones(y)', 'r > 1.2 or x == y', 'n == 0'",                                    \
       (n == 0 && (ones(y) > 2 || x == y)) * (ones(x) % 3 ? 3 : 1))

static void expect_count(const char *variables, const char *constraints, int count) {
  cr_assert_gt(count, 0);
  write_file("all.json", problem_with(variables, constraints));
  for (int learning = 0; learning < 2; learning++) {
    json_t *result =
        shell_json(0, test_format("proviso solve all.json --json --solutions all --%slearning", learning ? "" : "no-"));
    json_int_t found = json_integer_value(json_object_get(result, "solution_count"));
    cr_expect_eq(found, count, "%s, learning %d: %lld, not %d", constraints, learning, found, count);
  }
}

/* The bits of i spell x, y and n. */
#define EXPECT_COUNT(variables, constraints, ways)                                                                     \
  count = 0;                                                                                                           \
  for (int i = 0; i < 8 * 8 * 5; i++) {                                                                                \
    int x = i & 7;                                                                                                     \
    int y = (i >> 3 & 5) | 2 | (i & 16) << 3;                                                                          \
    int n = (i >> 6) - 2;                                                                                              \
    (void)y, (void)n;                                                                                                  \
    count += (ways);                                                                                                   \
  }                                                                                                                    \
  expect_count(variables, constraints, count);

Test(systems, enumeration_agrees_with_counting) {
  install_bytes("");
  int count = 0;
  CASES(EXPECT_COUNT)
}

Test(systems, unification_alone_makes_a_system) {
  install_bytes("s/\\.keys = [^}]*}/.keys = NULL/; s/^    \\.split = .*/};/; 1i #pragma GCC diagnostic ignored "
                "\"-Wunused-function\"\\n#pragma GCC diagnostic ignored \"-Wunused-const-variable\"");
  write_file("all.json", quoted("{'variables': {'x': {'type': 'byte', 'size': 2}, 'p': {'type': 'bool'}},"
                                " 'constraints': ['x[0] == x[1]', 'p <-> x[1] != x[0]']}"));
  expect_json(shell_json(0, "proviso solve all.json --json --solutions all"), "solution_count", "256");
  const char *session = shell(0, "printf 'ask x[1] == x[0]\\n' | proviso explore all.json");
  expect_in(session, "distributable");
  expect_in(session, "\nentailed");
  write_file("bad.json", quoted("{'variables': {'x': {'type': 'byte'}}, 'constraints': ['x == 3']}"));
  expect_in(shell(2, "proviso solve bad.json"), "needs a byte here, not an integer");
}

static void expect_refusal(const char *problem, const char *cause) {
  write_file("bad.json", problem);
  expect_in(shell(2, "proviso solve bad.json"), cause);
}

Test(systems, the_client_solves_checks_and_explores) {
  install_bytes("");
  shell(0, "proviso solve plugins/byte.json --json > result.json; proviso check plugins/byte.json result.json");
  expect_json(shell_json(0, "cat result.json"), "objective", "4");
  write_file("problem.json", problem_with("", "'covers(x, y)'"));
  write_file("wrong.json", quoted("{'values': {'x': '00000101', 'y': '00000011', 'n': 0}}"));
  expect_in(shell(3, "proviso check problem.json wrong.json"), "/constraints/0");
  write_file("wrong.json", quoted("{'values': {'x': '10000011', 'y': '00000011', 'n': 0}}"));
  expect_in(shell(3, "proviso check problem.json wrong.json"), "/variables/x");

  const char *session =
      shell(0, "printf 'tell word[1] == bit_xor(word[0], 1)\\ndomains word\\nask covers(word[1], 2)\\n'"
               " | proviso explore plugins/byte.json");
  expect_in(session, "word[0]: 10????11\nword[1]: 10????10\nword[2]: 10??????\n");
  expect_in(session, "\nentailed");

  expect_refusal(problem_with(", 'z': {'type': 'byte', 'like': '01'}", ""), "/variables/z/like: ");
  expect_refusal(problem_with(", 'z': {'type': 'byte', 'min': 0}", ""), "/variables/z/min: ");
  expect_refusal(problem_with("", "'x < y'"), "lt does not take a byte");
  expect_refusal(problem_with(", 's': {'type': 'set', 'min': 1, 'max': 3}", "'x == s'"), "a byte here, not a set");
  expect_refusal(quoted("{'variables': {" VARIABLES "}, 'objective': {'minimize': 'x'}}"), "/objective/minimize");
}

static test_daemon server;

static json_t *post(const char *path, const char *body) {
  test_reply reply = client_request(&server, "POST", path, body ? quoted(body) : NULL, NULL);
  cr_assert_eq(reply.status / 100, 2, "%s: %s", path, reply.body);
  return reply.json;
}

static json_t *call(const json_t *space, const char *route, const char *body) {
  return post(test_format("/v1/spaces/%s/%s", json_string_value(json_object_get(space, "id")), route), body);
}

Test(systems, the_daemon_serves_jobs_and_spaces) {
  install_bytes("");
  daemon_start(&server, WORDS("--plugin", "byte.so"));
  unsetenv("PROVISO_PLUGIN");
  expect_json(shell_json(0, test_format("proviso solve plugins/byte.json --json --server %s", server.url)), "objective",
              "4");
  expect_in(client_request(&server, "GET", "/v1/operators", NULL, NULL).body, "bit_xor(x, y)");

  json_t *space = post("/v1/spaces", problem_with("", "'n == 1'"));
  expect_json(space, "domains", "{'x': '00000???\', 'y': '?0000?1?', 'n': [[1, 1]]}");
  expect_json(call(space, "ask", "{'constraint': 'x == y'}"), "answer", "'unknown'");
  json_t *copy = call(space, "clone", NULL);
  expect_json(call(space, "tell", "{'constraints': ['x == y']}"), "domains",
              "{'x': '00000?1?', 'y': '00000?1?', 'n': [[1, 1]]}");
  expect_json(call(space, "ask", "{'constraint': 'x == y'}"), "answer", "'entailed'");
  expect_json(call(space, "ask", "{'constraint': 'covers(x, 8)'}"), "answer", "'disentailed'");
  expect_json(call(copy, "ask", "{'constraint': 'x == y'}"), "answer", "'unknown'");
  expect_json(json_object_get(copy, "suggestion"), "alternatives", "['not covers(x, 4)', 'covers(x, 4)']");
  expect_json(call(space, "commit", "{'alternative': 1}"), "status", "'distributable'");
  json_t *solved = call(space, "commit", "{'alternative': 1}");
  expect_json(json_object_get(solved, "solution"), "values", "{'x': '00000111', 'y': '00000111', 'n': 1}");
  expect_json(call(copy, "merge", test_format("{'from': '%s'}", json_string_value(json_object_get(space, "id")))),
              "status", "'solved'");
  daemon_stop(&server);
}

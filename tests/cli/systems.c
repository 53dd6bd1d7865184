/* Reals, sets and terms in `solve`, `check` and `explore`. */
#include "tests/cli/program.h"

#include <math.h>

#define JSON(...) #__VA_ARGS__

/* clang-format off */
static const char root[] = JSON({
  "variables": {"x": {"type": "real", "min": 0, "max": 4}, "n": {"min": 1, "max": 3}},
  "constraints": ["x * x == n + 1"], "objective": [{"minimize": "n"}, {"minimize": "x"}]});
static const char mixed[] = JSON({
  "variables": {"r": {"type": "real", "min": 0, "max": 2.5}, "s": {"type": "set", "min": 1, "max": 2, "size": 1},
                "t": {"type": "term"}, "n": {"min": 1, "max": 2}}});
static const char waiting[] = JSON({
  "variables": {"t": {"type": "term"}},
  "constraints": [{"cond": {"clauses": [{"when": ["t == 1"]}], "else": [false]}}]});
/* clang-format on */

Test(systems, a_real_objective_is_a_number) {
  program run = PROVISO(root, "solve", "-", "--quiet");
  EXPECT_STATUS(run, 0);
  EXPECT_IN(run.out, "x = [1.41421");
  EXPECT_IN(run.out, "optimal: objective 1/1.41421");
  run = PROVISO(root, "solve", "-", "--json");
  const json_t *objective = json_object_get(json_of(run.out), "objective");
  cr_expect(fabs(json_real_value(json_array_get(objective, 1)) - sqrt(2)) < 1e-5, "%s", run.out.at);
  cr_expect_eq(json_integer_value(json_array_get(objective, 0)), 1);
  program checked = PROVISO(run.out.at, "check", file_of(root), "-");
  EXPECT_STATUS(checked, 0);
  EXPECT_IN(checked.out, "valid as far as can be checked: objective 1/1.41421");
  EXPECT_IN(checked.out, "/constraints/0: the values stand for many");
}

Test(systems, check_refutes_a_wrong_box_and_a_wrong_claim) {
  const char *problem = file_of(root);
  program run = PROVISO(JSON({"values" : {"x" : [ 1.5, 1.5000001 ], "n" : 1}}), "check", problem, "-");
  EXPECT_STATUS(run, 3);
  EXPECT_IN(run.out, "invalid: /constraints/0");
#define CLAIMING(number)                                                                                               \
  "{\"objective\":[1," number "],\"solution\":{\"values\":{\"x\":[1.4142135,1.4142136],\"n\":1}}}"
  run = PROVISO(CLAIMING("1.4142135"), "check", problem, "-", "--json");
  EXPECT_STATUS(run, 0);
  cr_expect(json_is_false(json_object_get(json_of(run.out), "proved")), "%s", run.out.at);
  run = PROVISO(CLAIMING("1.4"), "check", problem, "-");
  EXPECT_STATUS(run, 3);
  EXPECT_IN(run.out, "but the result claims 1/1.4");
  run = PROVISO(CLAIMING("1.5"), "check", problem, "-");
  EXPECT_STATUS(run, 3);
}

Test(systems, a_wide_hint_does_not_pass_for_the_optimum) {
  static const char problem[] = "{\"variables\":{\"x\":{\"type\":\"real\",\"min\":0,\"max\":4,\"precision\":0.001}},"
                                "\"objective\":{\"minimize\":\"x*x - 2*x\"},\"hint\":{\"values\":{\"x\":[0,4]}}}";
  program run = PROVISO(problem, "solve", "-", "--json");
  EXPECT_STATUS(run, 0);
  cr_expect(fabs(json_number_value(json_object_get(json_of(run.out), "objective")) + 1) < 0.01, "%s", run.out.at);
}

Test(systems, explore_prints_with_each_systems_handler) {
  program run = PROVISO("tell r >= 0.5\ntell 2 in s[0]\ntell t == tree(\"a\\u001b[2J\", 7)\ndomains\nask r > 0.25\n",
                        "explore", file_of(mixed));
  EXPECT_STATUS(run, 0);
  EXPECT_IN(run.out, "\nr: [0.5, 2.5]\ns[0]: [2]..[1, 2]\n");
  EXPECT_IN(run.out, "(7)\nn: {1..2}\nentailed\n");
  EXPECT_NOT_IN(run.out, "\033");
}

Test(systems, explore_says_when_a_guard_waits) {
  program run = PROVISO("take\nsuggestion\ntell t == 1\n", "explore", file_of(waiting));
  EXPECT_STATUS(run, 2);
  EXPECT_IN(run.out, "; it waits to be told more\nsolved\nt: 1\n");
  EXPECT_IN(run.err, "no alternative to commit to");
  EXPECT_IN(run.err, "no suggestion");
}

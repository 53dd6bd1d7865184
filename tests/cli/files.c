/* `check` and `convert`. */
#include "tests/cli/program.h"

static const char *solution_with_trim_at(int start) {
  return test_format("{\"tasks\": {\"cut\": {\"start\": 0, \"end\": 3}, \"paint\": {\"start\": 3, \"end\": 7},"
                     "\"trim\": {\"start\": %d, \"end\": %d}}}",
                     start, start + 4);
}

Test(check, valid_solution) {
  program run = PROVISO(solution_with_trim_at(5), "check", file_of(small_problem), "-");
  EXPECT_STATUS(run, 0);
  cr_expect_str_eq(run.out.at, "valid: objective 9\n");
  run = PROVISO(small_problem, "check", "-", file_of(solution_with_trim_at(3)), "--json");
  cr_expect_str_eq(run.out.at, "{\"valid\":true,\"objective\":7}\n");
}

Test(check, overlap) {
  program run = PROVISO(solution_with_trim_at(2), "check", file_of(small_problem), "-");
  EXPECT_STATUS(run, 3);
  EXPECT_IN(run.out, "invalid: /resources/0: ");
  run = PROVISO(solution_with_trim_at(2), "check", file_of(small_problem), "-", "--json");
  EXPECT_STATUS(run, 3);
  cr_expect(json_is_false(json_object_get(json_of(run.out), "valid")));
  cr_expect_str_eq(text_at(json_of(run.out), "pointer"), "/resources/0");
}

Test(check, false_objective) {
  const char *result = test_format("{\"objective\": 6, \"solution\": %s}", solution_with_trim_at(3));
  program run = PROVISO(result, "check", file_of(small_problem), "-");
  EXPECT_STATUS(run, 3);
  EXPECT_IN(run.out, "the objective is 7, but the result claims 6");
}

Test(check, unreadable_solution_names_its_own_file) {
  const char *path = file_of("{\"tasks\": {\"cutt\": {\"start\": 0}}}");
  program run = PROVISO(small_problem, "check", "-", path);
  EXPECT_STATUS(run, 2);
  EXPECT_IN(run.err, test_format("proviso: %s: /tasks/cutt: ", path));
}

Test(convert, text_becomes_the_same_problem) {
  const char *shop = "2 2\n0 3 1 2\n1 4 0 1\n";
  program run = PROVISO(shop, "convert", "-");
  EXPECT_STATUS(run, 0);
  cr_expect_eq(json_array_size(json_object_get(json_of(run.out), "tasks")), 4);
  EXPECT_IN(run.out, "\n    {\"id\": \"m0\"},\n");
  EXPECT_IN(PROVISO(run.out.at, "solve", "-").out, "optimal: objective 6,");
  program compact = PROVISO(shop, "convert", "-", "--json");
  cr_expect(json_equal(json_of(run.out), json_of(compact.out)));
  cr_expect_eq(strcspn(compact.out.at, "\n"), compact.out.length - 1);
}

Test(convert, format_overrides_the_content) {
  program run = PROVISO("1 1\n0 3\n", "convert", "-", "--format", "json");
  EXPECT_STATUS(run, 2);
  EXPECT_IN(run.err, "<stdin>:1:");
}

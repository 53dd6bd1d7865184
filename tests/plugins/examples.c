/* Every problem among the examples is solved, and the puzzles have their known answers. */
#include "tests/plugins/shell.h"

#include <glob.h>
#include <string.h>

TestSuite(examples, .init = enter_folder, .fini = leave_folder, .timeout = 300);

Test(examples, each_has_a_solution_that_passes_the_check) {
  glob_t found;
  shell(0, "cp \"$SOURCE\"/examples/*.json \"$SOURCE\"/examples/*.txt .");
  cr_assert_eq(glob("*.*", 0, NULL, &found), 0);
  for (size_t i = 0; i < found.gl_pathc; i++)
    shell(0, test_format("proviso solve %s --json > result; proviso check %s result", found.gl_pathv[i],
                         found.gl_pathv[i]));
  globfree(&found);
}

Test(examples, the_puzzles_have_their_answers_and_no_others) {
  static const struct {
    const char *name;
    int count;
    const char *values;
  } puzzles[] = {
      {"queens", 92, "{}"},
      {"donald", 1, "{\"d\":5,\"o\":2,\"n\":6,\"a\":4,\"l\":8,\"g\":1,\"e\":9,\"r\":7,\"b\":3,\"t\":0}"},
      {"alpha", 1, "{\"a\":16,\"b\":23,\"c\":24,\"x\":15,\"y\":18,\"z\":19}"},
      {"equations-10", 1, "{\"x\":[4,8,6,0,8,4,9]}"},
      {"equations-20", 1, "{\"x\":[10,7,5,3,6,5,2]}"},
  };
  for (size_t i = 0; i < sizeof puzzles / sizeof *puzzles; i++) {
    const char *name = puzzles[i].name;
    json_t *result =
        shell_json(0, test_format("proviso solve \"$SOURCE/examples/%s.json\" --json --solutions all", name));
    cr_expect_eq(json_integer_value(json_object_get(result, "solution_count")), puzzles[i].count, "%s", name);
    json_t *values = json_object_get(json_object_get(result, "solution"), "values");
    json_t *known = test_json(puzzles[i].values, strlen(puzzles[i].values));
    const char *key;
    json_t *value;
    json_object_foreach (known, key, value)
      cr_expect(json_equal(json_object_get(values, key), value), "%s: %s", name, key);
  }
}

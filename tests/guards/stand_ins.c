/* A wide variable that stands for a narrow term must not make the term overflow. */
#include "tests/guards/solving.h"

#define WIDE "'wide':{'min':-9007199254740991,'max':9007199254740991}"
#define WITH(variables, constraints)                                                                                   \
  "{'variables':{" variables "},'constraints':[" constraints "],'options':{'solutions':'all'}}"
#define X "'x':{'min':-3,'max':3}"

Test(stand_ins, keep_the_bounds_of_what_they_stand_for) {
  static const char *const problems[] = {
      WITH(WIDE "," X, "'x == wide','x * x == 4'"),
      WITH(X "," WIDE, "'x == wide','x * x * x * x == 16'"),
      WITH(WIDE "," X, "'wide == abs(x)','abs(x) * abs(x) + x * x == 8'"),
      WITH(WIDE "," X, "'wide == x * x','(x * x) * (x * x) + abs(x) == 18'"),
      WITH(X, "{'exists':{'variables':{" WIDE "},'when':['wide == abs(x)','abs(x) * abs(x) + x * x == 8']}}"),
      WITH(X, "{'not':{'exists':{'variables':{" WIDE "},'when':['wide == abs(x)','abs(x) * abs(x) + x * x != 8']}}}"),
  };
  for (size_t p = 0; p < sizeof problems / sizeof *problems; p++)
    for (int w = 0; w < WAYS; w++) {
      outcome found = solve(problems[p], ways[w]);
      cr_expect(!found.failed && found.result.complete && found.result.solution_count == 2, "problem %zu, way %d", p,
                w);
    }
}

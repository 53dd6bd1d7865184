/* The examples in C, built against the installed files and run with them. */
#include "tests/plugins/shell.h"

TestSuite(installed, .init = enter_folder, .fini = leave_folder, .timeout = 300);

Test(installed, a_program_embeds_the_engine) {
  install();
  shell(0, PV_COMPILE " embed.c $(pkg-config --cflags --libs proviso) -o embed");
  expect_in(shell(0, "readelf --dynamic embed"), "[libproviso.so.1]");
  cr_expect_str_eq(shell(0, "LD_LIBRARY_PATH=" LIBRARIES " ./embed"), "S=9 E=5 N=6 D=7 M=1 O=0 R=8 Y=2\n");
}

Test(installed, a_program_has_strategies_of_its_own) {
  install();
  shell(0, PV_COMPILE " strategy.c $(pkg-config --cflags --libs proviso) -o strategy");
  cr_expect_str_eq(shell(0, "LD_LIBRARY_PATH=" LIBRARIES " ./strategy"),
                   "first: 0 1 3 7 12 20\nshortest: 0 1 4 10 12 17\n");
}

static json_int_t number_at(const json_t *result, const char *key) {
  return json_integer_value(json_object_get(result, key));
}

/* `solve` is a command that lacks only its file. */
static void expect_answers(const char *solve) {
  static const struct {
    const char *constraint;
    int count;
  } cases[] = {{"less_equal(x, y)", 10},
               {"not less_equal(x, y)", 6},
               {"less_equal(x, y) <-> less_equal(y, x)", 4},
               {"less_equal(x, 1) + less_equal(x + y, 4) == 1", 4}};
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    write_file("all.json", test_format("{\"variables\": {\"x\": {\"min\": 1, \"max\": 4}, \"y\": {\"min\": 1, "
                                       "\"max\": 4}}, \"constraints\": [\"%s\"]}",
                                       cases[i].constraint));
    json_t *result = shell_json(0, test_format("%s all.json --json --solutions all", solve));
    cr_expect_eq(number_at(result, "solution_count"), cases[i].count, "%s: %s", solve, cases[i].constraint);
  }
  cr_expect_eq(number_at(shell_json(0, test_format("%s plugins/less_equal.json --json", solve)), "objective"), 7);
  cr_expect_eq(number_at(shell_json(0, test_format("%s plugins/route.json --json", solve)), "objective"), 6);
}

static void expect_checks(void) {
  write_file("right.json", "{\"values\": {\"x\": 4, \"y\": 6, \"z\": 3}}");
  write_file("wrong.json", "{\"values\": {\"x\": 4, \"y\": 5, \"z\": 3}}");
  shell(0, "proviso convert plugins/less_equal.json --plugin less_equal.so > converted.json");
  shell(0, "proviso check converted.json right.json --plugin less_equal.so");
  expect_in(shell(3, "proviso check converted.json wrong.json --plugin less_equal.so"), "/constraints/0");
  expect_in(shell(2, "proviso check converted.json right.json"), "less_equal");
}

Test(installed, plugins_serve_the_client_and_the_daemon) {
  install();
  shell(0, "for name in less_equal route; do " PV_COMPILE
           " -shared -fPIC $(pkg-config --cflags proviso) plugins/$name.c -o $name.so; done");
  expect_answers("proviso solve --learning true --plugin less_equal.so --plugin route.so");
  expect_answers("PROVISO_PLUGIN=less_equal.so:route.so proviso solve --learning false");
  expect_checks();

  test_daemon daemon;
  daemon_start(&daemon, WORDS("--plugin", "less_equal.so", "--plugin", "route.so"));
  expect_answers(test_format("proviso solve --learning true --server %s", daemon.url));
  expect_answers(test_format("proviso solve --learning false --server %s", daemon.url));
  test_reply operators = client_request(&daemon, "GET", "/v1/operators", NULL, NULL);
  cr_expect_eq(operators.status, 200);
  expect_in(operators.body, "less_equal(x, y)");
  expect_in(operators.body, "route(first, next, times)");
  daemon_stop(&daemon);
}

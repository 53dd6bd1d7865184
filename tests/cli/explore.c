/* `proviso explore`, with its commands from a pipe. */
#include "tests/cli/program.h"

static const char numbers[] = "{\"variables\": {\"x\": {\"min\": 1, \"max\": 10}, \"y\": {\"min\": 1, \"max\": 10}}, "
                              "\"constraints\": [\"x + y < 8\"], \"objective\": {\"maximize\": \"2*x + y\"}}";

Test(explore, tells_asks_takes_and_goes_back) {
  program run = PROVISO("# a remark\ntell x != 3\r\n\n  domains\nask x < 7\nask x == 3\nask x < y\nsuggestion\ntake 1\n"
                        "domains x\ntell x > 9\nback\nback\ntake\ntell {\"eq\": [\"y\", 2]}\nquit\nhelp\n",
                        "explore", file_of(numbers));
  EXPECT_STATUS(run, 0);
  cr_expect_str_eq(run.out.at, "distributable, with 1 propagator\n"
                               "distributable, with 1 propagator\n"
                               "x: {1..2, 4..6}\ny: {1..6}\n"
                               "entailed\ndisentailed\nunknown\n"
                               "search: no propagator offers a branch, and this is the search's next\n"
                               "  0: x == 1\n  1: x != 1\n"
                               "distributable, with 1 propagator\n"
                               "x: {2, 4..6}\n"
                               "failed\n"
                               "distributable, with 1 propagator\n"
                               "distributable, with 1 propagator\n"
                               "distributable, with 0 propagators\n"
                               "solved\nx: 1\ny: 2\n");
  cr_expect_eq(run.err.length, 0, "%s", run.err.at);
}

Test(explore, solves_what_it_was_told) {
  program run =
      PROVISO("solve\ntell {\"variables\": {\"z\": {\"min\": 0, \"max\": 2}}}\ntell x == z\nsolve\nback\nsolve",
              "explore", file_of(numbers), "--quiet");
  EXPECT_STATUS(run, 0);
  EXPECT_IN(run.out, "x = 6\ny = 1\n\noptimal: objective 13");
  EXPECT_IN(run.out, "x = 2\ny = 5\nz = 2\n\noptimal: objective 9");
  EXPECT_IN(run.out, "\nz = 0\n\noptimal: objective 13");
}

Test(explore, shows_tasks_and_prints_json) {
  const char *file = file_of("1 2\n0 3 1 2\n");
  program run = PROVISO("domains\ntell makespan() <= 6\ndomains\n", "explore", file);
  EXPECT_IN(run.out, ": start {3..}, end {5..}\n");
  EXPECT_IN(run.out, ": start {3..4}, end {5..6}\n");
  run = PROVISO("ask makespan() >= 5\nsolve\n", "explore", file, "--json");
  EXPECT_STATUS(run, 0);
  EXPECT_IN(run.out, "\"status\":\"distributable\"");
  EXPECT_IN(run.out, "}\n{\"answer\":\"entailed\"}\n{\"status\":\"optimal\"");
}

Test(explore, a_refused_line_is_named_and_the_rest_go_on) {
  program run = PROVISO("tel x\ntell x < w\ntake 2\ntake one\nback\ndomains w\nask\nsolve now\ntell {\ntell x > 9\n"
                        "suggestion\nsolve\nback\nask x > 0\n",
                        "explore", file_of(numbers));
  EXPECT_STATUS(run, 2);
  EXPECT_IN(run.err, "<stdin>:1: unknown command \"tel\"; did you mean \"tell\"?");
  EXPECT_IN(run.err, "<stdin>:2: column 5: unknown");
  EXPECT_IN(run.err, "<stdin>:3: there is no alternative 2");
  EXPECT_IN(run.err, "<stdin>:4: \"one\" is not the number");
  EXPECT_IN(run.err, "<stdin>:5: there is nothing to take back");
  EXPECT_IN(run.err, "<stdin>:6: unknown variable or task \"w\"");
  EXPECT_IN(run.err, "<stdin>:7: usage: ask CONSTRAINT");
  EXPECT_IN(run.err, "<stdin>:8: usage: solve\n");
  EXPECT_IN(run.err, "<stdin>:9: invalid JSON");
  EXPECT_IN(run.err, "<stdin>:11: a failed space has no suggestion");
  EXPECT_IN(run.err, "<stdin>:12: the space has failed");
  EXPECT_IN(run.out, "\nentailed\n");
  run = PROVISO(numbers, "explore", "-");
  EXPECT_STATUS(run, 2);
  EXPECT_IN(run.err, "must be in a file");
}

Test(explore, no_text_controls_the_terminal) {
  const char *file =
      file_of("{\"variables\": {\"v\\u001b[2J\": {\"min\": 0, \"max\": 1}}, \"resources\": [{\"id\": "
              "\"r\\u001b\"}], \"tasks\": [{\"id\": \"a\\u009b\", \"duration\": 1, \"uses\": {\"r\\u001b\": 1}}, "
              "{\"id\": \"b\", \"duration\": 1, \"uses\": {\"r\\u001b\": 1}}]}");
  program run =
      PROVISO("domains\nsuggestion\ntake\nsuggestion\nsolve\n\033[2J\ntell \033[2J\nask \xff\xc2\x9b\ndomains \033\n",
              "explore", file);
  EXPECT_IN(run.out, "v\\u001b[2J: {0..1}");
  EXPECT_IN(run.out, " on r\\u001b: ");
  cr_expect_null(strpbrk(run.out.at, "\033\x9b\xff"), "%s", run.out.at);
  cr_expect_null(strpbrk(run.err.at, "\033\x9b\xff"), "%s", run.err.at);
}

Test(explore, an_interrupt_ends_a_script_with_the_best_so_far) {
  program run = {.input = "solve\nhelp\n"};
  program_start(&run, WORDS("explore", file_of(hard_problem())));
  program_await(&run, "best ");
  kill(run.process, SIGINT);
  program_finish(&run);
  EXPECT_IN(run.out, "cancelled after");
  EXPECT_NOT_IN(run.out, "show this list");
}

/* `solve`. Each test runs twice, in the client's own process and on a daemon, and expects the same of both. */
#include "tests/cli/program.h"

#include <fcntl.h>

#define HERE_AND_THERE(name)                                                                                           \
  static void name(const char *server);                                                                                \
  Test(solve_here, name) {                                                                                             \
    name("--server=");                                                                                                 \
  }                                                                                                                    \
  Test(solve_there, name) {                                                                                            \
    test_daemon daemon;                                                                                                \
    daemon_start(&daemon, NULL);                                                                                       \
    name(test_format("--server=%s", daemon.url));                                                                      \
    daemon_stop(&daemon);                                                                                              \
  }                                                                                                                    \
  static void name(const char *server)

HERE_AND_THERE(prints_a_plain_schedule) {
  program run = PROVISO(NULL, "solve", file_of(small_problem), server);
  EXPECT_STATUS(run, 0);
  cr_expect_eq(strncmp(run.out.at, small_schedule, strlen(small_schedule)), 0, "%s", run.out.at);
  cr_expect_null(strpbrk(run.err.at, "\033\r"));
  cr_expect_str_empty(PROVISO(small_problem, "solve", "-", "-q", server).err.at);
}

HERE_AND_THERE(prints_a_result_that_checks) {
  program run = PROVISO(small_problem, "solve", "-", "--json", server);
  EXPECT_STATUS(run, 0);
  cr_expect_str_empty(run.err.at);
  cr_expect_str_eq(text_at(json_of(run.out), "status"), "optimal");
  cr_expect_str_eq(PROVISO(run.out.at, "check", file_of(small_problem), "-").out.at, "valid: objective 7\n");
}

Test(solve_here, a_sum_to_maximise_is_not_climbed_from_below) {
  program run = PROVISO("{\"variables\":{\"x\":{\"min\":0,\"max\":9,\"size\":3},\"y\":{\"min\":0,\"max\":9}},"
                        "\"objective\":{\"maximize\":\"dot([2, -1, 3], x) - -2*y\"}}",
                        "solve", "-", "--json", "--server=");
  EXPECT_STATUS(run, 0);
  cr_expect_eq(json_integer_value(json_object_get(json_of(run.out), "objective")), 63);
  cr_expect_eq(json_integer_value(json_object_get(json_of(run.out), "solution_count")), 1);
}

#define PAIR                                                                                                           \
  "{\"variables\":{\"q\":{\"min\":0,\"max\":1,\"size\":2},\"p\\u001b\":{\"type\":\"bool\"}},\"constraints\":[\"q[0] "  \
  "!= q[1]\",\"p\\u001b\"]"

HERE_AND_THERE(prints_every_solution_once) {
  program run = PROVISO(PAIR "}", "solve", "-", "--solutions", "all", server);
  EXPECT_STATUS(run, 0);
  EXPECT_IN(run.out, "q = [0, 1]\np\\u001b = true\n\n");
  EXPECT_IN(run.out, "q = [1, 0]\np\\u001b = true\n\n");
  cr_expect_eq(strstr(run.out.at, "feasible: all 2 solutions") - run.out.at,
               2 * strlen("q = [0, 1]\np\\u001b = true\n\n"), "%s", run.out.at);
}

HERE_AND_THERE(prints_the_best_values_which_check) {
  const char *problem = file_of(PAIR ",\"objective\":[{\"maximize\":\"q[0]\"}]}");
  program run = PROVISO(NULL, "solve", problem, server);
  EXPECT_IN(run.out, "q = [1, 0]\np\\u001b = true\n\noptimal: objective 1");
  EXPECT_NOT_IN(run.out, "[0, 1]");
  run = PROVISO(NULL, "solve", problem, "--json", server);
  EXPECT_IN(run.out, "\"objective\":[1],\"bound\":[1]");
  cr_expect_str_eq(PROVISO(run.out.at, "check", problem, "-", "--json").out.at, "{\"valid\":true,\"objective\":[1]}\n");
}

HERE_AND_THERE(names_the_column_in_an_expression) {
  program run = PROVISO(PAIR ",\"objective\":{\"minimize\":\"1 + qq\"}}", "solve", "-", server);
  EXPECT_STATUS(run, 2);
  EXPECT_IN(run.err, "/objective/minimize, column 5: unknown variable \"qq\"; did you mean \"q\"?");
}

HERE_AND_THERE(prints_events) {
  program run = PROVISO("2 2\n0 3 1 2\n1 4 0 1\n", "solve", "-", "--ndjson", server);
  EXPECT_STATUS(run, 0);
  EXPECT_IN(run.out, "\"type\":\"solution\"");
  cr_expect_eq(json_integer_value(json_object_get(result_of_events(run.out), "objective")), 6);
}

HERE_AND_THERE(infeasible_and_unknown) {
  program run = PROVISO(infeasible_problem, "solve", "-", server);
  EXPECT_STATUS(run, 3);
  EXPECT_IN(run.out, "/tasks/0/deadline  \"late\" (which takes 5) must end by 4\n\nThis cannot hold: ");
  EXPECT_IN(run.out, ".\ninfeasible: no solution exists");
  run = PROVISO("{\"constraints\": [{\"name\": \"\\u001b[2J\", \"require\": false}]}", "solve", "-", server);
  cr_expect(strstr(run.out.at, "[2J\" requires false") && !strchr(run.out.at, '\033'), "%s", run.out.at);
  cr_expect_eq(PROVISO(infeasible_problem, "solve", "-", "--ndjson", server).status, 3);
  run = PROVISO(hard_problem(), "solve", "-", "--time-limit", "0", server);
  EXPECT_STATUS(run, 4);
  EXPECT_IN(run.out, "unknown: no solution found");
  EXPECT_IN(run.out, "stopped by time_limit");
}

HERE_AND_THERE(errors_name_the_place) {
  const char *cases[][2] = {
      {"{\n  \"tasks\": [,]\n}", "proviso: <stdin>:2:13: "},
      {"{\"tasks\": [{\"id\": \"a\", \"durtion\": 1}]}", "proviso: <stdin>: /tasks/0/durtion: "},
      {"2 2\n0 3 1 2\n1 4 0", "proviso: <stdin>:3:6: "},
      {"{\"\\u001b[2J\": 1}", "/\\u001b[2J: "},
      {"", "proviso: <stdin>"},
  };
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    program run = PROVISO(cases[i][0], "solve", "-", server);
    EXPECT_STATUS(run, 2);
    EXPECT_IN(run.err, cases[i][1]);
    EXPECT_NOT_IN(run.err, "\033");
    cr_expect_str_empty(run.out.at);
  }
}

HERE_AND_THERE(ids_stay_text) {
  const char *problem =
      "{\"resources\": [{\"id\": \"\\u009b2J\"}], \"tasks\": ["
      "{\"id\": \"\\u001b[2J\\n\", \"group\": \"\\u202e\", \"duration\": 1, \"uses\": {\"\\u009b2J\": 1}},"
      "{\"id\": \"\u6728\u5de5\", \"duration\": 1}]}";
  program run = PROVISO(problem, "solve", "-", server);
  EXPECT_IN(run.out, "\n\\u001b[2J\\u000a  \\u202e  \\u009b2J      0    1\n");
  EXPECT_IN(run.out, "\n\u6728\u5de5                                   0    1\n");
  for (const char *const *flag = WORDS("--json", "--ndjson"); *flag; flag++)
    EXPECT_IN(PROVISO("{\"tasks\": [{\"id\": \"\\u009b\", \"duration\": 1}]}", "solve", "-", *flag, server).out,
              "\"\\u009b\":{");
}

HERE_AND_THERE(terminal_has_a_timeline_that_fits) {
  program run = program_run((program){.input = small_problem, .columns = 47}, WORDS("solve", "-", server));
  EXPECT_STATUS(run, 0);
  EXPECT_IN(run.out, "cut    top    saw       0    3  ######\r\n");
  EXPECT_IN(run.out, "trim          saw       3    7        ########\r\n");
  run = program_run((program){.input = small_problem, .columns = 47, .environment = WORDS("TERM=dumb")},
                    WORDS("solve", "-", server));
  EXPECT_STATUS(run, 0);
  cr_expect_null(strpbrk(run.out.at, "\033#"));
}

static bool shows_a_best(program *run) {
  cr_assert(!program_has_exited(run), "%s", run->out.at);
  const char *gap = strrchr(run->out.at, '%');
  return gap && strstr(gap, "  time ");
}

HERE_AND_THERE(control_c_on_a_terminal) {
  program run = {.input = hard_problem(), .columns = 80};
  program_start(&run, WORDS("solve", "-", server));
  EVENTUALLY(shows_a_best(&run));
  EXPECT_IN(run.out, "\r\033[Kbest ");
  EXPECT_NOT_IN(run.out, "\n");
  cr_assert_eq(write(run.out_descriptor, "\003", 1), 1);
  program_finish(&run);
  EXPECT_STATUS(run, 0);
  EXPECT_IN(run.out, "\r\033[Ktask ");
  EXPECT_IN(run.out, "\nj29_19 ");
  EXPECT_IN(run.out, "\nfeasible: objective ");
  EXPECT_IN(run.out, "cancelled after");
}

HERE_AND_THERE(terminating_keeps_the_best) {
  program run = {.input = hard_problem()};
  program_start(&run, WORDS("solve", "-", "--ndjson", server));
  program_await(&run, "\"type\":\"solution\"");
  kill(run.process, SIGTERM);
  cr_assert_eq(program_finish(&run), 0, "%s", run.err.at);
  json_t *result = result_of_events(run.out);
  cr_expect_str_eq(text_at(result, "status"), "feasible");
  cr_expect_str_eq(text_at(result, "stopped_by"), "cancel");
  cr_expect(json_is_false(json_object_get(result, "complete")));
  program check = PROVISO(memrchr(run.out.at, '\n', run.out.length - 1), "check", file_of(hard_problem()), "-");
  EXPECT_STATUS(check, 0);
}

static bool quits_on_interrupt(program *run) {
  kill(run->process, SIGINT);
  return program_has_exited(run);
}

HERE_AND_THERE(second_control_c_quits) {
  int unread[2]; /* too small for the schedule */
  cr_assert_eq(pipe2(unread, O_CLOEXEC), 0);
  cr_assert_gt(fcntl(unread[1], F_SETPIPE_SZ, 4096), 0);
  program run = {.input = hard_problem(), .redirect = unread[1]};
  program_start(&run, WORDS("solve", "-", server));
  program_await(&run, "%");
  EVENTUALLY(quits_on_interrupt(&run));
  cr_expect_eq(program_finish(&run), 128 + SIGINT);
}

HERE_AND_THERE(closed_pipe_ends_the_solve_quietly) {
  int closed[2];
  cr_assert_eq(pipe2(closed, O_CLOEXEC), 0);
  close(closed[0]);
  program run =
      program_run((program){.input = hard_problem(), .redirect = closed[1]}, WORDS("solve", "-", "--ndjson", server));
  EXPECT_STATUS(run, 1);
  cr_expect_str_empty(run.err.at);
}

HERE_AND_THERE(full_disk_is_an_error) {
  program full = {.input = small_problem, .redirect = open("/dev/full", O_WRONLY | O_CLOEXEC)};
  for (const char *const *flag = WORDS("--quiet", "--json", "--ndjson"); *flag; flag++) {
    program run = program_run(full, WORDS("solve", "-", *flag, server));
    EXPECT_STATUS(run, 1);
    cr_expect_str_eq(run.err.at, "proviso: cannot write to standard output: No space left on device\n");
  }
}

static const char grid[] = "{\"variables\": {\"x\": {\"min\": 0, \"max\": 9, \"size\": 3}}}";

HERE_AND_THERE(enumerates_on_several_threads) {
  program run = PROVISO(grid, "solve", "-", "--json", "--solutions", "all", "--threads", "3", server);
  EXPECT_STATUS(run, 0);
  EXPECT_IN(run.out, "\"solution_count\":1000,");
}

HERE_AND_THERE(an_improving_run_is_not_an_enumeration) {
  program run =
      PROVISO("{\"variables\": {\"x\": {\"min\": 0, \"max\": 9}}, \"objective\": {\"improve\": \"x > previous(x)\"}}",
              "solve", "-", server);
  EXPECT_STATUS(run, 0);
  EXPECT_IN(run.out, "x = 9\n\noptimal: nothing improves on solution ");
}

HERE_AND_THERE(says_what_to_use_for_a_search_that_waits) {
  program run = PROVISO(grid, "solve", "-", "--on-demand", server);
  EXPECT_STATUS(run, 2);
  EXPECT_IN(run.err, "`proviso submit`");
}

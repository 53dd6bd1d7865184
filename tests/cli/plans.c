/* `proviso plan` against the real daemon. */
#include "tests/cli/program.h"

#include <sys/stat.h>

static test_daemon served;

static program run_plan(const char *input, const char *const *words) {
  return program_run((program){.input = input, .environment = WORDS(test_format("PROVISO_URL=%s", served.url))}, words);
}

#define PLAN(...) run_plan(NULL, WORDS("plan", __VA_ARGS__))

static void start_with(const char *problem) {
  daemon_start(&served, NULL);
  program run = run_plan(problem, WORDS("plan", "create", "shop", "-"));
  EXPECT_STATUS(run, 0);
}

static void expect_run(program run, int status, const char *part) {
  EXPECT_STATUS(run, status);
  EXPECT_IN(status == 1 || status == 2 ? run.err : run.out, part);
}

Test(plans, a_plan_is_made_once_listed_and_deleted) {
  start_with(small_problem);
  expect_run(PLAN("show", "shop"), 0, small_schedule);
  expect_run(run_plan(small_problem, WORDS("plan", "create", "shop", "-")), 1, "--replace");
  expect_run(run_plan(infeasible_problem, WORDS("plan", "create", "shop", "-", "--replace")), 3, "revision 2");
  expect_run(run_plan("id,duration\ncut,4\n", WORDS("plan", "create", "sheet", "-", "--replace")), 0, "objective 4");
  expect_run(PLAN("list"), 0, "shop          2    0  done   infeasible");
  expect_run(PLAN("show", "shop", "--revision", "1"), 0, small_schedule);
  expect_run(PLAN("delete", "shop", "--if-revision", "1"), 1, "at revision 2, not 1");
  expect_run(PLAN("delete", "shop"), 0, "");
  expect_run(PLAN("show", "shop"), 1, "no plan");
  cr_expect_eq(json_array_size(json_object_get(json_of(PLAN("list", "--json").out), "plans")), 1);
  daemon_stop(&served);
}

Test(plans, a_refused_batch_names_its_form_and_changes_nothing) {
  start_with(small_problem);
  expect_run(PLAN("change", "shop", "now", "1", "remove", "trim", "add", "x", "duration=1", "uses=sav"), 2,
             "add x: uses/sav: ");
  expect_run(PLAN("try", "shop", "finished", "cutt"), 2, "finished cutt: ");
  expect_run(PLAN("change", "shop", "now", "9:30"), 2, "the plan has no clock");
  expect_run(PLAN("change", "shop", "remove", "trim", "now", "1"), 2, "before the other changes");
  expect_run(PLAN("change", "shop", "down", "saw", "1"), 2, "down RESOURCE FROM TO");
  expect_run(PLAN("change", "shop", "finishd", "cut"), 2, "did you mean \"finished\"?");
  expect_run(PLAN("change", "shop", "remove", "caf\xe9"), 2, "not UTF-8");
  expect_run(run_plan("{\"changes\": [{\"unpin\": 3}]}", WORDS("plan", "change", "shop", "--file", "-")), 2,
             "<stdin>: /changes/0/unpin: ");
  expect_run(PLAN("try", "shop", "set", "paint", "duration=9", "--time-limit", "5"), 0, "objective 12");
  expect_run(PLAN("show", "shop"), 0, "revision 1, now 0");
  daemon_stop(&served);
}

Test(plans, an_infeasible_plan_keeps_its_last_schedule) {
  start_with(small_problem);
  expect_run(PLAN("change", "shop", "remove", "trim", "set", "paint", "deadline=5"), 3, "/tasks/1/deadline");
  program run = PLAN("show", "shop");
  expect_run(run, 3, "The last good one was:");
  EXPECT_IN(run.out, "paint  top              3    7");
  EXPECT_NOT_IN(run.out, "trim");
  expect_run(PLAN("export", "shop"), 3, "\r\npaint,");
  expect_run(PLAN("export", "shop", "--json"), 3, "\"paint\":{\"start\":3,");
  const char *chart = file_of("");
  run = PLAN("export", "shop", "--gantt", chart);
  cr_expect_str_empty(run.out.at);
  struct stat written;
  cr_expect(stat(chart, &written) == 0 && written.st_size > 0);
  expect_run(PLAN("change", "shop", "set", "paint", "deadline="), 0, "no task moved");
  daemon_stop(&served);
}

Test(plans, ids_stay_text_on_a_terminal) {
  const char *id = "a\033[2Jb";
  start_with(small_problem);
  program runs[] = {PLAN("change", "shop", "add", id, "duration=1"), PLAN("pin", "shop", id, "start=2"),
                    PLAN("show", "shop"), PLAN("compare", "shop", "1")};
  for (size_t i = 0; i < sizeof runs / sizeof *runs; i++) {
    expect_run(runs[i], 0, "a\\u001b[2Jb");
    EXPECT_NOT_IN(runs[i].out, "\033");
  }
  expect_run(PLAN("compare", "shop", "--json"), 0, "\"from\":0,\"to\":2,\"shift\":2,");
  daemon_stop(&served);
}

Test(plans, an_interrupt_ends_the_wait_and_leaves_the_solve) {
  daemon_start(&served, NULL);
  program run = {.input = hard_problem()};
  program_start(&run, WORDS("plan", "create", "shop", "-", "--server", served.url));
  program_await(&run, "%");
  kill(run.process, SIGINT);
  cr_expect_eq(program_finish(&run), 0, "%s", run.err.at);
  EXPECT_IN(run.out, "revision 1, now 0: running");
  EXPECT_IN(run.out, "\nfeasible: objective ");
  expect_run(PLAN("list"), 0, "running");
  daemon_stop(&served);
}

Test(plans, a_watch_outlasts_a_restart_and_ends_with_the_plan) {
  start_with(small_problem);
  expect_run(PLAN("change", "shop", "set", "paint", "duration=5"), 0, "objective 8");
  const char *url = test_format("%s", served.url);
  program watch = {0};
  program_start(&watch, WORDS("plan", "watch", "shop", "--server", url));
  program_await(&watch, "revision 2: optimal: objective 8");
  daemon_kill(&served);
  program_await(&watch, "trying again");
  daemon_restart(&served, WORDS("--listen", url + strlen("http://")));
  expect_run(PLAN("change", "shop", "down", "saw", "0", "+2", "--no-wait"), 0, "revision 3");
  program_await(&watch, "revision 3: optimal: objective 10");
  expect_run(PLAN("delete", "shop"), 0, "");
  cr_expect_eq(program_finish(&watch), 0, "%s", watch.err.at);
  EXPECT_IN(watch.out, "cut       0   2  +2");
  EXPECT_IN(watch.err, "the plan was deleted");
  EXPECT_NOT_IN(watch.out, "revision 1");
  cr_expect_null(strstr(strstr(watch.out.at, "revision 2") + 1, "revision 2"));
  daemon_stop(&served);
}

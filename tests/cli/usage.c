/* Help, and mistakes on the command line. */
#include "tests/cli/program.h"

Test(usage, version) {
  program run = PROVISO(NULL, "--version");
  EXPECT_STATUS(run, 0);
  cr_expect_str_eq(run.out.at, "proviso " PV_VERSION "\n");
}

Test(usage, every_command_has_help) {
  program overall = PROVISO(NULL, "--help");
  EXPECT_STATUS(overall, 0);
  for (const char *const *name = WORDS("solve", "submit", "watch", "jobs", "cancel", "check", "convert"); *name;
       name++) {
    EXPECT_IN(overall.out, test_format("\n  %s ", *name));
    program run = PROVISO(NULL, *name, "-h");
    EXPECT_STATUS(run, 0);
    EXPECT_IN(run.out, test_format("Usage: proviso %s ", *name));
  }
  EXPECT_IN(PROVISO(NULL, "help", "solve").out, "--time-limit SECONDS");
  EXPECT_NOT_IN(PROVISO(NULL, "help", "jobs").out, "--time-limit");
}

Test(usage, no_command_is_bad_usage) {
  program run = PROVISO(NULL, NULL);
  EXPECT_STATUS(run, 2);
  EXPECT_IN(run.err, "Usage: proviso COMMAND");
  cr_expect_str_empty(run.out.at);
}

Test(usage, mistakes_are_named) {
  const struct {
    const char *const *words;
    const char *message;
  } cases[] = {
      {WORDS("slove", "-"), "unknown command \"slove\"; did you mean \"solve\"?"},
      {WORDS("\033[2J"), "unknown command \"\\u001b[2J\""},
      {WORDS("plan"), "Usage: proviso plan COMMAND"},
      {WORDS("plan", "shwo", "shop"), "unknown command \"shwo\"; did you mean \"show\"?"},
      {WORDS("plan", "pin", "shop"), "TASK is missing; `proviso plan pin --help`"},
      {WORDS("plan", "pin", "shop", "cut", "remove", "cut"), "unexpected argument \"remove\""},
      {WORDS("plan", "change", "shop"), "CHANGE is missing"},
      {WORDS("plan", "try", "shop", "now", "1", "--file", "-"), "either changes or --file"},
      {WORDS("plan", "show", "shop", "--revision", "0"), "--revision takes the number of a revision"},
      {WORDS("plan", "compare", "shop", "1", "2", "3"), "unexpected argument \"3\""},
      {WORDS("plan", "list", "--all"), "--all does not apply to `proviso plan list`"},
      {WORDS("solve"), "FILE is missing"},
      {WORDS("check", "-"), "SOLUTION is missing"},
      {WORDS("check", "-", "-"), "only one of"},
      {WORDS("solve", "-", "more"), "unexpected argument \"more\""},
      {WORDS("solve", "-", "--time-limt", "1"), "did you mean \"--time-limit\"?"},
      {WORDS("solve", "-", "--jsno"), "did you mean \"--json\"?"},
      {WORDS("solve", "-", "--wibble"), "--wibble: unknown option"},
      {WORDS("solve", "-", "--time-limit", "--json"), "--time-limit needs a value"},
      {WORDS("solve", "-", "--time-limit", "soon"), "--time-limit: expected a number"},
      {WORDS("solve", "-", "--time-limit", "-1"), "proviso: --time-limit: "},
      {WORDS("solve", "-", "--priority", "high"), "--priority: "},
      {WORDS("solve", "-", "--json=1"), "--json takes no value"},
      {WORDS("solve", "-", "--json", "--ndjson"), "exclude each other"},
      {WORDS("solve", "-", "--format", "jobshp"), "--format: unknown format \"jobshp\"; did you mean \"jobshop\"?"},
      {WORDS("solve", "-", "--server", "ftp://127.0.0.1:0"), "--server must be a URL"},
      {WORDS("convert", "-", "--ndjson"), "--ndjson does not apply to `proviso convert`"},
      {WORDS("check", "a", "b", "--seed", "1"), "--seed does not apply to `proviso check`"},
      {WORDS("solve", "--", "--json"), "cannot read --json: No such file"},
      {WORDS("solve", "/"), "cannot read /: Is a directory"},
      {WORDS("solve", "caf\xe9"), "cannot read caf\\xe9"},
  };
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    program run = program_run((program){.input = small_problem}, cases[i].words);
    EXPECT_STATUS(run, 2);
    EXPECT_IN(run.err, cases[i].message);
    cr_expect_str_empty(run.out.at);
  }
}

Test(usage, options_in_every_spelling) {
  const struct {
    const char *const *words;
    const char *options;
  } cases[] = {
      {WORDS("convert", "-", "--time-limit", "0.1", "--seed=-3"), "{\"time_limit\": 0.1, \"seed\": -3}"},
      {WORDS("convert", "--time_limit=0.30000000000000004", "-"), "{\"time_limit\": 0.30000000000000004}"},
      {WORDS("convert", "--seed", "1", "-", "--seed", "2"), "{\"seed\": 2}"},
      {WORDS("convert", "--learning", "-", "--no-suggestions"), "{\"suggestions\": false, \"learning\": true}"},
      {WORDS("--format", "json", "convert", "--learning", "false", "-"), "{\"learning\": false}"},
  };
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    program run = program_run((program){.input = small_problem}, cases[i].words);
    EXPECT_STATUS(run, 0);
    EXPECT_IN(run.out, test_format("\"options\": %s\n", cases[i].options));
  }
}

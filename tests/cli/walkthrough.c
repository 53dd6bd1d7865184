/* The day in docs/plans.md: each command of its console blocks is run, and must print what the page says. */
#include "tests/cli/program.h"

#include <stdio.h>

static char *read_page(void) {
  pv_text page = test_text();
  FILE *file = fopen(PV_SOURCE_DIR "/docs/plans.md", "r");
  cr_assert_not_null(file);
  char chunk[4096];
  for (size_t length = sizeof chunk; length == sizeof chunk;) {
    length = fread(chunk, 1, sizeof chunk, file);
    pv_text_append(&page, chunk, length);
  }
  fclose(file);
  return page.at;
}

/* Without what a page cannot show or foresee: a byte-order mark, carriage returns, and the time of a proof. */
static const char *as_on_a_page(const char *text) {
  static const char timing[] = "proved in ";
  pv_text plain = test_text();
  for (text += strspn(text, "\xef\xbb\xbf"); *text; text++) {
    if (strncmp(text, timing, strlen(timing)) == 0)
      text += strlen(timing) + strspn(text + strlen(timing), "0123456789.");
    if (*text != '\r')
      pv_text_append(&plain, text, 1);
  }
  return plain.at;
}

static void expect_as_shown(const test_daemon *daemon, char *command, const char *shown) {
  const char *words[30] = {0};
  size_t count = 0;
  for (char *word; (word = strsep(&command, " "));) {
    cr_assert_lt(count + 1, sizeof words / sizeof *words);
    if (*word && strcmp(word, "\\") != 0)
      words[count++] = word;
  }
  program run = program_run((program){.environment = WORDS(test_format("PROVISO_URL=%s", daemon->url))}, words);
  EXPECT_STATUS(run, strstr(shown, "infeasible") ? 3 : 0);
  cr_assert_str_eq(as_on_a_page(run.out.at), as_on_a_page(shown), "`plan %s` printed:\n%s\nThe page has:\n%s", words[1],
                   run.out.at, shown);
}

Test(walkthrough, the_day_goes_as_the_manual_says) {
  static const char prompt[] = "$ proviso ";
  test_daemon daemon = {0};
  daemon_start(&daemon, NULL);
  cr_assert_eq(chdir(PV_SOURCE_DIR), 0);
  int commands = 0;
  for (char *rest = read_page(), *line = strsep(&rest, "\n"); line;) {
    if (strncmp(line, prompt, strlen(prompt)) != 0) {
      line = strsep(&rest, "\n");
      continue;
    }
    pv_text command = test_text(), shown = test_text();
    pv_text_add(&command, line + strlen(prompt));
    while (rest && command.at[command.length - 1] == '\\')
      pv_text_add(&command, strsep(&rest, "\n"));
    while ((line = strsep(&rest, "\n")) && *line != '$' && *line != '`')
      pv_text_format(&shown, "%s\n", line);
    expect_as_shown(&daemon, command.at, shown.at);
    commands++;
  }
  cr_expect_geq(commands, 10);
  daemon_stop(&daemon);
}

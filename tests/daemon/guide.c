/* Runs the commands of docs/steering.md. The lines that begin with "#> " are what they must print. */
#include "tests/daemon/fixtures.h"

#include <stdio.h>
#include <stdlib.h>

DAEMON_TEST(guide, to_steering_prints_what_it_says) {
  start(NULL);
  pv_text script = test_text();
  pv_text wanted = test_text();
  pv_text printed = test_text();
  pv_text_format(&script, "set -e; export no_proxy='*' PROVISO_URL=%s\n", served.url);
  FILE *guide = fopen(PV_SOURCE_DIR "/docs/steering.md", "r");
  cr_assert_not_null(guide);
  char line[1024];
  for (bool is_code = false; fgets(line, sizeof line, guide);) {
    if (strncmp(line, "```", 3) == 0)
      is_code = strcmp(line, "```sh\n") == 0;
    else if (is_code && strncmp(line, "#> ", 3) == 0)
      pv_text_add(&wanted, line + 3);
    else if (is_code)
      pv_text_add(&script, line);
  }
  fclose(guide);
  setenv("GUIDE", script.at, 1);
  FILE *shell = popen("timeout 30 sh -c \"$GUIDE\"", "r"); // NOLINT(cert-env33-c): the guide is a shell script
  cr_assert_not_null(shell);
  while (fgets(line, sizeof line, shell))
    pv_text_add(&printed, line);
  cr_assert_eq(pclose(shell), 0, "%s", printed.at);
  cr_assert_gt(wanted.length, 0);
  cr_assert_str_eq(printed.at, wanted.at);
}

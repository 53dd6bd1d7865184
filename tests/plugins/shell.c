#include "tests/plugins/shell.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

static char folder[] = "/tmp/proviso-test-XXXXXX";

void enter_folder(void) {
  cr_assert(mkdtemp(folder) && chdir(folder) == 0);
  setenv("SOURCE", PV_SOURCE_DIR, 1);
  setenv("PATH", test_format("%s/bin:%s", PV_BINARY_DIR, getenv("PATH")), 1);
  setenv("LC_ALL", "C", 1);
  unsetenv("PROVISO_URL");
  unsetenv("PROVISO_PLUGIN");
  unsetenv("DESTDIR");
}

static int remove_entry(const char *path, const struct stat *file, int type, struct FTW *place) {
  (void)file, (void)type, (void)place;
  return remove(path);
}

void leave_folder(void) {
  nftw(folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

const char *shell(int status, const char *command) {
  FILE *output = popen(test_format("exec 2>&1; set -e; %s", command), "r"); /* NOLINT(cert-env33-c): as a user would */
  cr_assert_not_null(output);
  pv_text text = test_text();
  char chunk[4096];
  for (size_t length; (length = fread(chunk, 1, sizeof chunk, output)) > 0;)
    pv_text_append(&text, chunk, length);
  int ending = pclose(output);
  cr_assert(WIFEXITED(ending) && WEXITSTATUS(ending) == status, "%s\nended with %#x:\n%s", command, ending, text.at);
  return text.at;
}

json_t *shell_json(int status, const char *command) {
  const char *text = shell(status, command);
  json_t *json = test_json(text, strlen(text));
  cr_assert_not_null(json, "%s\nprinted no JSON:\n%s", command, text);
  return json;
}

void write_file(const char *path, const char *text) {
  FILE *file = fopen(path, "w");
  cr_assert(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

void expect_in(const char *text, const char *part) {
  cr_expect_not_null(strstr(text, part), "no '%s' in:\n%s", part, text);
}

void install(void) {
  shell(0, "'" PV_CMAKE "' --install '" PV_BINARY_DIR "' --prefix \"$PWD/prefix\"; cp -r \"$SOURCE\"/examples/* .");
  setenv("PKG_CONFIG_PATH", LIBRARIES "/pkgconfig", 1);
  setenv("PATH", test_format("prefix/bin:%s", getenv("PATH")), 1);
  setenv("PROVISO_TEST_DAEMON", "prefix/bin/provisod", 1);
}

#include "tests/daemon/credentials.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

const char *file_of(const char *text) {
  const char *path = test_format("/proc/self/fd/%d", memfd_create("credentials", 0));
  rewrite_file(path, text, strlen(text));
  return path;
}

void rewrite_file(const char *path, const char *bytes, size_t length) {
  FILE *file = fopen(path, "w");
  cr_assert(file && fwrite(bytes, 1, length, file) == length);
  cr_assert_eq(fclose(file), 0);
}

test_identity new_identity(void) {
  test_identity made = {file_of(""), file_of("")};
  const char *command =
      test_format("openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 1"
                  " -subj /CN=test -addext subjectAltName=IP:127.0.0.1 -out %s -keyout %s 2>/dev/null",
                  made.certificate, made.key);
  cr_assert_eq(system(command), 0, "%s", command); // NOLINT(cert-env33-c): the command is the test's own
  client_trust(made.certificate);
  return made;
}

bool has_logged(const char *words) {
  static char output[1 << 16];
  ssize_t length = pread(served.output, output, sizeof output - 1, 0);
  cr_assert_geq(length, 0);
  output[length] = 0;
  return strstr(output, words) != NULL;
}

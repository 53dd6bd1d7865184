#include "clients/cli/sheet.h"

#include "clients/cli/output.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

/* Returns 0 or an errno. */
static int write_file(const char *path, const pv_text *text) {
  int descriptor = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  if (descriptor < 0)
    return errno;
  int failure = write_fully(descriptor, text->at, text->length) ? 0 : errno;
  return close(descriptor) == 0 || failure ? failure : errno;
}

bool save_text(const char *path, const pv_text *text) {
  int failure = write_file(path, text);
  if (failure)
    complain("cannot write %s: %s", path, strerror(failure));
  return !failure;
}

/* An id must not control the terminal. */
static bool show_sheet(const pv_text *sheet) {
  pv_text safe = {.memory = sheet->memory};
  const char *line = sheet->at + strspn(sheet->at, "\xef\xbb\xbf");
  for (const char *end; (end = strstr(line, "\r\n")); line = end + 2) {
    add_safely(&safe, pv_keep_text(sheet->memory, line, (size_t)(end - line)));
    pv_text_add(&safe, "\n");
  }
  return print_bytes(safe.at, safe.length);
}

bool save_sheet(const char *path, const pv_text *sheet) {
  if (strcmp(path, "-") != 0)
    return save_text(path, sheet);
  return isatty(STDOUT_FILENO) ? show_sheet(sheet) : print_bytes(sheet->at, sheet->length);
}

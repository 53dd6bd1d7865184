/* libedit is found at run time, so that no other command pays for loading it. */
#include "clients/cli/prompt.h"

#include "clients/cli/output.h"

#include <dlfcn.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char prompt[] = "> ";

static void find_editor(line_source *source) {
  void *library = dlopen("libedit.so.2", RTLD_LAZY);
  void *edit_line = library ? dlsym(library, "readline") : NULL;
  void *remember = edit_line ? dlsym(library, "add_history") : NULL;
  if (!remember)
    return;
  memcpy((void *)&source->edit_line, (const void *)&edit_line, sizeof edit_line);
  memcpy((void *)&source->remember, (const void *)&remember, sizeof remember);
  setlocale(LC_CTYPE, "C.UTF-8");
}

line_source prompt_open(void) {
  line_source source = {.interactive = isatty(STDIN_FILENO)};
  if (source.interactive && terminal_width(STDOUT_FILENO))
    find_editor(&source);
  return source;
}

static bool read_edited(line_source *source) {
  free(source->line);
  source->line = source->edit_line(prompt);
  source->length = source->line ? strlen(source->line) : 0;
  if (source->length)
    source->remember(source->line);
  return source->line;
}

static bool read_plainly(line_source *source) {
  if (source->interactive)
    write_fully(STDERR_FILENO, prompt, strlen(prompt));
  ssize_t length = getline(&source->line, &source->capacity, stdin);
  source->length = length > 0 ? (size_t)length : 0;
  return length > 0;
}

bool prompt_read(line_source *source) {
  if (!(source->edit_line ? read_edited(source) : read_plainly(source))) {
    write_fully(STDERR_FILENO, "\n", source->interactive);
    return false;
  }
  while (source->length && source->line[source->length - 1] && strchr(" \t\r\n", source->line[source->length - 1]))
    source->line[--source->length] = 0;
  source->number++;
  return true;
}

void prompt_close(line_source *source) {
  free(source->line);
}

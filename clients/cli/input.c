/* Files and standard input. */
#include "clients/cli/input.h"

#include "clients/cli/minizinc.h"
#include "clients/cli/output.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

/* Keeps an endless input from taking all of the machine's memory. */
enum { LARGEST_INPUT = 1 << 30 };

int read_fully(int descriptor, pv_text *text) {
  char chunk[1 << 16];
  for (;;) {
    ssize_t length = read(descriptor, chunk, sizeof chunk);
    if (length >= 0)
      pv_text_append(text, chunk, (size_t)length);
    else if (errno == EAGAIN)
      poll(&(struct pollfd){.fd = descriptor, .events = POLLIN}, 1, -1);
    else if (errno != EINTR)
      return errno;
    if (length == 0)
      return 0;
    if (text->length > LARGEST_INPUT)
      return EFBIG;
  }
}

const char *describe_read_failure(int failure) {
  return failure == EFBIG ? "it is larger than 1 GiB" : strerror(failure);
}

bool read_input(invocation *call, const char *path, input_file *file) {
  bool standard = strcmp(path, "-") == 0;
  *file = (input_file){.name = standard ? "<stdin>" : path, .text = {.memory = &call->memory}};
  int descriptor = standard ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
  int failure = descriptor < 0 ? errno : read_fully(descriptor, &file->text);
  if (!standard && descriptor >= 0)
    close(descriptor);
  if (failure)
    complain("cannot read %s: %s", file->name, describe_read_failure(failure));
  return !failure;
}

bool read_problem_file(invocation *call, const char *path, input_file *file) {
  if (!call->flags[FLAG_FORMAT] && names_minizinc_model(path)) {
    call->flags[FLAG_FORMAT] = "flatzinc";
    return compile_minizinc(call, path, file);
  }
  if (call->rest.count) {
    complain("unexpected argument \"%s\"; data may follow only a MiniZinc model, FILE.mzn, with no --format",
             call->rest.at[0]);
    return false;
  }
  return read_input(call, path, file);
}

pv_problem_source problem_source(const invocation *call, const input_file *file) {
  return (pv_problem_source){.bytes = file->text.at,
                             .length = file->text.length,
                             .format = call->flags[FLAG_FORMAT] ? call->flags[FLAG_FORMAT] : "auto",
                             .settings = call->settings.at,
                             .setting_count = (size_t)call->settings.count,
                             .catalogue = &call->catalogue};
}

pv_model *load_problem(invocation *call, const char *path, pv_text *document) {
  input_file file;
  if (!read_problem_file(call, path, &file))
    return NULL;
  pv_problem_source source = problem_source(call, &file);
  pv_error error;
  pv_model *model = pv_read_problem(&source, document, &error);
  if (!model)
    complain_about(file.name, &error);
  pv_release(&call->memory, file.text.at);
  return model;
}

void complain_about(const char *name, const pv_error *error) {
  pv_memory memory = {0};
  pv_text place = {.memory = &memory};
  pv_text_add(&place, name ? name : "");
  if (error->line)
    pv_text_format(&place, ":%lld", (long long)error->line);
  if (error->line && error->column)
    pv_text_format(&place, ":%lld", (long long)error->column);
  if (error->has_pointer && *error->pointer)
    pv_text_format(&place, "%s%s", place.length ? ": " : "", error->pointer);
  if (!error->line && error->column) /* inside an expression */
    pv_text_format(&place, ", column %lld", (long long)error->column);
  complain("%s%s%s", place.at, place.length ? ": " : "", error->detail);
  pv_memory_clear(&memory);
}

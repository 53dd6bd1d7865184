#include "clients/cli/minizinc.h"

#include "clients/cli/interrupt.h"
#include "clients/cli/output.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { NAP_MICROSECONDS = 1000 };

static bool ends_with(const char *text, const char *end) {
  size_t length = strlen(text);
  return length > strlen(end) && strcmp(text + length - strlen(end), end) == 0;
}

bool names_minizinc_model(const char *path) {
  return ends_with(path, ".mzn");
}

/* The configuration that came with this program, whose library suits it; or else the one that MiniZinc knows. */
static const char *find_solver(pv_memory *memory) {
  char program[PATH_MAX];
  ssize_t length = readlink("/proc/self/exe", program, sizeof program);
  const char *slash = length > 0 ? memrchr(program, '/', (size_t)length) : NULL;
  if (!slash)
    return "proviso";
  pv_text path = {.memory = memory};
  pv_text_format(&path, "%.*s/../share/minizinc/solvers/proviso.msc", (int)(slash - program), program);
  return access(path.at, R_OK) == 0 ? path.at : "proviso";
}

/* The file as an argument that cannot be taken for a flag, or NULL. */
static const char *file_argument(pv_memory *memory, const char *path) {
  if (!names_minizinc_model(path) && !ends_with(path, ".dzn") && !ends_with(path, ".json")) {
    complain("%s: the name of a model's data must end in .dzn, .json or .mzn", path);
    return NULL;
  }
  if (access(path, R_OK) != 0) {
    complain("cannot read %s: %s", path, strerror(errno));
    return NULL;
  }
  pv_text argument = {.memory = memory};
  pv_text_format(&argument, "%s%s", *path == '-' ? "./" : "", path);
  return argument.at;
}

static const char **command_line(invocation *call, const char *path) {
  const char *start[] = {
      "minizinc", "--solver", find_solver(&call->memory), "--compile", "--output-fzn-to-stdout", "--no-output-ozn"};
  size_t count = sizeof start / sizeof *start;
  const char **words = pv_keep(&call->memory, count + (size_t)call->rest.count + 2, sizeof *words);
  memcpy(words, start, sizeof start);
  for (int32_t i = 0; i <= call->rest.count; i++) {
    words[count] = file_argument(&call->memory, i ? call->rest.at[i - 1] : path);
    if (!words[count++])
      return NULL;
  }
  return words;
}

/* Returns 0 or an errno. */
static int start_compiler(pid_t *child, const char **words, int output, int messages) {
  posix_spawn_file_actions_t actions;
  int failure = posix_spawn_file_actions_init(&actions);
  if (failure)
    return failure;
  failure = posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
  if (!failure)
    failure = posix_spawn_file_actions_adddup2(&actions, messages, STDERR_FILENO);
  if (!failure)
    failure = posix_spawnp(child, words[0], &actions, NULL, (char **)words, environ);
  posix_spawn_file_actions_destroy(&actions);
  return failure;
}

/* Whether it succeeded. A signal to this process ends it, so that it is not left behind. */
static bool await_compiler(pid_t child) {
  int status = 0;
  pid_t ended;
  while ((ended = waitpid(child, &status, WNOHANG)) == 0) {
    if (was_interrupted())
      kill(child, SIGKILL);
    usleep(NAP_MICROSECONDS);
  }
  return ended == child && WIFEXITED(status) && WEXITSTATUS(status) == 0 && !was_interrupted();
}

/* Its warnings and errors quote the model, so they are escaped like any other text of the user's. */
static void relay_messages(pv_memory *memory, int messages) {
  pv_text text = {.memory = memory}, safe = {.memory = memory};
  if (lseek(messages, 0, SEEK_SET) != 0 || read_fully(messages, &text) != 0)
    return;
  char *rest = NULL;
  for (char *line = strtok_r(text.at, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
    add_safely(&safe, line);
    pv_text_add(&safe, "\n");
  }
  write_fully(STDERR_FILENO, safe.at, safe.length);
}

static bool run_compiler(const char **words, const char *path, int output, int messages, pv_text *flat) {
  pid_t child = 0;
  int failure = start_compiler(&child, words, output, messages);
  if (failure) {
    complain("cannot compile %s: %s", path,
             failure == ENOENT ? "the program minizinc is not on the PATH; on Debian, install the package minizinc"
                               : strerror(failure));
    return false;
  }
  bool compiled = await_compiler(child);
  relay_messages(flat->memory, messages);
  if (!compiled) {
    complain(was_interrupted() ? "interrupted while compiling %s" : "minizinc could not compile %s", path);
    return false;
  }
  failure = lseek(output, 0, SEEK_SET) != 0 ? errno : read_fully(output, flat);
  if (failure)
    complain("cannot read the FlatZinc of %s: %s", path, describe_read_failure(failure));
  return !failure;
}

bool compile_minizinc(invocation *call, const char *path, input_file *flat) {
  pv_text name = {.memory = &call->memory};
  pv_text_format(&name, "<FlatZinc of %s>", path);
  *flat = (input_file){.name = name.at, .text = {.memory = &call->memory}};
  const char **words = command_line(call, path);
  if (!words)
    return false;
  int output = memfd_create("flatzinc", MFD_CLOEXEC), messages = memfd_create("messages", MFD_CLOEXEC);
  bool compiled = false;
  if (output < 0 || messages < 0) {
    complain("cannot compile %s: %s", path, strerror(errno));
  } else {
    signal(SIGCHLD, SIG_DFL); /* a parent that ignores it would have the exit status thrown away */
    catch_interrupts(NULL);
    compiled = run_compiler(words, path, output, messages, &flat->text);
    release_interrupts();
  }
  if (output >= 0)
    close(output);
  if (messages >= 0)
    close(messages);
  return compiled;
}

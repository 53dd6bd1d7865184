#include "tests/cli/program.h"

#include <fcntl.h>
#include <pty.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <utmp.h>

const char small_problem[] = "{\"name\": \"shelf\", \"resources\": [{\"id\": \"saw\"}], \"tasks\": ["
                             "{\"id\": \"cut\", \"duration\": 3, \"uses\": {\"saw\": 1}, \"group\": \"top\"},"
                             "{\"id\": \"trim\", \"duration\": 4, \"uses\": {\"saw\": 1}},"
                             "{\"id\": \"paint\", \"duration\": 4, \"after\": [\"cut\"], \"group\": \"top\"}]}";

const char small_schedule[] = "task   group  uses  start  end\n"
                              "cut    top    saw       0    3\n"
                              "trim          saw       3    7\n"
                              "paint  top              3    7\n"
                              "\n"
                              "optimal: objective 7, proved in ";

const char infeasible_problem[] = "{\"tasks\": [{\"id\": \"late\", \"duration\": 5, \"deadline\": 4}]}";

const char *hard_problem(void) {
  enum { JOBS = 30, MACHINES = 30 };
  pv_text text = test_text();
  pv_text_format(&text, "%d %d\n", JOBS, MACHINES);
  unsigned short seed[3] = {1, 2, 3};
  for (int job = 0; job < JOBS; job++) {
    int route[MACHINES] = {0};
    for (int i = 0; i < MACHINES; i++) {
      long other = nrand48(seed) % (i + 1);
      route[i] = route[other];
      route[other] = i;
    }
    for (int i = 0; i < MACHINES; i++)
      pv_text_format(&text, "%d %ld%c", route[i], 1 + nrand48(seed) % 99, i + 1 < MACHINES ? ' ' : '\n');
  }
  return text.at;
}

static int memory_file(const char *text) {
  int descriptor = memfd_create("proviso", 0);
  cr_assert_geq(descriptor, 0);
  cr_assert_eq(pwrite(descriptor, text, strlen(text), 0), (ssize_t)strlen(text));
  return descriptor;
}

const char *file_of(const char *text) {
  return test_format("/dev/fd/%d", memory_file(text));
}

static _Noreturn void execute(const program *run, const char *const *words) {
  const char *arguments[32] = {PV_CLIENT};
  for (int count = 1; *words && count < 31; count++)
    arguments[count] = *words++;
  unsetenv("PROVISO_URL");
  unsetenv("PROVISO_TOKEN");
  unsetenv("PROVISO_CA_FILE");
  setenv("TERM", "xterm", 1);
  setenv("LC_ALL", "C", 1);
  for (const char *const *entry = run->environment; entry && *entry; entry++)
    putenv((char *)*entry);
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  execv(PV_CLIENT, (char *const *)arguments);
  _exit(127);
}

void program_start(program *run, const char *const *words) {
  int in = memory_file(run->input ? run->input : ""), out[2], err[2];
  cr_assert_eq(pipe2(err, O_CLOEXEC), 0);
  if (run->columns)
    cr_assert_eq(openpty(&out[0], &out[1], NULL, NULL, &(struct winsize){24, (unsigned short)run->columns, 0, 0}), 0);
  else
    cr_assert_eq(pipe2(out, O_CLOEXEC), 0);
  run->process = fork();
  if (run->process == 0) {
    dup2(run->redirect ? run->redirect : out[1], STDOUT_FILENO);
    dup2(err[1], STDERR_FILENO);
    if (run->columns)
      login_tty(out[1]);
    dup2(in, STDIN_FILENO);
    execute(run, words);
  }
  cr_assert_gt(run->process, 0);
  close(in);
  close(out[1]);
  close(err[1]);
  fcntl(run->out_descriptor = out[0], F_SETFL, O_NONBLOCK);
  fcntl(run->err_descriptor = err[0], F_SETFL, O_NONBLOCK);
  run->out = test_text();
  run->err = test_text();
}

static void drain(int descriptor, pv_text *text) {
  char chunk[1 << 16];
  for (ssize_t length; (length = read(descriptor, chunk, sizeof chunk)) > 0;)
    pv_text_append(text, chunk, (size_t)length);
}

bool program_has_exited(program *run) {
  int status;
  if (run->process && waitpid(run->process, &status, WNOHANG) == run->process) {
    run->process = 0;
    run->status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  }
  drain(run->out_descriptor, &run->out);
  drain(run->err_descriptor, &run->err);
  return !run->process;
}

static bool has_printed(program *run, const char *marker) {
  bool exited = program_has_exited(run);
  bool found = strstr(run->out.at, marker) || strstr(run->err.at, marker);
  cr_assert(found || !exited, "it ended without '%s': %s%s", marker, run->out.at, run->err.at);
  return found;
}

void program_await(program *run, const char *marker) {
  EVENTUALLY(has_printed(run, marker));
}

int program_finish(program *run) {
  EVENTUALLY(program_has_exited(run));
  close(run->out_descriptor);
  close(run->err_descriptor);
  return run->status;
}

program program_run(program run, const char *const *words) {
  program_start(&run, words);
  program_finish(&run);
  return run;
}

json_t *json_of(pv_text text) {
  json_t *json = test_json(text.at, text.length);
  cr_assert_not_null(json, "not JSON: %s", text.at);
  return json;
}

const char *text_at(const json_t *object, const char *key) {
  const char *text = json_string_value(json_object_get(object, key));
  return text ? text : "";
}

json_t *result_of_events(pv_text lines) {
  json_t *event = NULL;
  json_int_t seq = 0;
  for (char *line = lines.at, *end; *line; line = end + 1) {
    end = strchr(line, '\n');
    cr_assert_not_null(end);
    event = json_of((pv_text){.at = line, .length = (size_t)(end - line)});
    cr_assert_eq(json_integer_value(json_object_get(event, "seq")), ++seq);
    cr_assert_eq(strcmp(text_at(event, "type"), "started") == 0, seq == 1);
  }
  cr_assert_str_eq(text_at(event, "type"), "done");
  return json_object_get(event, "result");
}

#include "tests/support/daemon.h"

#include <dirent.h>
#include <ftw.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>

enum { MOST_ARGUMENTS = 32 };

static void read_log(test_daemon *daemon) {
  ssize_t length = pread(daemon->output, daemon->log, sizeof daemon->log - 1, 0);
  daemon->log[length > 0 ? length : 0] = 0;
}

static char scratch[] = "/tmp/proviso-test-XXXXXX";

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
  (void)status;
  (void)kind;
  (void)place;
  return remove(path);
}

static void remove_scratch(void) {
  nftw(scratch, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

static void choose_folder(test_daemon *daemon) {
  static int count;
  if (count++ == 0) {
    cr_assert(mkdtemp(scratch));
    cr_assert_eq(atexit(remove_scratch), 0);
  }
  (void)snprintf(daemon->data, sizeof daemon->data, "%s/%d", scratch, count);
}

void daemon_respawn(test_daemon *daemon, const char *const *flags) {
  const char *program = getenv("PROVISO_TEST_DAEMON");
  const char *arguments[MOST_ARGUMENTS] = {program && *program ? program : PV_DAEMON, "--listen", "127.0.0.1:0",
                                           "--data", daemon->data};
  int count = daemon->data[0] ? 5 : 3;
  for (; flags && *flags; count++) {
    cr_assert_lt(count, MOST_ARGUMENTS - 1);
    arguments[count] = *flags++;
  }
  arguments[count] = NULL;
  daemon->output = memfd_create("provisod", MFD_CLOEXEC);
  cr_assert_geq(daemon->output, 0);
  daemon->process = fork();
  if (daemon->process == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    dup2(daemon->output, STDOUT_FILENO);
    dup2(daemon->output, STDERR_FILENO);
    execv(arguments[0], (char *const *)arguments);
    perror(arguments[0]);
    _exit(127);
  }
  cr_assert_gt(daemon->process, 0);
}

void daemon_spawn(test_daemon *daemon, const char *const *flags) {
  *daemon = (test_daemon){0};
  choose_folder(daemon);
  daemon_respawn(daemon, flags);
}

static bool is_listening(test_daemon *daemon) {
  static const char announcement[] = "://127.0.0.1:";
  bool exited = waitpid(daemon->process, NULL, WNOHANG) != 0;
  read_log(daemon);
  cr_assert(!exited, "the daemon did not start:\n%s", daemon->log);
  const char *line = strstr(daemon->log, announcement);
  if (!line || !strchr(line, '\n'))
    return false;
  daemon->port = (int)strtol(line + strlen(announcement), NULL, 10);
  return true;
}

static void await_listening(test_daemon *daemon) {
  EVENTUALLY(is_listening(daemon));
  (void)snprintf(daemon->url, sizeof daemon->url, "%s://127.0.0.1:%d",
                 strstr(daemon->log, "https://127.0.0.1:") ? "https" : "http", daemon->port);
}

void daemon_start(test_daemon *daemon, const char *const *flags) {
  daemon_spawn(daemon, flags);
  await_listening(daemon);
}

void daemon_restart(test_daemon *daemon, const char *const *flags) {
  cr_assert_eq(daemon->process, 0, "the daemon is still running");
  daemon_respawn(daemon, flags);
  await_listening(daemon);
}

static bool has_ended_or_logged(test_daemon *daemon, const char *words) {
  if (waitpid(daemon->process, NULL, WNOHANG) == daemon->process) {
    close(daemon->output);
    daemon->process = 0;
    return true;
  }
  read_log(daemon);
  return strstr(daemon->log, words) != NULL;
}

bool daemon_outlives(test_daemon *daemon, const char *words) {
  EVENTUALLY(has_ended_or_logged(daemon, words));
  if (daemon->process)
    await_listening(daemon);
  return daemon->process != 0;
}

void daemon_kill(test_daemon *daemon) {
  cr_assert_gt(daemon->process, 0, "the daemon has ended already");
  cr_assert_eq(kill(daemon->process, SIGKILL), 0);
  cr_assert_eq(daemon_wait(daemon), 128 + SIGKILL, "%s", daemon->log);
}

int daemon_wait(test_daemon *daemon) {
  int status = 0;
  EVENTUALLY(waitpid(daemon->process, &status, WNOHANG) == daemon->process);
  read_log(daemon);
  close(daemon->output);
  daemon->process = 0;
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

void daemon_stop(test_daemon *daemon) {
  cr_assert_gt(daemon->process, 0, "the daemon has ended already");
  cr_assert_eq(kill(daemon->process, SIGTERM), 0);
  int status = daemon_wait(daemon);
  cr_assert_eq(status, 0, "the daemon exited with %d:\n%s", status, daemon->log);
}

int daemon_descriptors(const test_daemon *daemon) {
  char path[40];
  (void)snprintf(path, sizeof path, "/proc/%d/fd", (int)daemon->process);
  DIR *folder = opendir(path);
  if (!folder) {
    cr_assert_fail("cannot read %s", path);
    return -1;
  }
  int count = 0;
  for (const struct dirent *entry = readdir(folder); entry; entry = readdir(folder))
    count += entry->d_name[0] != '.';
  closedir(folder);
  return count;
}

#include "tests/store/postgres/relay.h"

#include "tests/store/postgres/server.h"

#include <criterion/criterion.h>
#include <poll.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

enum { MOST_ENDS = 32 };

_Atomic relay_mode relay;

/* Each even end is a client's, and the next its server's. The last listens. */
static struct pollfd ends[MOST_ENDS + 1];
static _Atomic bool is_stopping;
static pthread_t thread;
static struct sockaddr_un server = {.sun_family = AF_UNIX};

static void cut(int end) {
  for (int e = end & ~1; e <= (end | 1); e++) {
    if (ends[e].fd >= 0)
      close(ends[e].fd);
    ends[e] = (struct pollfd){.fd = -1, .events = POLLIN};
  }
}

static void admit(void) {
  int end = 0;
  while (end < MOST_ENDS - 2 && ends[end].fd >= 0)
    end += 2;
  cut(end);
  ends[end].fd = accept(ends[MOST_ENDS].fd, NULL, NULL);
  ends[end + 1].fd = socket(AF_UNIX, SOCK_STREAM, 0);
  if (relay == RELAY_CUT || connect(ends[end + 1].fd, (struct sockaddr *)&server, sizeof server) != 0)
    cut(end);
}

static void pass_on(int end) {
  static bool has_notified;
  char bytes[65536];
  ssize_t length = read(ends[end].fd, bytes, sizeof bytes);
  size_t size = length > 0 ? (size_t)length : 0;
  relay_mode mode = relay;
  bool is_armed = mode == RELAY_LOSES_COMMIT || mode == RELAY_LOSES_REPLY;
  has_notified |= is_armed && end % 2 == 0 && memmem(bytes, size, ",here,", 6);
  bool loses = has_notified && end % 2 == 0 && memmem(bytes, size, "COMMIT", 6);
  if (!loses || mode == RELAY_LOSES_REPLY)
    length = send(ends[end ^ 1].fd, bytes, size, MSG_NOSIGNAL);
  if (loses) {
    usleep(200000); /* for the server to do what it has been sent */
    has_notified = false;
    relay = RELAY_OPEN;
  }
  if (loses || length <= 0)
    cut(end);
}

static void *work(void *nothing) {
  while (!is_stopping) {
    poll(ends, MOST_ENDS + 1, 5);
    if (relay == RELAY_FROZEN) {
      usleep(5000);
      continue;
    }
    for (int end = 0; end < MOST_ENDS; end++)
      if (relay == RELAY_CUT)
        cut(end);
      else if (ends[end].revents)
        pass_on(end);
    if (ends[MOST_ENDS].revents)
      admit();
  }
  return nothing;
}

const char *relay_start(void) {
  static char url[300];
  char folder[80];
  struct sockaddr_un own = {.sun_family = AF_UNIX};
  snprintf(folder, sizeof folder, "%s/relay%d", server_folder(), getpid());
  snprintf(own.sun_path, sizeof own.sun_path, "%s/.s.PGSQL.5432", folder);
  snprintf(server.sun_path, sizeof server.sun_path, "%s/.s.PGSQL.5432", server_folder());
  for (int end = 0; end <= MOST_ENDS; end++)
    ends[end] = (struct pollfd){.fd = -1, .events = POLLIN};
  int door = ends[MOST_ENDS].fd = socket(AF_UNIX, SOCK_STREAM, 0);
  cr_assert(mkdir(folder, 0700) == 0 && bind(door, (struct sockaddr *)&own, sizeof own) == 0 && listen(door, 16) == 0);
  cr_assert_eq(pthread_create(&thread, NULL, work, NULL), 0);
  snprintf(url, sizeof url, "%s&connect_timeout=2", server_url("admin", folder));
  return url;
}

void relay_stop(void) {
  is_stopping = true;
  pthread_join(thread, NULL);
  for (int end = 0; end < MOST_ENDS; end++)
    cut(end);
  close(ends[MOST_ENDS].fd);
}

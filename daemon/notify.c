#include "daemon/notify.h"

#include "daemon/support/log.h"

#include <errno.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

/* Returns 0 or an error number. */
static int send_datagram(const char *path, const char *text) {
  struct sockaddr_un address = {.sun_family = AF_UNIX};
  size_t length = strlen(path);
  if (length >= sizeof address.sun_path)
    return ENAMETOOLONG;
  memcpy(address.sun_path, path, length + 1);
  if (*path == '@') /* an abstract name */
    address.sun_path[0] = 0;
  int channel = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
  if (channel < 0)
    return errno;
  const struct timeval patience = {.tv_sec = 1};
  setsockopt(channel, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
  socklen_t size = (socklen_t)(offsetof(struct sockaddr_un, sun_path) + length);
  int failure = sendto(channel, text, strlen(text), 0, (struct sockaddr *)&address, size) < 0 ? errno : 0;
  close(channel);
  return failure;
}

void notify_supervisor(const char *state) {
  const char *path = getenv("NOTIFY_SOCKET");
  int failure = path && *path ? send_datagram(path, state) : 0;
  if (failure)
    log_event(LOG_WARNING, "notify_failed", NULL, "cannot send %s to $NOTIFY_SOCKET: %s", state, strerror(failure));
}

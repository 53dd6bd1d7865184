/* The listening socket. */
#ifndef PV_DAEMON_HTTP_LISTENER_H
#define PV_DAEMON_HTTP_LISTENER_H

#include "daemon/support/flags.h"

#include <sys/socket.h>

typedef struct listener {
  struct sockaddr_storage address;
  socklen_t address_length;
  const char *scheme;
  int socket;
  char url[96];
} listener;

/* Each logs why it fails. The first reads --listen, which without tokens must be a loopback address. */
bool listener_resolve(listener *self, const flags *settings);
bool listener_open(listener *self);

bool listener_is_loopback(const listener *self);

#endif

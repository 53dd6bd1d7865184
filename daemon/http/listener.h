/* The listening socket. */
#ifndef PV_DAEMON_HTTP_LISTENER_H
#define PV_DAEMON_HTTP_LISTENER_H

#include <stdbool.h>
#include <sys/socket.h>

typedef struct listener {
  struct sockaddr_storage address;
  socklen_t address_length;
  int socket;
  char url[80];
} listener;

/* Each logs why it fails. The first reads HOST:PORT, which must be a loopback address. */
bool listener_resolve(listener *self, const char *text);
bool listener_open(listener *self);

#endif

/* A file of its own, because the kernel's TCP header clashes with the one that libuv includes. */
#ifndef PV_DAEMON_HTTP_RECEIVED_H
#define PV_DAEMON_HTTP_RECEIVED_H

#include <stdint.h>

/* All the bytes that have arrived on a TCP socket, or 0 if the kernel does not say. */
uint64_t received_bytes(int socket);

#endif

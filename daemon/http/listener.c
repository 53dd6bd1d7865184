#include "daemon/http/listener.h"

#include "daemon/http/access.h"
#include "daemon/support/log.h"
#include "daemon/support/number.h"

#include <errno.h>
#include <net/if.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

bool listener_resolve(listener *self, const flags *settings) {
  const char *text = settings->listen;
  const char *colon = strrchr(text, ':');
  int64_t port = 0;
  if (!colon || colon == text || !number_read_whole(colon + 1, &port) || port > UINT16_MAX) {
    log_line("--listen takes HOST:PORT, with a port from 0 to 65535, not '%s'", text);
    return false;
  }
  if (!settings->tokens && !access_is_loopback(text)) {
    log_line("--listen %s: without tokens the daemon listens on loopback only (localhost, 127.x.x.x or [::1])", text);
    return false;
  }
  bool is_bracketed = *text == '[' && colon[-1] == ']';
  char host[NI_MAXHOST] = "127.0.0.1";
  if (strncasecmp(text, "localhost:", strlen("localhost:")) != 0)
    snprintf(host, sizeof host, "%.*s", (int)(colon - text) - 2 * is_bracketed, text + is_bracketed);
  const struct addrinfo hints = {.ai_flags = AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
  struct addrinfo *found = NULL;
  int error = getaddrinfo(host, colon + 1, &hints, &found);
  if (error) {
    log_line("--listen %s: %s", text, gai_strerror(error));
    return false;
  }
  *self = (listener){.address_length = found->ai_addrlen, .scheme = settings->tls_cert ? "https" : "http"};
  memcpy(&self->address, found->ai_addr, found->ai_addrlen);
  freeaddrinfo(found);
  return true;
}

static void write_url(listener *self) {
  char host[INET6_ADDRSTRLEN + IF_NAMESIZE] = "";
  char port[8] = "";
  getnameinfo((struct sockaddr *)&self->address, self->address_length, host, sizeof host, port, sizeof port,
              NI_NUMERICHOST | NI_NUMERICSERV);
  bool is_bracketed = self->address.ss_family == AF_INET6;
  snprintf(self->url, sizeof self->url, "%s://%s%s%s:%s", self->scheme, is_bracketed ? "[" : "", host,
           is_bracketed ? "]" : "", port);
}

bool listener_is_loopback(const listener *self) {
  return access_is_loopback(self->url + strlen(self->scheme) + strlen("://"));
}

bool listener_open(listener *self) {
  struct sockaddr *address = (struct sockaddr *)&self->address;
  const int on = 1;
  write_url(self);
  self->socket = socket(address->sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
  /* Accepted sockets inherit TCP_NODELAY. */
  if (self->socket >= 0 && setsockopt(self->socket, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) == 0 &&
      setsockopt(self->socket, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on) == 0 &&
      bind(self->socket, address, self->address_length) == 0 && listen(self->socket, SOMAXCONN) == 0 &&
      getsockname(self->socket, address, &self->address_length) == 0) {
    write_url(self);
    return true;
  }
  log_line("cannot listen on %s: %s", self->url, strerror(errno));
  if (self->socket >= 0)
    close(self->socket);
  return false;
}

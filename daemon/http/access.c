#include "daemon/http/access.h"

#include <arpa/inet.h>
#include <string.h>

bool access_is_loopback(const char *authority) {
  size_t length = *authority == '[' ? strcspn(authority, "]") + 1 : strcspn(authority, ":");
  char host[INET_ADDRSTRLEN] = "";
  if (length >= sizeof host || length > strlen(authority))
    return false;
  memcpy(host, authority, length);
  const char *port = authority + length;
  if (*port && (*port != ':' || port[1 + strspn(port + 1, "0123456789")]))
    return false;
  struct in_addr address;
  if (inet_pton(AF_INET, host, &address) == 1)
    return ntohl(address.s_addr) >> 24 == IN_LOOPBACKNET;
  return strcasecmp(host, "localhost") == 0 || strcmp(host, "[::1]") == 0;
}

static const char *port_of(const char *authority) {
  const char *bracket = strchr(authority, ']');
  return strchrnul(bracket ? bracket : authority, ':');
}

/* Another port of this machine is another site. */
static bool is_own_origin(const char *scheme, const char *origin, const char *host) {
  if (!host || strncasecmp(origin, scheme, strlen(scheme)) != 0)
    return false;
  const char *authority = origin + strlen(scheme);
  return access_is_loopback(authority) && strcmp(port_of(authority), port_of(host)) == 0;
}

bool access_allows(const char *scheme, const char *host, const char *origin, pv_error *error) {
  if (host && !access_is_loopback(host))
    return pv_refuse(error, 403, "without tokens the daemon answers only to a loopback Host, not \"%s\"", host);
  if (origin && !is_own_origin(scheme, origin, host))
    return pv_refuse(error, 403, "without tokens the daemon answers only its own Origin, not \"%s\"", origin);
  return true;
}

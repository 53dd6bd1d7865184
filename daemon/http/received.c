#include "daemon/http/received.h"

#include <linux/tcp.h>
#include <netinet/in.h>

uint64_t received_bytes(int socket) {
  struct tcp_info counts = {0};
  socklen_t length = sizeof counts;
  getsockopt(socket, IPPROTO_TCP, TCP_INFO, &counts, &length);
  return counts.tcpi_bytes_received;
}

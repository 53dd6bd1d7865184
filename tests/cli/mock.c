#include "tests/cli/mock.h"

#include <arpa/inet.h>
#include <poll.h>

mock mock_new(bool listens) {
  struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
  socklen_t length = sizeof address;
  int descriptor = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
  cr_assert_eq(bind(descriptor, (struct sockaddr *)&address, length), 0);
  cr_assert_eq(getsockname(descriptor, (struct sockaddr *)&address, &length), 0);
  cr_assert(!listens || listen(descriptor, 4) == 0);
  return (mock){descriptor, test_format("http://127.0.0.1:%d", ntohs(address.sin_port))};
}

bool mock_has_caller(mock server, int milliseconds) {
  return poll(&(struct pollfd){.fd = server.socket, .events = POLLIN}, 1, milliseconds) == 1;
}

test_connection mock_accept(mock server, const char *expected) {
  cr_assert(mock_has_caller(server, TEST_PATIENCE * 1000), "no request for %s", expected);
  test_connection connection = {.socket = accept4(server.socket, NULL, NULL, SOCK_CLOEXEC), .received = test_text()};
  client_await(&connection, "\r\n\r\n");
  EXPECT_IN(connection.received, expected);
  return connection;
}

pv_text mock_answer(mock server, const char *expected, int status, const char *body) {
  test_connection connection = mock_accept(server, expected);
  client_send(&connection, test_format("HTTP/1.0 %d X\r\n\r\n%s", status, body));
  shutdown(connection.socket, SHUT_WR);
  return connection.received;
}

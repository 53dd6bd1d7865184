/* The limit on connections, and clients that are idle or slow. */
#include "tests/daemon/fixtures.h"

#include <signal.h>

DAEMON_TEST(connections, drops_an_idle_client_but_not_one_that_waits) {
  start(WORDS("--idle-timeout", "1"));
  test_connection waiter = open_request("POST", "/v1/solve", "Accept: */*", unprovable());
  test_connection idle = client_connect(&served);
  test_connection kept = open_request("GET", "/healthz", "Accept: */*", "");
  cr_assert_str_eq(client_await(&idle, NULL), "");
  cr_assert_null(strstr(client_await(&kept, NULL), "HTTP/1.1 408"));
  cr_assert_eq(kill(served.process, SIGTERM), 0);
  client_await(&waiter, "\"stopped_by\":\"cancel\"");
  cr_assert_eq(daemon_wait(&served), 0, "%s", served.log);
}

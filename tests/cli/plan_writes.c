/* What `proviso plan change` sends, and what it does when its answer is lost or another writer comes between. */
#include "tests/cli/mock.h"

#include <sys/socket.h>

static const char *plan_at(int revision, const char *breaks) {
  return test_format("{\"name\":\"shop\",\"revision\":%d,\"now\":60,\"state\":\"queued\",\"problem\":{"
                     "\"clock\":{\"origin\":\"2027-01-04T08:00:00+01:00\",\"unit\":\"minute\"},"
                     "\"resources\":[{\"id\":\"saw\",\"unavailable\":[%s]}],"
                     "\"tasks\":[{\"id\":\"cut\",\"duration\":3,\"uses\":{\"saw\":1}}]}}",
                     revision, breaks);
}

static void give_plan(mock server, int revision, const char *breaks) {
  test_connection connection = mock_accept(server, "GET /v1/plans/shop ");
  client_send(&connection,
              test_format("HTTP/1.0 200 OK\r\netag: \"%d-abc\"\r\n\r\n%s", revision, plan_at(revision, breaks)));
  shutdown(connection.socket, SHUT_WR);
}

/* Status 0 hangs up without an answer. */
static void take_batch(mock server, int follows, const char *batch, int status) {
  test_connection connection = mock_accept(server, test_format("If-Match: \"%d-abc\"\r\n", follows));
  client_await(&connection, "]}");
  cr_expect_str_eq(strstr(connection.received.at, "\r\n\r\n") + 4, batch);
  if (status)
    client_send(&connection, test_format("HTTP/1.0 %d X\r\n\r\n%s", status,
                                         status == 200 ? plan_at(follows + 1, "") : "{\"detail\":\"stale\"}"));
  shutdown(connection.socket, SHUT_WR);
}

#define CHANGE(run, server, ...)                                                                                       \
  program_start(run, WORDS("plan", "change", "shop", "--no-wait", "--server", (server).url, __VA_ARGS__))

Test(plan_writes, forms_become_a_batch) {
  const struct {
    const char *const *words;
    const char *batch;
  } cases[] = {
      {WORDS("now", "+30", "started", "cut", "at=now", "mode=1", "finished", "cut"),
       "{\"now\":90,\"changes\":[{\"started\":{\"id\":\"cut\",\"at\":90,\"mode\":1}},{\"finished\":{\"id\":\"cut\"}}]"
       "}"},
      {WORDS("now", "2027-01-05 08:00", "pin", "cut", "start=9:05"),
       "{\"now\":\"2027-01-05T08:00:00+01:00\",\"changes\":[{\"pin\":{\"id\":\"cut\",\"start\":"
       "\"2027-01-05T09:05:00+01:00\"}}]}"},
      {WORDS("set", "cut", "uses=crew:2", "due=2027-01-04T10:00Z", "group=7", "weight="),
       "{\"changes\":[{\"update_task\":{\"id\":\"cut\",\"uses\":{\"crew\":2,\"saw\":null},"
       "\"due\":\"2027-01-04T10:00:00Z\",\"group\":\"7\",\"weight\":null}}]}"},
      {WORDS("add", "now", "after=cut,12", "pausable=true", "remove", "a=b"),
       "{\"changes\":[{\"add_task\":{\"id\":\"now\",\"after\":[\"cut\",\"12\"],\"pausable\":true}},"
       "{\"remove_task\":\"a=b\"}]}"},
  };
  mock server = mock_new(true);
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    const char *words[20] = {"plan", "change", "shop", "--no-wait", "--server", server.url};
    for (size_t w = 0; cases[i].words[w]; w++)
      words[6 + w] = cases[i].words[w];
    program run = {0};
    program_start(&run, words);
    give_plan(server, 4, "");
    take_batch(server, 4, cases[i].batch, 200);
    cr_expect_eq(program_finish(&run), 0, "%s", run.err.at);
    cr_expect_str_eq(run.out.at, "shop, revision 5, now 2027-01-04 09:00: queued\n");
  }
}

Test(plan_writes, a_breakdown_keeps_the_break_of_a_writer_who_came_between) {
  static const char start[] = "{\"changes\":[{\"update_resource\":{\"id\":\"saw\",\"unavailable\":[";
  mock server = mock_new(true);
  program run = {0};
  CHANGE(&run, server, "down", "saw", "100", "+20");
  give_plan(server, 4, "[1,2]");
  take_batch(server, 4, test_format("%s[1,2],[100,120]]}}]}", start), 412);
  give_plan(server, 5, "[1,2],[7,8]");
  take_batch(server, 5, test_format("%s[1,2],[7,8],[100,120]]}}]}", start), 200);
  cr_expect_eq(program_finish(&run), 0, "%s", run.err.at);
}

Test(plan_writes, a_change_whose_answer_is_lost_applies_at_most_once) {
  static const char batch[] = "{\"now\":90,\"changes\":[]}";
  mock server = mock_new(true);
  for (int has_landed = 0; has_landed <= 1; has_landed++) {
    program run = {0};
    CHANGE(&run, server, "now", "+30");
    give_plan(server, 4, "");
    take_batch(server, 4, batch, 0);
    take_batch(server, 4, batch, has_landed ? 412 : 200);
    cr_expect_eq(program_finish(&run), has_landed, "%s", run.err.at);
    EXPECT_IN(run.err, has_landed ? "It was not applied again" : "trying again");
    cr_expect_not(mock_has_caller(server, 0));
  }
}

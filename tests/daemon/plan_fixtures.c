#include "tests/daemon/plan_fixtures.h"

#include <stdlib.h>

const char saw_line[] = "{\"resources\": [{\"id\": \"saw\"}], \"objective\": {\"minimize\": \"makespan()\"},"
                        " \"tasks\": [{\"id\": \"a\", \"duration\": 1, \"uses\": {\"saw\": 1}},"
                        " {\"id\": \"b\", \"duration\": 2, \"uses\": {\"saw\": 1}, \"after\": [\"a\"]},"
                        " {\"id\": \"c\", \"duration\": 3, \"uses\": {\"saw\": 1}, \"after\": [\"b\"]}]}";

test_reply put(const char *path, const char *body) {
  return client_request(&served, "PUT", path, body, NULL);
}

static json_t *expect_plan(test_reply reply, long status) {
  cr_assert_eq(reply.status, status, "%ld: %.600s", reply.status, reply.body);
  cr_assert_not_null(reply.json, "%.600s", reply.body);
  return reply.json;
}

json_t *create_plan(const char *query, const char *problem) {
  return expect_plan(put(test_format(PLAN "%s", query), problem), 201);
}

json_t *change(const char *query, const char *batch) {
  return expect_plan(post(test_format(CHANGES "%s", query), batch), 200);
}

json_t *read_plan(const char *query) {
  return expect_plan(get(test_format(PLAN "%s", query)), 200);
}

const char *new_task(int number) {
  return test_format("{\"changes\": [{\"add_task\": {\"id\": \"t%d\", \"duration\": 1, \"uses\": {\"saw\": 1}}}]}",
                     number);
}

/* HTTP/1.0 has no chunks. */
json_t *plan_events(int64_t after, int64_t revision) {
  test_connection stream = client_connect(&served);
  client_send(&stream, test_format("GET " PLAN "/events?after=%lld HTTP/1.0\r\nHost: localhost\r\n" NDJSON "\r\n\r\n",
                                   (long long)after));
  const char *marker = test_format("\"revision\":%lld,\"type\":\"done\"", (long long)revision);
  client_await(&stream, marker);
  for (double give_up = pv_now() + TEST_PATIENCE; !strchr(strstr(stream.received.at, marker), '\n');) {
    char more[4096];
    ssize_t length = read(stream.socket, more, sizeof more);
    cr_assert(length > 0 && pv_now() < give_up);
    pv_text_append(&stream.received, more, (size_t)length);
  }
  close(stream.socket);
  json_t *events = test_json("[]", 2);
  for (const char *line = strstr(stream.received.at, "\r\n\r\n") + 4; *line; line = strchr(line, '\n') + 1) {
    json_t *event = test_json(line, strcspn(line, "\n")), *before = last_of(events);
    cr_assert_not_null(event, "%.200s", line);
    bool follows_done = strcmp(text_at(before, "type"), "done") == 0;
    cr_assert(!before || integer_at(event, "seq") == integer_at(before, "seq") + 1, "%.200s", line);
    cr_assert(!before || integer_at(event, "revision") == integer_at(before, "revision") + follows_done, "%.200s",
              line);
    json_array_append(events, event);
  }
  return events;
}

int64_t metric(const char *name) {
  const char *line = strstr(get("/metrics").body, test_format("\nproviso_%s ", name));
  cr_assert_not_null(line, "%s", name);
  return strtoll(strchr(line, ' '), NULL, 10);
}

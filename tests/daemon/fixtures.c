#include "tests/daemon/fixtures.h"

#include <stdio.h>
#include <stdlib.h>

test_daemon served;

const char small_shop[] =
    "{\"name\": \"a \\\"small\\\" shop\", \"resources\": [{\"id\": \"saw\"}, {\"id\": \"lathe\"}],"
    " \"tasks\": [{\"id\": \"a1\", \"duration\": 3, \"uses\": {\"saw\": 1}},"
    " {\"id\": \"a2\", \"duration\": 2, \"uses\": {\"lathe\": 1}, \"after\": [\"a1\"]},"
    " {\"id\": \"b1\", \"duration\": 4, \"uses\": {\"lathe\": 1}},"
    " {\"id\": \"b2\", \"duration\": 1, \"uses\": {\"saw\": 1}, \"after\": [\"b1\"]}]}";
const char small_shop_text[] = "2 2\n0 3 1 2\n1 4 0 1\n";

void start(const char *const *flags) {
  daemon_start(&served, flags);
}

void stop(void) {
  if (served.process)
    daemon_stop(&served);
}

/* Processor time, in clock ticks. */
static long daemon_ticks(void) {
  char line[1024] = "";
  FILE *file = fopen(test_format("/proc/%d/stat", (int)served.process), "r");
  cr_assert(file && fgets(line, sizeof line, file));
  fclose(file);
  char *field = line;
  for (int skipped = 0; skipped < 13; skipped++)
    field = strchrnul(field, ' ') + 1;
  long user = strtol(field, &field, 10);
  return user + strtol(field, NULL, 10);
}

bool daemon_is_at_rest(void) {
  long before = daemon_ticks();
  usleep(300000);
  return daemon_ticks() == before;
}

static int draw(uint64_t *state, int below) {
  *state = *state * UINT64_C(6364136223846793005) + 1;
  return (int)((*state >> 33) % (uint64_t)below);
}

const char *large_shop(int id_length) {
  enum { SIZE = 22 };
  uint64_t state = 1;
  pv_text out = test_text();
  pv_text_add(&out, "{\"resources\": [");
  for (int m = 0; m < SIZE; m++)
    pv_text_format(&out, "%s{\"id\": \"m%d\"}", m ? "," : "", m);
  pv_text_add(&out, "], \"tasks\": [");
  for (int job = 0; job < SIZE; job++) {
    int machines[SIZE] = {0};
    for (int m = 0; m < SIZE; m++) {
      int other = draw(&state, m + 1);
      machines[m] = machines[other];
      machines[other] = m;
    }
    for (int step = 0; step < SIZE; step++) {
      int task = job * SIZE + step;
      pv_text_format(&out, "%s{\"id\": \"t%0*d\", \"duration\": %d, \"uses\": {\"m%d\": 1}", task ? "," : "", id_length,
                     task, 1 + draw(&state, 99), machines[step]);
      if (step)
        pv_text_format(&out, ", \"after\": [\"t%0*d\"]", id_length, task - 1);
      pv_text_add(&out, "}");
    }
  }
  pv_text_add(&out, "]}");
  return out.at;
}

/* Unless they crowd, the pigeons are one too many for the holes. */
const char *unprovable(void) {
  enum { HOLES = 20 };
  pv_text out = test_text();
  pv_text_format(&out,
                 "{\"variables\": {\"crowded\": {\"min\": 0, \"max\": 1},"
                 " \"hole\": {\"min\": 1, \"max\": %d, \"size\": %d}}, \"objective\": {\"minimize\": \"crowded\"},"
                 " \"search\": {\"strategy\": \"depth_first\","
                 " \"branch\": [{\"variables\": [\"crowded\", \"hole\"], \"value\": \"max\"}]}, \"constraints\": [",
                 HOLES, HOLES + 1);
  for (int a = 1; a <= HOLES; a++)
    for (int b = 0; b < a; b++)
      pv_text_format(&out, "%s\"hole[%d] != hole[%d] or crowded == 1\"", a > 1 ? "," : "", a, b);
  pv_text_add(&out, "]}");
  return out.at;
}

const char *endless(int solution_length) {
  return test_format("{\"variables\": {\"x\": {\"min\": 1000000000, \"max\": 2000000000, \"size\": %d}},"
                     " \"options\": {\"solutions\": \"all\"}}",
                     solution_length / 10 + 2);
}

const char *queens(int count, const char *search) {
  pv_text out = test_text();
  pv_text_format(&out, "{\"variables\": {\"q\": {\"min\": 1, \"max\": %d, \"size\": %d}}, \"constraints\": [", count,
                 count);
  for (int slope = -1; slope <= 1; slope++) {
    for (int q = 0; q < count; q++)
      pv_text_format(&out, "%sq[%d] + %d", q ? ", " : "\"all_different(", q, count + slope * q);
    pv_text_add(&out, slope < 1 ? ")\", " : ")\"");
  }
  pv_text_format(&out, "], \"search\": {%s}}", search);
  return out.at;
}

test_reply get(const char *path) {
  return client_request(&served, "GET", path, NULL, NULL);
}

test_reply post(const char *path, const char *body) {
  return client_request(&served, "POST", path, body, NULL);
}

const char *submit(const char *query, const char *body) {
  test_reply reply = post(test_format("/v1/jobs%s", query), body);
  cr_assert_eq(reply.status, 202, "%s", reply.body);
  return reply_header(reply, "Location");
}

test_reply post_to(const char *path, const char *route, const char *body) {
  return post(test_format("%s/%s", path, route), body);
}

test_connection open_request(const char *method, const char *path, const char *header, const char *body) {
  test_connection connection = client_connect(&served);
  client_send(&connection, test_format("%s %s HTTP/1.1\r\nHost: localhost\r\n%s\r\nContent-Length: %zu\r\n\r\n%s",
                                       method, path, header, strlen(body), body));
  return connection;
}

json_t *at(json_t *json, const char *path) {
  while (*path) {
    size_t length = strcspn(path, ".");
    json = json_is_array(json) ? json_array_get(json, strtoul(path, NULL, 10)) : json_object_getn(json, path, length);
    path += length + (path[length] == '.');
  }
  return json;
}

const char *text_at(json_t *json, const char *path) {
  return json_is_string(at(json, path)) ? json_string_value(at(json, path)) : "(no text)";
}

int64_t integer_at(json_t *json, const char *path) {
  return json_is_integer(at(json, path)) ? json_integer_value(at(json, path)) : -1;
}

bool is_in_state(const char *job, const char *state) {
  return strcmp(text_at(get(job).json, "state"), state) == 0;
}

json_t *all_events(const char *job) {
  return events_of(get(test_format("%s/events", job)), 1);
}

size_t count_solutions(json_t *events) {
  json_t *seen = test_json("{}", 2);
  for (size_t e = 0; e < json_array_size(events); e++) {
    char *solution = json_dumps(at(json_array_get(events, e), "solution"), JSON_COMPACT);
    if (!solution)
      continue;
    cr_assert_null(json_object_get(seen, solution), "twice: %s", solution);
    json_object_set_new(seen, solution, json_true());
    free(solution);
  }
  return json_object_size(seen);
}

long status_of(test_connection *connection) {
  long status = strtol(client_await(connection, "}\n") + strlen("HTTP/1.1 "), NULL, 10);
  close(connection->socket);
  return status;
}

void expect_error(test_reply reply, long status, const char *words) {
  cr_assert_eq(reply.status, status, "wanted %ld, got %ld: %.600s", status, reply.status, reply.body);
  cr_assert_str_eq(reply_header(reply, "Content-Type"), "application/problem+json");
  cr_assert_eq(integer_at(reply.json, "status"), status, "%s", reply.body);
  cr_assert(strstr(text_at(reply.json, "detail"), words), "no '%s' in %s", words, reply.body);
}

static json_t *read_line(const char **next) {
  size_t length = strcspn(*next, "\n");
  json_t *event = test_json(*next, length);
  cr_assert(event && (*next)[length] == '\n', "not an event: %.200s", *next);
  *next += length + 1;
  return event;
}

static json_t *read_server_sent(const char **next) {
  static const char heartbeat[] = ": heartbeat\n\n";
  while (strncmp(*next, heartbeat, strlen(heartbeat)) == 0)
    *next += strlen(heartbeat);
  const char *head = *next;
  *next = strchrnul(strchrnul(head, '\n') + 1, '\n') + strlen("\ndata: ");
  json_t *event = read_line(next);
  const char *wanted =
      test_format("id: %lld\nevent: %s\ndata: {", (long long)integer_at(event, "seq"), text_at(event, "type"));
  cr_assert(strncmp(head, wanted, strlen(wanted)) == 0 && **next == '\n', "badly framed: %.200s", head);
  ++*next;
  return event;
}

json_t *events_of(test_reply reply, int64_t first) {
  cr_assert_eq(reply.status, 200, "%s", reply.body);
  bool is_sse = strcmp(reply_header(reply, "Content-Type"), "text/event-stream") == 0;
  cr_assert(is_sse || strcmp(reply_header(reply, "Content-Type"), "application/x-ndjson") == 0);
  json_t *events = test_json("[]", 2);
  for (const char *next = reply.body; *next; first++) {
    json_t *event = is_sse ? read_server_sent(&next) : read_line(&next);
    cr_assert_eq(integer_at(event, "seq"), first);
    cr_assert_eq(strcmp(text_at(event, "type"), "done") == 0, *next == 0);
    json_array_append(events, event);
  }
  return events;
}

json_t *last_of(json_t *array) {
  return json_array_get(array, json_array_size(array) - 1);
}

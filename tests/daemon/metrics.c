/* GET /metrics, and the manual's list of them. */
#include "tests/daemon/fixtures.h"

#include <math.h>
#include <regex.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define SOLVES "{method=\"POST\",route=\"/v1/solve\""

static double sample_in(const char *text, const char *series) {
  const char *line = strstr(text, test_format("\n%s ", series));
  return line ? strtod(line + strlen(series) + 2, NULL) : NAN;
}

static double sample(const char *series) {
  return sample_in(get("/metrics").body, series);
}

static const char *manual(void) {
  enum { LONGEST = 1 << 16 };
  static char text[LONGEST];
  FILE *file = fopen(PV_SOURCE_DIR "/docs/monitoring.md", "r");
  cr_assert(file && fread(text, 1, LONGEST - 1, file) > 0);
  fclose(file);
  return text;
}

DAEMON_TEST(metrics, are_those_of_the_manual) {
  start(NULL);
  pv_text table = test_text();
  pv_text_add(&table, "|---|\n");
  for (const char *next = get("/metrics").body; (next = strstr(next, "# HELP ")); next++) {
    char name[80], help[200], type[20];
    cr_assert_eq(sscanf(next, "# HELP %79s %199[^\n]\n# TYPE %*s %19s", name, help, type), 3);
    pv_text_format(&table, "| `%s` | %s | %s |\n", name, type, help);
  }
  cr_assert(strstr(manual(), test_format("%s\n", table.at)), "docs/monitoring.md should have:\n%s", table.at);
}

DAEMON_TEST(metrics, are_in_the_text_format) {
  start(NULL);
  post("/v1/solve", small_shop);
  test_reply reply = get("/metrics");
  cr_assert_str_eq(reply_header(reply, "Content-Type"), "text/plain; version=0.0.4; charset=utf-8");
  regex_t form;
  cr_assert_eq(regcomp(&form,
                       "^(# HELP [a-z_]+ [^\\]+|# TYPE [a-z_]+ (gauge|counter|histogram)|"
                       "[a-z_]+(\\{[a-z]+=\"[^\"\\]+\"(,[a-z]+=\"[^\"\\]+\")*\\})? [0-9][0-9.e+-]*)$",
                       REG_EXTENDED | REG_NOSUB),
               0);
  for (const char *next = reply.body; *next; next = strchr(next, '\n') + 1) {
    cr_assert(strchr(next, '\n'));
    const char *line = test_format("%.*s", (int)strcspn(next, "\n"), next);
    cr_assert_eq(regexec(&form, line, 0, NULL, 0), 0, "%s", line);
  }
  regfree(&form);
}

DAEMON_TEST(metrics, count_requests_by_pattern_and_status) {
  start(NULL);
  post("/v1/solve", small_shop);
  post("/v1/solve?time_limit=0.3", unprovable());
  post("/v1/solve", "{");
  get("/v1/jobs/private1");
  get("/v1/jobs/private2");
  client_request(&served, "PRIVATE", "/private", NULL, NULL);
  const char *text = get("/metrics").body;
  cr_assert_null(strcasestr(text, "private"));
  cr_assert_eq(sample_in(text, "proviso_http_requests_total" SOLVES ",status=\"200\"}"), 2);
  cr_assert_eq(sample_in(text, "proviso_http_requests_total" SOLVES ",status=\"400\"}"), 1);
  cr_assert_eq(sample_in(text, "proviso_http_requests_total{method=\"GET\",route=\"/v1/jobs/{id}\",status=\"404\"}"),
               2);
  cr_assert_eq(sample_in(text, "proviso_http_requests_total{method=\"none\",route=\"none\",status=\"404\"}"), 1);
  cr_assert_leq(sample_in(text, "proviso_http_request_duration_seconds_bucket" SOLVES ",le=\"0.25\"}"), 2);
  cr_assert_eq(sample_in(text, "proviso_http_request_duration_seconds_bucket" SOLVES ",le=\"300\"}"), 3);
  cr_assert_eq(sample_in(text, "proviso_http_request_duration_seconds_bucket" SOLVES ",le=\"+Inf\"}"), 3);
  cr_assert_eq(sample_in(text, "proviso_http_request_duration_seconds_count" SOLVES "}"), 3);
  cr_assert_geq(sample_in(text, "proviso_http_request_duration_seconds_sum" SOLVES "}"), 0.3);
}

DAEMON_TEST(metrics, follow_the_work_in_hand) {
  start(WORDS("--workers", "3", "--max-queue", "7", "--total-memory-mb", "100"));
  post("/v1/spaces", small_shop);
  submit("?on_demand=true", queens(6, ""));
  test_connection solver = open_request("POST", "/v1/solve", "Accept: */*", unprovable());
  EVENTUALLY(sample("proviso_jobs_waiting") == 1 && sample("proviso_queue_length") == 1);
  const char *text = get("/metrics").body;
  cr_assert_eq(sample_in(text, "proviso_http_open_requests"), 2);
  cr_assert_eq(sample_in(text, "proviso_spaces"), 1);
  cr_assert_eq(sample_in(text, "proviso_workers"), 3);
  cr_assert_eq(sample_in(text, "proviso_queue_limit"), 7);
  cr_assert_eq(sample_in(text, "proviso_memory_limit_bytes"), 100 << 20);
  cr_assert_gt(sample_in(text, "proviso_memory_used_bytes"), 0);
  close(solver.socket);
  EVENTUALLY(sample("proviso_queue_length") == 0 && sample("proviso_worker_busy_seconds_total") > 0);
  cr_assert_eq(sample("proviso_http_requests_total" SOLVES ",status=\"499\"}"), 1);
  cr_assert_eq(sample("proviso_http_open_requests"), 1);
}

DAEMON_TEST(metrics, describe_the_process) {
  double before = (double)time(NULL);
  start(NULL);
  int at_rest = daemon_descriptors(&served);
  const char *text = get("/metrics").body;
  cr_assert_eq(sample_in(text, "proviso_build_info{version=\"" PV_VERSION "\"}"), 1);
  cr_assert_geq(sample_in(text, "process_start_time_seconds"), before);
  cr_assert_leq(sample_in(text, "process_start_time_seconds"), (double)time(NULL) + 2);
  cr_assert_gt(sample_in(text, "process_cpu_seconds_total"), 0);
  cr_assert_gt(sample_in(text, "process_resident_memory_bytes"), 1 << 20);
  cr_assert_float_eq(sample_in(text, "process_open_fds"), at_rest + 1, 2);
  cr_assert_gt(sample_in(text, "process_max_fds"), at_rest);
}

DAEMON_TEST(metrics, count_jobs_and_solves) {
  start(NULL);
  post("/v1/solve", small_shop);
  get(test_format("%s?wait=30", submit("", small_shop)));
  post_to(submit("", unprovable()), "cancel", NULL);
  submit("?on_demand=true", queens(6, ""));
  const char *text = get("/metrics").body;
  cr_assert_eq(sample_in(text, "proviso_solves_total"), 1);
  cr_assert_eq(sample_in(text, "proviso_jobs_accepted_total"), 3);
  cr_assert_eq(sample_in(text, "proviso_jobs_ended_total{state=\"done\"}"), 1);
  cr_assert_eq(sample_in(text, "proviso_jobs_ended_total{state=\"cancelled\"}"), 1);
  cr_assert_eq(sample_in(text, "proviso_jobs_ended_total{state=\"failed\"}"), 0);
  cr_assert_eq(sample_in(text, "proviso_store_ended_jobs"), 2);
  cr_assert_geq(sample_in(text, "proviso_store_commits_total"), 3);
  cr_assert_gt(sample_in(text, "proviso_store_bytes"), 0);
  stop();
  daemon_restart(&served, NULL);
  EVENTUALLY(sample("proviso_jobs_resumed_total") == 1);
  cr_assert_eq(sample("proviso_jobs_accepted_total"), 0);
}

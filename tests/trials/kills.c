/* Kills the daemon at seeded moments while a client submits, reads and steers. PROVISO_TEST_KILLS says how often, and
 * PROVISO_TEST_SEED when. */
#include "engine/support/random.h"
#include "tests/trials/attempt.h"

#include <pthread.h>
#include <signal.h>
#include <stdlib.h>

typedef enum { SMALL, SHOP, ENUMERATION, ON_DEMAND, KINDS } kind;

enum {
  MOST_JOBS = 20000,
  MOST_LONG_JOBS = 6,
  BURST = 6,
  QUEENS_8 = 92,
  QUEENS_9 = 352,
  PATIENCE = TEST_PATIENCE * 1000
};

/* What the client has been told of a job. */
typedef struct promise {
  kind kind;
  const char *query;
  const char *path; /* NULL until a 202 has arrived */
  pv_text events;   /* whole lines */
  int64_t seq, objective, solution_count;
  bool is_done;
} promise;

static struct {
  pv_random random;
  const char *problems[KINDS];
  promise jobs[MOST_JOBS];
  int count;
  atomic_bool is_killed;
} trial;

static void *kill_later(void *microseconds) {
  usleep((useconds_t) * (int *)microseconds);
  kill(served.process, SIGKILL);
  trial.is_killed = true;
  return NULL;
}

static void note_result(promise *job, json_t *result) {
  int64_t objective = integer_at(result, "objective");
  cr_assert(job->objective < 0 || (objective >= 0 && objective <= job->objective), "%s went from %d to %d", job->path,
            (int)job->objective, (int)objective);
  cr_assert_geq(integer_at(result, "solution_count"), job->solution_count, "%s", job->path);
  job->objective = objective;
  job->solution_count = integer_at(result, "solution_count");
}

/* The same key goes again until an answer arrives. */
static void post_job(promise *job) {
  outcome reply =
      attempt(test_format("/v1/jobs?%s", job->query), test_format("Idempotency-Key: %d", (int)(job - trial.jobs)),
              trial.problems[job->kind], PATIENCE);
  if (!reply.is_whole)
    return;
  cr_assert_eq(reply.status, 202, "%s", reply.body);
  job->path = test_format("/v1/jobs/%s", text_at(test_json(reply.body, strlen(reply.body)), "id"));
}

static void read_result(promise *job) {
  outcome reply = attempt(job->path, NDJSON, NULL, PATIENCE);
  if (!reply.is_whole)
    return;
  cr_assert_eq(reply.status, 200, "%s is lost: %s", job->path, reply.body);
  json_t *record = json_loads(reply.body, 0, NULL);
  cr_assert_str_neq(text_at(record, "state"), "failed", "%.400s", reply.body);
  note_result(job, at(record, "result"));
  json_decref(record);
}

static void read_events(promise *job) {
  outcome reply = attempt(test_format("%s/events?after=%d", job->path, (int)job->seq), NDJSON, NULL, 10);
  cr_assert(reply.status == 0 || reply.status == 200, "%s is lost: %s", job->path, reply.body);
  for (const char *line = reply.body, *end = NULL; (end = strchr(line, '\n')); line = end + 1) {
    pv_text_append(&job->events, line, (size_t)(end + 1 - line));
    job->seq++;
    job->is_done = memmem(line, (size_t)(end - line), "\"type\":\"done\"", 13) != NULL;
  }
}

static void add_job(int long_jobs) {
  static const char *const queries[KINDS] = {"seed=0", "time_limit=0.6", "solutions=all", "on_demand=true"};
  kind chosen = long_jobs < MOST_LONG_JOBS ? (kind)pv_random_below(&trial.random, KINDS) : SMALL;
  cr_assert_lt(trial.count, MOST_JOBS);
  promise *job = &trial.jobs[trial.count++];
  *job = (promise){.kind = chosen,
                   .query = test_format("%s&threads=%d", queries[chosen], 1 + pv_random_below(&trial.random, 2)),
                   .events = test_text(),
                   .objective = -1};
  post_job(job);
}

static void make_load(void) {
  int long_jobs = 0;
  for (promise *job = trial.jobs; job < trial.jobs + trial.count && !trial.is_killed; job++) {
    if (job->is_done)
      continue;
    long_jobs += job->kind != SMALL;
    if (job->kind != SMALL && pv_random_below(&trial.random, 2))
      continue;
    if (!job->path) {
      post_job(job);
      continue;
    }
    if (job->kind == ON_DEMAND)
      attempt(test_format("%s/next", job->path), NDJSON, "{\"count\": 9}", PATIENCE);
    read_events(job);
    read_result(job);
  }
  for (int j = 0; j < BURST && !trial.is_killed; j++)
    add_job(j == 0 ? long_jobs : MOST_LONG_JOBS);
}

static void check_order(const promise *job, json_t *events) {
  double seconds = 0;
  int64_t objective = INT64_MAX;
  for (size_t e = 0; e < json_array_size(events); e++) {
    json_t *event = json_array_get(events, e);
    cr_assert_eq(strcmp(text_at(event, "type"), "started") == 0, e == 0, "%s, event %zu", job->path, e + 1);
    cr_assert_geq(json_number_value(at(event, "seconds")), seconds, "%s, event %zu", job->path, e + 1);
    seconds = json_number_value(at(event, "seconds"));
    if (integer_at(event, "objective") >= 0) {
      cr_assert_lt(integer_at(event, "objective"), objective, "%s, event %zu", job->path, e + 1);
      objective = integer_at(event, "objective");
    }
  }
}

static void check_promise(promise *job) {
  if (!job->path)
    post_job(job);
  if (job->kind == ON_DEMAND)
    post_to(job->path, "next", "{\"count\": 1000}");
  test_reply log = client_request(&served, "GET", test_format("%s/events", job->path), NULL, WORDS(NDJSON));
  cr_assert(strncmp(log.body, job->events.at, job->events.length) == 0, "the events of %s have changed", job->path);
  json_t *events = events_of(log, 1);
  json_t *record = get(job->path).json;
  check_order(job, events);
  cr_assert_str_eq(text_at(record, "state"), "done", "%s", text_at(record, "result.error"));
  cr_assert(json_equal(at(record, "result"), at(last_of(events), "result")), "%s", job->path);
  note_result(job, at(record, "result"));
  cr_assert_eq((int64_t)count_solutions(events), job->solution_count, "%s", job->path);
  if (job->kind == SMALL)
    cr_assert(job->objective == SMALL_OPTIMUM && strcmp(text_at(record, "result.status"), "optimal") == 0);
  else if (job->kind != SHOP)
    cr_assert_eq(job->solution_count, job->kind == ON_DEMAND ? QUEENS_8 : QUEENS_9, "%s", job->path);
}

static int count_stored_jobs(void) {
  int count = 0;
  for (const char *cursor = "0"; cursor;) {
    json_t *page = get(test_format("/v1/jobs?limit=1000&cursor=%s", cursor)).json;
    count += (int)json_array_size(at(page, "jobs"));
    cursor = json_string_value(at(page, "next"));
  }
  return count;
}

Test(kills, lose_no_job_change_no_event_and_worsen_no_result) {
  trial.random = (pv_random){(uint64_t)trial_setting("PROVISO_TEST_SEED", 1)};
  trial.problems[SMALL] = small_shop;
  trial.problems[SHOP] = large_shop(1);
  trial.problems[ENUMERATION] = queens(9, "");
  trial.problems[ON_DEMAND] = queens(8, "");
  start(WORDS("--workers", "2"));
  for (int k = 0; k < KINDS * 2; k++)
    add_job(0);
  int kills = trial_setting("PROVISO_TEST_KILLS", 12);
  for (int k = 0; k < kills; k++) {
    int microseconds = pv_random_below(&trial.random, 600000);
    pthread_t killer = 0;
    trial.is_killed = false;
    cr_assert_eq(pthread_create(&killer, NULL, kill_later, &microseconds), 0);
    while (!trial.is_killed)
      make_load();
    pthread_join(killer, NULL);
    cr_assert_eq(daemon_wait(&served), 128 + SIGKILL, "%s", served.log);
    daemon_restart(&served, WORDS("--workers", "2"));
  }
  int64_t delivered = 0;
  for (int j = 0; j < trial.count; j++) {
    check_promise(&trial.jobs[j]);
    delivered += trial.jobs[j].seq;
  }
  cr_assert_gt(delivered, 0);
  cr_assert_eq(count_stored_jobs(), trial.count);
  cr_log_info("%d kills, %d jobs, %d events delivered between them", kills, trial.count, (int)delivered);
  stop();
}

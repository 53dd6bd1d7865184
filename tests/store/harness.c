#include "tests/store/harness.h"

#include "tests/store/postgres/nodes.h"
#include "tests/store/postgres/server.h"

#include <ftw.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

store *kept;
store_settings settings;
sharing_settings sharing;
pv_error refusal;
uv_loop_t loop;
mailbox box;

static char scratch[] = "/tmp/proviso-store-XXXXXX", folder[100];
static store_request latest, *awaited;

void set_up(void) {
  cr_assert(mkdtemp(scratch));
  snprintf(folder, sizeof folder, "%s/state/a b?c%%41#", scratch);
  settings = (store_settings){folder, INT64_MAX, INT64_MAX, INFINITY};
  cr_assert(uv_loop_init(&loop) == 0 && mailbox_open(&box, &loop));
  reopen();
}

void set_up_shared(void) {
  sharing = (sharing_settings){server_make_database(), {"here"}, 1, 60, note_notice, NULL};
  set_up();
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
  (void)status;
  (void)kind;
  (void)place;
  return remove(path);
}

void tear_down(void) {
  store_request_clear(&latest);
  shut();
  nodes_close();
  server_disconnect();
  mailbox_close(&box);
  uv_run(&loop, UV_RUN_DEFAULT);
  uv_loop_close(&loop);
  nftw(scratch, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

store *try_to_open(void) {
  return sharing.url ? store_open_shared(&box, &settings, &sharing, &refusal) : store_open(&box, &settings, &refusal);
}

void shut(void) {
  if (kept)
    kept->close(kept);
  kept = NULL;
}

void reopen(void) {
  shut();
  kept = try_to_open();
  cr_assert(kept, "%s", refusal.detail);
}

blob *text(const char *string) {
  blob *bytes = blob_new(NULL);
  cr_assert(bytes && blob_append(bytes, string, strlen(string)));
  return bytes;
}

blob *filler(size_t length, int seed) {
  blob *bytes = text("");
  while (bytes->text.length < length)
    pv_text_format(&bytes->text, "%d:%997zu", seed, bytes->text.length);
  return bytes;
}

blob *batch(int64_t first, int64_t last, int length) {
  blob *bytes = text("");
  for (long long seq = first; seq <= last; seq++)
    pv_text_format(&bytes->text, "%lld solution [%*lld]\n", seq, length, seq);
  return bytes;
}

const char *string_of(const blob *bytes) {
  return bytes ? bytes->text.at : "none";
}

void expect_bytes(const blob *found, blob *expected) {
  cr_assert(found);
  cr_assert_eq(found->text.length, expected->text.length);
  cr_assert(memcmp(found->text.at, expected->text.at, expected->text.length + 1) == 0);
  blob_drop(expected);
}

store_request about(store_operation operation, int job) {
  store_request request = {
      .operation = operation, .job = {.owner = {"ann"}, .attempt = 1}, .page = {.state = JOB_STATES, .limit = 100}};
  snprintf(request.job.id.text, sizeof request.job.id.text, "%d", job);
  return request;
}

store_request about_plan(store_operation operation, int64_t revision) {
  return (store_request){
      .operation = operation,
      .page.limit = 100,
      .plan.record = {.name = {"shop"}, .number = revision, .solve = {.id = {"p"}, .owner = {"ann"}}}};
}

store_request revision(int64_t number, const char *head, int64_t writes) {
  store_request request = about_plan(STORE_REVISE, number);
  request.plan.record.solve.summary = text("{\"status\":\"unknown\",\"solution\":null}");
  request.plan.content = (revision_content){.head = {head, strlen(head)}, .most_plans = 2, .most_revisions = 3};
  request.plan.record.version = writes;
  return request;
}

store_request ending(int64_t number, int64_t seq, int64_t writes) {
  store_request request = about_plan(STORE_PLAN_APPEND, number);
  request.plan.record.solve.attempt = number;
  request.plan.record.result_revision = number;
  request.plan.record.solve.state = JOB_DONE;
  request.plan.record.solve.last_seq = seq;
  request.plan.record.solve.summary = text("{\"status\":\"optimal\",\"solution\":null}");
  request.plan.record.solve.solution = filler(10, (int)number);
  request.bytes = batch(seq, seq, 1);
  request.plan.record.version = writes;
  return request;
}

store_request creation(int job, blob *problem) {
  store_request request = about(STORE_CREATE, job);
  request.job.created_at = 1700000000000 + job;
  request.job.name = text("\"it's\"");
  request.job.summary = text("{}");
  request.bytes = problem;
  return request;
}

store_request addition(int job, job_state state, blob *events, int64_t last_seq) {
  store_request request = about(STORE_APPEND, job);
  request.job.state = state;
  request.job.last_seq = last_seq;
  request.bytes = events;
  return request;
}

static void on_done(void *context) {
  cr_assert_eq(context, awaited);
  awaited++;
}

void ask_all(store_request *requests, int count) {
  awaited = requests;
  for (int r = 0; r < count; r++) {
    requests[r].done = on_done;
    requests[r].context = &requests[r];
    kept->submit(kept, &requests[r]);
  }
  while (awaited < requests + count)
    uv_run(&loop, UV_RUN_ONCE);
  awaited = NULL;
}

const store_request *ask(store_request request) {
  store_request_clear(&latest);
  latest = request;
  ask_all(&latest, 1);
  return &latest;
}

store_status status_of(store_operation operation, int job) {
  return ask(about(operation, job))->status;
}

void create(int job) {
  cr_assert_eq(ask(creation(job, text("problem")))->status, STORE_OK);
}

void end(int job) {
  cr_assert_eq(ask(addition(job, JOB_DONE, NULL, 0))->status, STORE_OK);
}

#include "tests/store/postgres/nodes.h"

#include "tests/store/postgres/server.h"

#include <stdlib.h>

enum { MOST_NODES = 8, MOST_NOTICES = 4096 };

static store *nodes[MOST_NODES];
static int node_count, notice_count, notices_read;
static notice notices[MOST_NOTICES];
static sharing_request latest;

static void ignore_notice(void *context, const notice *heard) {
  (void)context;
  (void)heard;
}

store *another_node(const char *id, int64_t workers) {
  sharing_settings own = {sharing.url, job_id_from(id), workers, sharing.lease_seconds, ignore_notice, NULL};
  store *node = store_open_shared(&box, &settings, &own, &refusal);
  cr_assert(node && node_count < MOST_NODES, "%s", refusal.detail);
  return nodes[node_count++] = node;
}

void nodes_close(void) {
  sharing_request_clear(&latest);
  for (; node_count > 0; node_count--)
    nodes[node_count - 1]->close(nodes[node_count - 1]);
}

const store_request *ask_on(store *node, store_request request) {
  store *own = kept;
  kept = node;
  const store_request *answer = ask(request);
  kept = own;
  return answer;
}

sharing_request concerning(sharing_operation operation, int job) {
  return (sharing_request){
      .operation = operation, .job = about(STORE_READ, job).job, .plan = about_plan(STORE_PLAN_READ, 0).plan.record};
}

static void on_done(void *is_back) {
  *(bool *)is_back = true;
}

const sharing_request *share(store *node, sharing_request request) {
  static bool is_back;
  is_back = false;
  sharing_request_clear(&latest);
  latest = request;
  latest.done = on_done;
  latest.context = &is_back;
  node->share(node, &latest);
  while (!is_back)
    uv_run(&loop, UV_RUN_ONCE);
  return &latest;
}

const sharing_request *claim_work(store *node, int32_t limit) {
  const sharing_request *answer = share(node, (sharing_request){.operation = SHARE_CLAIM, .limit = limit});
  cr_assert_eq(answer->status, STORE_OK);
  return answer;
}

lease renew(store *node, lease held) {
  sharing_request request = {.operation = SHARE_RENEW, .leases = malloc(2 * sizeof held), .count = 2};
  cr_assert(request.leases);
  request.leases[0] = (lease){.kind = held.kind, .id = {"none"}, .attempt = 1};
  request.leases[1] = held;
  const sharing_request *answer = share(node, request);
  cr_assert(answer->status == STORE_OK && answer->leases[0].is_lost);
  return answer->leases[1];
}

void run_out(const char *table) {
  sql("UPDATE %s SET lease_until = now() - interval '1 second'", table);
}

void note_notice(void *context, const notice *heard) {
  (void)context;
  cr_assert(kept, "a closed store is not heard");
  if (notice_count < MOST_NOTICES)
    notices[notice_count++] = *heard;
}

notice await_notice(notice_kind kind) {
  for (;;) {
    EVENTUALLY((uv_run(&loop, UV_RUN_NOWAIT), notices_read < notice_count));
    if (notices[notices_read++].kind == kind)
      return notices[notices_read - 1];
  }
}

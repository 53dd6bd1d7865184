#include "daemon/jobs/service.h"

#include "daemon/jobs/revival.h"
#include "daemon/jobs/run.h"
#include "daemon/nodes/node.h"
#include "daemon/plans/live.h"
#include "daemon/spaces/errand.h"
#include "daemon/support/log.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SECONDS_A_DAY = 86400 };

static bool open_store(service *self) {
  const flags *given = self->flags;
  store_settings settings = {given->data, given->keep_jobs, (int64_t)megabytes(given->keep_mb),
                             given->keep_days * SECONDS_A_DAY};
  pv_error error;
  if (given->store)
    node_open(self, &settings, &error);
  else
    self->store = store_open(&self->mailbox, &settings, &error);
  if (self->store)
    blame_open(&self->blame, given->data, self->node != NULL);
  else
    log_line("%s", error.detail);
  return self->store != NULL;
}

static bool take_up_work(service *self) {
  if (self->node)
    node_begin(self->node);
  return self->node || (plans_revive(self) && revival_begin(self));
}

bool service_open(service *self, const flags *settings, uv_loop_t *loop) {
  *self = (service){.flags = settings, .loop = loop, .budget.limit = megabytes(settings->total_memory_mb)};
  if (!mailbox_open(&self->mailbox, loop))
    return false;
  STAILQ_INIT(&self->revivals.ready);
  STAILQ_INIT(&self->revivals.deferred);
  TAILQ_INIT(&self->plans.idle);
  uv_timer_init(loop, &self->revivals.retry);
  uv_timer_init(loop, &self->retry);
  self->retry.data = self->revivals.retry.data = self;
  bool has_workers = pool_open(&self->workers, (int)settings->workers, "worker") && pool_add_relief(&self->workers);
  bool has_spaces = registry_open(&self->spaces, settings, &self->mailbox, &self->budget);
  if (!pool_open(&self->reader, 1, "reader") || !has_workers || !has_spaces) {
    log_line("cannot start %lld workers", (long long)settings->workers);
  } else if (open_store(self) && take_up_work(self)) {
    plans_wake(self);
    return true;
  }
  service_close(self);
  return false;
}

void service_stop(service *self) {
  self->stopping = true;
  run_stop_all(self);
  plans_wake(self);
  errand_cancel_all(&self->spaces);
  if (self->node)
    node_stop(self->node);
}

bool service_is_idle(const service *self) {
  return self->queue.length == 0 && self->errands == 0;
}

void service_close(service *self) {
  if (!self->stopping)
    service_stop(self);
  while (!service_is_idle(self))
    uv_run(self->loop, UV_RUN_ONCE);
  pool_close(&self->workers);
  pool_close(&self->reader);
  plans_close(self);
  registry_close(&self->spaces);
  if (self->store)
    self->store->close(self->store);
  node_close(self->node);
  blame_close(&self->blame);
  uv_close((uv_handle_t *)&self->retry, NULL);
  uv_close((uv_handle_t *)&self->revivals.retry, NULL);
  mailbox_close(&self->mailbox);
  for (account *each = SLIST_FIRST(&self->owners), *next = NULL; each; each = next) {
    next = SLIST_NEXT(each, link);
    free(each);
  }
}

account *service_owner(service *self, const char *name) {
  account *found = SLIST_FIRST(&self->owners);
  while (found && strcmp(found->name.text, name) != 0)
    found = SLIST_NEXT(found, link);
  if (found || !(found = calloc(1, sizeof *found)))
    return found;
  snprintf(found->name.text, sizeof found->name.text, "%s", name);
  found->budget.parent = &self->budget;
  found->budget.limit = (size_t)service_allowance(self, (int64_t)self->budget.limit);
  SLIST_INSERT_HEAD(&self->owners, found, link);
  return found;
}

int64_t service_allowance(const service *self, int64_t limit) {
  int64_t share = limit * self->flags->owner_share / 100;
  if (!self->is_shared)
    return limit;
  return share > 0 ? share : 1;
}

static void add_count(queue_count *count, queue_count change) {
  count->length += change.length;
  count->steered += change.steered;
  count->waiting += change.waiting;
}

void service_count(service *self, account *whose, queue_count change) {
  add_count(&self->queue, change);
  add_count(&whose->queue, change);
}

bool service_has_most_steered(const service *self, const account *whose) {
  return self->queue.steered >= self->flags->max_waiting ||
         whose->queue.steered >= service_allowance(self, self->flags->max_waiting);
}

bool service_is_full(const service *self, const account *whose) {
  return self->queue.length - self->queue.waiting >= self->flags->max_queue ||
         whose->queue.length - whose->queue.waiting >= service_allowance(self, self->flags->max_queue);
}

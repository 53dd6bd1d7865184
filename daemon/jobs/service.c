#include "daemon/jobs/service.h"

#include "daemon/jobs/run.h"

bool service_open(service *self, const flags *settings, uv_loop_t *loop) {
  *self = (service){.flags = settings, .budget.limit = megabytes(settings->total_memory_mb)};
  if (!mailbox_open(&self->mailbox, loop))
    return false;
  self->store = store_open_in_memory(&self->mailbox, settings->keep_jobs, megabytes(settings->keep_mb));
  bool has_workers = pool_open(&self->workers, (int)settings->workers, "worker");
  if (pool_open(&self->reader, 1, "reader") && has_workers && self->store)
    return true;
  service_close(self);
  return false;
}

void service_stop(service *self) {
  self->stopping = true;
  run_cancel_all(self);
}

void service_close(service *self) {
  pool_close(&self->workers);
  pool_close(&self->reader);
  if (self->store)
    self->store->close(self->store);
  mailbox_close(&self->mailbox);
}

#include "daemon/jobs/service.h"

#include "daemon/jobs/run.h"
#include "daemon/spaces/errand.h"

bool service_open(service *self, const flags *settings, uv_loop_t *loop) {
  *self = (service){.flags = settings, .budget.limit = megabytes(settings->total_memory_mb)};
  if (!mailbox_open(&self->mailbox, loop))
    return false;
  self->store = store_open_in_memory(&self->mailbox, settings->keep_jobs, megabytes(settings->keep_mb));
  bool has_workers = pool_open(&self->workers, (int)settings->workers, "worker");
  bool has_spaces = registry_open(&self->spaces, settings, &self->mailbox, &self->budget);
  if (pool_open(&self->reader, 1, "reader") && has_workers && has_spaces && self->store)
    return true;
  service_close(self);
  return false;
}

void service_stop(service *self) {
  self->stopping = true;
  run_cancel_all(self);
  errand_cancel_all(&self->spaces);
}

void service_close(service *self) {
  pool_close(&self->workers);
  pool_close(&self->reader);
  registry_close(&self->spaces);
  if (self->store)
    self->store->close(self->store);
  mailbox_close(&self->mailbox);
}

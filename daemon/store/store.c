#include "daemon/store/store.h"

#include <stdlib.h>

const char *const job_state_names[JOB_STATES] = {
    [JOB_QUEUED] = "queued", [JOB_RUNNING] = "running",     [JOB_WAITING] = "waiting",
    [JOB_DONE] = "done",     [JOB_CANCELLED] = "cancelled", [JOB_FAILED] = "failed",
};

job_record job_record_copy(const job_record *job) {
  blob_hold(job->name);
  blob_hold(job->result);
  blob_hold(job->summary);
  return *job;
}

void job_record_clear(job_record *job) {
  blob_drop(job->name);
  blob_drop(job->result);
  blob_drop(job->summary);
  *job = (job_record){0};
}

void store_request_clear(store_request *request) {
  job_record_clear(&request->job);
  blob_drop(request->bytes);
  for (int32_t j = 0; j < request->page.count; j++)
    job_record_clear(&request->page.jobs[j]);
  free(request->page.jobs);
  *request = (store_request){0};
}

#include "daemon/store/store.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>

const char *const job_state_names[JOB_STATES] = {
    [JOB_QUEUED] = "queued", [JOB_RUNNING] = "running",     [JOB_WAITING] = "waiting",
    [JOB_DONE] = "done",     [JOB_CANCELLED] = "cancelled", [JOB_FAILED] = "failed",
};

bool job_id_choose(job_id *id) {
  unsigned char bytes[sizeof id->text / 2];
  if (getrandom(bytes, sizeof bytes, 0) != (ssize_t)sizeof bytes)
    return false;
  for (size_t b = 0; b < sizeof bytes; b++)
    snprintf(id->text + 2 * b, 3, "%02x", bytes[b]);
  return true;
}

job_id job_id_from(const char *text) {
  job_id id = {""};
  if (strlen(text) < sizeof id.text)
    memcpy(id.text, text, strlen(text));
  return id;
}

job_record job_record_copy(const job_record *job) {
  blob_hold(job->name);
  blob_hold(job->summary);
  blob_hold(job->solution);
  blob_hold(job->checkpoint);
  return *job;
}

void job_record_clear(job_record *job) {
  blob_drop(job->name);
  blob_drop(job->summary);
  blob_drop(job->solution);
  blob_drop(job->checkpoint);
  *job = (job_record){0};
}

revision_record revision_record_copy(const revision_record *revision) {
  job_record_copy(&revision->solve);
  return *revision;
}

void stored_revisions_free(stored_revision *revisions, int32_t count) {
  for (int32_t r = 0; r < count; r++) {
    job_record_clear(&revisions[r].record.solve);
    blob_drop(revisions[r].head);
    blob_drop(revisions[r].past);
    free(revisions[r].chapters);
  }
  free(revisions);
}

void store_request_clear(store_request *request) {
  job_record_clear(&request->plan.record.solve);
  stored_revisions_free(request->plan.found, request->plan.count);
  job_record_clear(&request->job);
  blob_drop(request->bytes);
  for (int32_t j = 0; j < request->page.count; j++)
    job_record_clear(&request->page.jobs[j]);
  free(request->page.jobs);
  *request = (store_request){0};
}

/* The store that keeps jobs in memory. It only shares blobs, so it works on the loop's thread. */
#include "daemon/store/store.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

typedef struct batch {
  int64_t last_seq;
  blob *events;
} batch;

typedef struct kept_job {
  job_record job;
  int64_t ordinal; /* of its creation, from 1: the cursor of a list */
  blob *problem;
  char *key;
  uint64_t fingerprint;
  batch *log;
  size_t batch_count, batch_capacity;
  size_t bytes; /* once it has ended */
  TAILQ_ENTRY(kept_job) by_age, by_end;
} kept_job;

typedef struct memory_store {
  store interface;
  mailbox *box;
  void *by_id, *by_key;
  TAILQ_HEAD(kept_list, kept_job) newest_first, ended;
  int64_t created, ended_count, most_ended;
  size_t ended_bytes, most_ended_bytes;
} memory_store;

static int compare_ids(const void *a, const void *b) {
  return strcmp(((const kept_job *)a)->job.id.text, ((const kept_job *)b)->job.id.text);
}

static int compare_keys(const void *a, const void *b) {
  return strcmp(((const kept_job *)a)->key, ((const kept_job *)b)->key);
}

static kept_job *found(void *node) {
  return node ? *(kept_job **)node : NULL;
}

static void forget(memory_store *self, kept_job *kept) {
  tdelete(kept, &self->by_id, compare_ids);
  if (kept->key)
    tdelete(kept, &self->by_key, compare_keys);
  TAILQ_REMOVE(&self->newest_first, kept, by_age);
  if (job_has_ended(kept->job.state)) {
    TAILQ_REMOVE(&self->ended, kept, by_end);
    self->ended_count--;
    self->ended_bytes -= kept->bytes;
  }
  for (size_t b = 0; b < kept->batch_count; b++)
    blob_drop(kept->log[b].events);
  job_record_clear(&kept->job);
  blob_drop(kept->problem);
  free(kept->log);
  free(kept->key);
  free(kept);
}

static void give_record(const kept_job *kept, store_request *request) {
  job_record_clear(&request->job);
  request->job = job_record_copy(&kept->job);
}

static store_status create(memory_store *self, store_request *request) {
  const char *key = request->key.text;
  const kept_job *earlier = key ? found(tfind(&(kept_job){.key = (char *)key}, &self->by_key, compare_keys)) : NULL;
  if (earlier) {
    give_record(earlier, request);
    return earlier->fingerprint == request->key.fingerprint ? STORE_REPEATED : STORE_KEY_TAKEN;
  }
  if (request->key.must_be_known)
    return STORE_NOT_FOUND;
  kept_job *kept = malloc(sizeof *kept);
  if (!kept)
    return STORE_FULL;
  *kept = (kept_job){.job = job_record_copy(&request->job),
                     .ordinal = ++self->created,
                     .problem = blob_hold(request->bytes),
                     .key = key ? strdup(key) : NULL,
                     .fingerprint = request->key.fingerprint};
  TAILQ_INSERT_HEAD(&self->newest_first, kept, by_age);
  if (tsearch(kept, &self->by_id, compare_ids) && (!key || (kept->key && tsearch(kept, &self->by_key, compare_keys))))
    return STORE_OK;
  forget(self, kept);
  return STORE_FULL;
}

static void retire(memory_store *self, kept_job *kept) {
  kept->bytes = sizeof *kept + kept->batch_capacity * sizeof(batch) + blob_footprint(kept->problem) +
                blob_footprint(kept->job.name) + blob_footprint(kept->job.solution) + blob_footprint(kept->job.summary);
  for (size_t b = 0; b < kept->batch_count; b++)
    kept->bytes += blob_footprint(kept->log[b].events);
  TAILQ_INSERT_TAIL(&self->ended, kept, by_end);
  self->ended_count++;
  self->ended_bytes += kept->bytes;
  for (kept_job *oldest = TAILQ_FIRST(&self->ended), *next = NULL;
       oldest != kept && (self->ended_count > self->most_ended || self->ended_bytes > self->most_ended_bytes);
       oldest = next) {
    next = TAILQ_NEXT(oldest, by_end);
    forget(self, oldest);
  }
}

static bool extend_log(kept_job *kept, blob *events, int64_t last_seq) {
  if (kept->batch_count == kept->batch_capacity) {
    size_t capacity = 2 * kept->batch_capacity + 4;
    batch *log = realloc(kept->log, capacity * sizeof *log);
    if (!log)
      return false;
    kept->log = log;
    kept->batch_capacity = capacity;
  }
  kept->log[kept->batch_count++] = (batch){last_seq, blob_hold(events)};
  kept->job.last_seq = last_seq;
  return true;
}

static void replace(blob **held, blob *newer) {
  if (!newer)
    return;
  blob_drop(*held);
  *held = blob_hold(newer);
}

static store_status append(memory_store *self, kept_job *kept, const store_request *request) {
  if (request->bytes && !extend_log(kept, request->bytes, request->job.last_seq))
    return STORE_FULL;
  replace(&kept->job.solution, request->job.solution);
  replace(&kept->job.summary, request->job.summary);
  kept->job.state = request->job.state;
  if (job_has_ended(kept->job.state))
    retire(self, kept);
  return STORE_OK;
}

static void give_events(const kept_job *kept, store_request *request) {
  size_t low = 0;
  for (size_t high = kept->batch_count; low < high;) {
    size_t middle = (low + high) / 2;
    if (kept->log[middle].last_seq > request->after)
      high = middle;
    else
      low = middle + 1;
  }
  if (low == kept->batch_count)
    return;
  request->bytes = blob_hold(kept->log[low].events);
  request->after = kept->log[low].last_seq;
}

static store_status list(const memory_store *self, store_request *request) {
  int64_t before = request->page.cursor ? request->page.cursor : INT64_MAX;
  request->page.cursor = 0;
  request->page.jobs = calloc((size_t)request->page.limit, sizeof(job_record));
  if (!request->page.jobs)
    return STORE_FULL;
  for (const kept_job *kept = TAILQ_FIRST(&self->newest_first); kept; kept = TAILQ_NEXT(kept, by_age)) {
    if (kept->ordinal >= before || (request->page.state != JOB_STATES && request->page.state != kept->job.state))
      continue;
    if (request->page.count == request->page.limit) {
      request->page.cursor = before;
      break;
    }
    request->page.jobs[request->page.count++] = job_record_copy(&kept->job);
    before = kept->ordinal;
  }
  return STORE_OK;
}

static store_status serve(memory_store *self, store_request *request) {
  if (request->operation == STORE_CREATE)
    return create(self, request);
  if (request->operation == STORE_LIST)
    return list(self, request);
  if (request->operation == STORE_UNFINISHED)
    return STORE_OK;
  kept_job *kept = found(tfind(&(kept_job){.job.id = request->job.id}, &self->by_id, compare_ids));
  if (!kept)
    return STORE_NOT_FOUND;
  if (request->operation == STORE_APPEND)
    return append(self, kept, request);
  give_record(kept, request);
  if (request->operation == STORE_PROBLEM)
    request->bytes = blob_hold(kept->problem);
  else if (request->operation == STORE_EVENTS)
    give_events(kept, request);
  else if (request->operation == STORE_REMOVE)
    forget(self, kept);
  return STORE_OK;
}

static void submit(store *interface, store_request *request) {
  memory_store *self = (memory_store *)interface;
  request->status = serve(self, request);
  mailbox_post(self->box, &request->message, request->done, request->context);
}

static void close_store(store *interface) {
  memory_store *self = (memory_store *)interface;
  for (kept_job *kept = TAILQ_FIRST(&self->newest_first), *next = NULL; kept; kept = next) {
    next = TAILQ_NEXT(kept, by_age);
    forget(self, kept);
  }
  free(self);
}

store *store_open(mailbox *box, const store_settings *settings, pv_error *error) {
  int64_t most_ended = settings->most_ended;
  size_t most_ended_bytes = (size_t)settings->most_ended_bytes;
  pv_refuse(error, 503, "no memory");
  memory_store *self = malloc(sizeof *self);
  if (!self)
    return NULL;
  *self = (memory_store){
      .interface = {submit, close_store}, .box = box, .most_ended = most_ended, .most_ended_bytes = most_ended_bytes};
  TAILQ_INIT(&self->newest_first);
  TAILQ_INIT(&self->ended);
  return &self->interface;
}

#include "daemon/http/job_json.h"

#include "daemon/http/reply.h"
#include "daemon/store/results.h"
#include "daemon/support/number.h"
#include "daemon/support/wall_clock.h"

/* Smaller ones are bounded by --max-connections, and go out even when the memory is full. */
enum { LARGEST_FREE_REPLY = 512 << 10 };
enum { USUAL_PAGE = 100, LARGEST_PAGE = 1000 };

job_record job_named_by(const exchange *request) {
  return (job_record){.id = job_id_from(request->id), .owner = request->owner->name};
}

bool job_watch_named(exchange *request, job_watcher *watcher, void (*notify)(void *context), void *context) {
  return job_watch(watcher, request->service, request->owner, job_id_from(request->id), notify, context);
}

live_job *job_of(const exchange *request) {
  return job_find(request->service, request->owner, job_id_from(request->id));
}

static void write_job(pv_text *out, const void *subject) {
  const job_record *job = subject;
  pv_text_format(out, "{\"id\":\"%s\",\"name\":", job->id.text);
  pv_text_append(out, job->name->text.at, job->name->text.length);
  pv_text_format(out, ",\"state\":\"%s\",\"created_at\":", job_state_names[job->state]);
  timestamp created = timestamp_of(job->created_at);
  pv_text_quoted(out, created.text);
  pv_text_add(out, ",\"result\":");
  results_write(out, job);
  pv_text_add(out, "}");
}

static void write_page(pv_text *out, const void *subject) {
  const store_request *listing = subject;
  pv_text_add(out, "{\"jobs\":[");
  for (int32_t j = 0; j < listing->page.count; j++) {
    pv_text_add(out, j ? "," : "");
    write_job(out, &listing->page.jobs[j]);
  }
  if (listing->page.cursor)
    pv_text_format(out, "],\"next\":\"%lld\"}", (long long)listing->page.cursor);
  else
    pv_text_add(out, "],\"next\":null}");
}

bool job_may_send(exchange *request, blob *bytes) {
  if (bytes->text.length <= LARGEST_FREE_REPLY || blob_charge(bytes, &request->owner->budget))
    return true;
  reply_refusal(request, MHD_HTTP_SERVICE_UNAVAILABLE,
                "the daemon has no memory for a reply of %zu bytes now (--total-memory-mb%s)", bytes->text.length,
                request->service->is_shared ? ", --owner-share" : "");
  return false;
}

bool job_send(exchange *request, unsigned status, blob *bytes) {
  bool may_send = bytes && job_may_send(request, bytes);
  if (!bytes)
    reply_out_of_memory(request);
  else if (may_send)
    reply_blob(request, status, bytes);
  blob_drop(bytes);
  return may_send;
}

bool job_read_wait(exchange *request, double *seconds) {
  const char *text = exchange_take_parameter(request, "wait");
  *seconds = 0;
  if (!text || number_read_real(text, seconds))
    return true;
  reply_refusal(request, MHD_HTTP_BAD_REQUEST, "wait takes a number of seconds, not \"%s\"", text);
  return false;
}

bool job_read_limit(exchange *request, int32_t *limit) {
  const char *text = exchange_parameter(request, "limit");
  int64_t count = USUAL_PAGE;
  if (!text || (number_read_whole(text, &count) && count >= 1 && count <= LARGEST_PAGE)) {
    *limit = (int32_t)count;
    return true;
  }
  reply_refusal(request, MHD_HTTP_BAD_REQUEST, "limit takes a whole number from 1 to %d, not \"%s\"", LARGEST_PAGE,
                text);
  return false;
}

void job_reply(exchange *request, unsigned status, const job_record *job) {
  job_send(request, status, blob_write(write_job, job));
}

void job_reply_page(exchange *request, const store_request *listing) {
  job_send(request, MHD_HTTP_OK, blob_write(write_page, listing));
}

void job_reply_failure(exchange *request, store_status status) {
  if (status == STORE_NOT_FOUND)
    reply_refusal(request, MHD_HTTP_NOT_FOUND, "there is no job \"%s\"", request->id);
  else if (status == STORE_FULL)
    reply_refusal(
        request, MHD_HTTP_INSUFFICIENT_STORAGE,
        "the store has no room: its disk is full (--data). Accepted jobs are safe; deleting old ones makes room");
  else
    reply_refusal(request, MHD_HTTP_SERVICE_UNAVAILABLE, "the store cannot be used now; the daemon's log says why");
}

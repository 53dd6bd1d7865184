/* GET /metrics, in Prometheus's text format. No label comes from a request, so their number is bounded and they tell
 * nothing of an owner. */
#include "daemon/http/reply.h"
#include "daemon/http/routes.h"
#include "daemon/support/process.h"

#include <math.h>

typedef struct metric {
  const char *name, *type, *help;
  double value;                                                             /* NAN if it is not known */
  void (*write_samples)(pv_text *out, const char *name, const metrics *of); /* instead, for one with labels */
} metric;

static void write_build(pv_text *out, const char *name, const metrics *of) {
  (void)of;
  pv_text_format(out, "%s{version=\"" PV_VERSION "\"} 1\n", name);
}

/* Leaves the labels open. */
static void begin_sample(pv_text *out, const char *name, const char *suffix, const route_tally *tally) {
  pv_text_format(out, "%s%s{method=\"%s\",route=\"%s\"", name, suffix, tally->method, tally->pattern);
}

static void write_requests(pv_text *out, const char *name, const metrics *of) {
  for (const route_tally *tally = of->routes; tally < of->routes + MOST_ROUTES; tally++)
    for (int r = 0; r < MOST_STATUSES && tally->replies[r].status; r++) {
      begin_sample(out, name, "", tally);
      pv_text_format(out, ",status=\"%u\"} %lld\n", tally->replies[r].status, (long long)tally->replies[r].count);
    }
}

static void write_durations(pv_text *out, const char *name, const metrics *of) {
  for (const route_tally *tally = of->routes; tally < of->routes + MOST_ROUTES && tally->pattern; tally++) {
    for (int b = 0; b < DURATION_BOUNDS; b++) {
      begin_sample(out, name, "_bucket", tally);
      pv_text_format(out, ",le=\"%g\"} %lld\n", duration_bounds[b], (long long)tally->within[b]);
    }
    begin_sample(out, name, "_bucket", tally);
    pv_text_format(out, ",le=\"+Inf\"} %lld\n", (long long)tally->count);
    begin_sample(out, name, "_sum", tally);
    pv_text_format(out, "} %.6f\n", tally->seconds);
    begin_sample(out, name, "_count", tally);
    pv_text_format(out, "} %lld\n", (long long)tally->count);
  }
}

static void write_endings(pv_text *out, const char *name, const metrics *of) {
  for (job_state state = 0; state < JOB_STATES; state++)
    if (job_has_ended(state))
      pv_text_format(out, "%s{state=\"%s\"} %lld\n", name, job_state_names[state], (long long)of->jobs_ended[state]);
}

#define GAUGE(name, value, help)                                                                                       \
  { name, "gauge", help, (double)(value), NULL }
#define COUNTER(name, value, help)                                                                                     \
  { name, "counter", help, (double)(value), NULL }
#define LABELLED(name, type, write_samples, help)                                                                      \
  { name, type, help, NAN, write_samples }

static void write_metrics(pv_text *out, const void *subject) {
  const service *daemon = subject;
  const metrics *counts = &daemon->metrics;
  const store *kept = daemon->store;
  process_usage process = process_measure();
  const metric table[] = {
      LABELLED("proviso_build_info", "gauge", write_build, "Always 1"),
      GAUGE("process_start_time_seconds", process.started_at, "When the daemon started, since 1970"),
      COUNTER("process_cpu_seconds_total", process.processor_seconds, "Processor time, user and system"),
      GAUGE("process_resident_memory_bytes", process.resident_bytes, "Resident memory"),
      GAUGE("process_open_fds", process.descriptors, "Open descriptors"),
      GAUGE("process_max_fds", process.most_descriptors, "The limit on descriptors"),
      LABELLED("proviso_http_requests_total", "counter", write_requests, "Requests that have ended"),
      LABELLED("proviso_http_request_duration_seconds", "histogram", write_durations,
               "From a request's head to the end of its reply"),
      GAUGE("proviso_http_open_requests", counts->open_requests, "Requests under way, with streams and this one"),
      GAUGE("proviso_queue_length", daemon->queue.length - daemon->queue.waiting, "Queued and running jobs and solves"),
      GAUGE("proviso_queue_limit", daemon->flags->max_queue, "The limit on those"),
      GAUGE("proviso_jobs_waiting", daemon->queue.waiting, "Jobs that wait for their client"),
      GAUGE("proviso_jobs_stalled", counts->stalled_jobs, "Jobs that wait for the store to take their events"),
      COUNTER("proviso_jobs_accepted_total", counts->jobs_accepted, "New jobs"),
      COUNTER("proviso_jobs_resumed_total", counts->jobs_resumed, "Unfinished jobs taken up from the store"),
      LABELLED("proviso_jobs_ended_total", "counter", write_endings, "Jobs that have ended"),
      COUNTER("proviso_solves_total", counts->solves, "Problems solved without a job"),
      COUNTER("proviso_plan_revisions_total", counts->revisions, "New revisions of plans"),
      COUNTER("proviso_plan_solves_total", counts->plan_solves, "Solves of revisions that have been started"),
      COUNTER("proviso_plan_dry_runs_total", counts->dry_runs, "Changes that have been tried"),
      COUNTER("proviso_plan_loads_total", counts->plan_loads, "Times that a plan was read from the store into memory"),
      GAUGE("proviso_plans_stalled", counts->stalled_plans, "Plans that wait for the store to take their events"),
      GAUGE("proviso_plans_idle_bytes", daemon->plans.idle_bytes,
            "Memory of plans that are neither changed nor solved"),
      COUNTER("proviso_parts_total", counts->parts, "Subproblems of shared searches that this node has taken up"),
      COUNTER("proviso_splits_total", counts->splits, "Times that it has divided one"),
      GAUGE("proviso_spaces", daemon->spaces.count, "Spaces that clients hold"),
      GAUGE("proviso_memory_used_bytes", daemon->budget.used,
            "Memory of unfinished jobs, solves, plans, spaces and uploads"),
      GAUGE("proviso_memory_limit_bytes", daemon->budget.limit, "The limit on that"),
      GAUGE("proviso_workers", daemon->workers.thread_count, "Solving threads"),
      COUNTER("proviso_worker_busy_seconds_total", daemon->workers.busy_seconds, "Time that they have spent at work"),
      GAUGE("proviso_store_bytes", kept->bytes, "The size of the store"),
      GAUGE("proviso_store_ended_jobs", kept->ended_jobs, "Ended jobs that it keeps"),
      COUNTER("proviso_store_commits_total", kept->commits, "Its commits, each of one or more writes"),
      COUNTER("proviso_store_failures_total", kept->failures, "Its failures, as on a full disk"),
      COUNTER("proviso_store_expired_jobs_total", kept->expired, "Ended jobs that it has let go"),
      COUNTER("proviso_log_dropped_lines_total", log_dropped_lines(), "Lines that the log has lost"),
  };
  for (const metric *entry = table; entry < table + sizeof table / sizeof *table; entry++) {
    pv_text_format(out, "# HELP %s %s\n# TYPE %s %s\n", entry->name, entry->help, entry->name, entry->type);
    if (entry->write_samples)
      entry->write_samples(out, entry->name, counts);
    else if (!isnan(entry->value))
      pv_text_format(out, "%s %.15g\n", entry->name, entry->value);
  }
}

void route_metrics(exchange *request) {
  blob *text = blob_write(write_metrics, request->service);
  if (!text) {
    reply_out_of_memory(request);
    return;
  }
  reply_with(request, MHD_HTTP_OK, "text/plain; version=0.0.4; charset=utf-8",
             MHD_create_response_from_buffer(text->text.length, text->text.at, MHD_RESPMEM_MUST_COPY));
  blob_drop(text);
}

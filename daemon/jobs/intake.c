#include "daemon/jobs/intake.h"

#include "daemon/support/fields.h"
#include "protocol/report.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A body up to this size is parsed in about one time slice, so a worker does it, and it waits for no large one. */
enum { SMALL_BODY = 64 << 10 };
/* With more tasks, variables and terms, setting a model up takes several slices' time in one step. */
enum { HEAVY_MODEL = 10000 };
/* A list holds up to a thousand names. */
enum { LONGEST_NAME = 4096 };

void problem_forget_document(problem *subject) {
  pv_budget_refund(&subject->budget, subject->document_bytes);
  subject->document_bytes = 0;
}

void problem_free(problem *subject) {
  if (!subject)
    return;
  pv_model_free(subject->model);
  problem_forget_document(subject);
  free(subject);
}

static bool refuse_for_memory(pv_error *error) {
  return pv_refuse(error, 503, "the daemon is out of memory");
}

static bool is_new(const intake *self) {
  return !self->accepted_as.text[0];
}

static bool limit_options(intake *self, pv_options *options) {
  const flags *limits = self->service->flags;
  options->vector_path = limits->vector_path;
  if (isinf(options->time_limit))
    options->time_limit = fmin(limits->default_time_limit, limits->max_time_limit);
  if (is_new(self) && options->time_limit > limits->max_time_limit) {
    pv_refuse(&self->error, 422, "time_limit is %g seconds, but this daemon allows at most %g (--max-time-limit)",
              options->time_limit, limits->max_time_limit);
    return fields_blame(&self->error, "/options/time_limit");
  }
  if (is_new(self) && options->threads > limits->max_threads) {
    pv_refuse(&self->error, 422, "threads is %lld, but this daemon allows at most %lld (--max-threads)",
              (long long)options->threads, (long long)limits->max_threads);
    return fields_blame(&self->error, "/options/threads");
  }
  return true;
}

static void write_name(pv_text *out, const void *subject) {
  const pv_model *model = subject;
  if (model->name)
    pv_text_quoted(out, model->name);
  else
    pv_text_add(out, "null");
}

static void write_empty_result(pv_text *out, const void *model) {
  pv_write_result(out, model, &(pv_result){.status = PV_STATUS_UNKNOWN});
}

/* FNV-1a. It only has to notice a key that was used again by mistake. */
static uint64_t fingerprint_of(const pv_text *text) {
  uint64_t hash = UINT64_C(0xcbf29ce484222325);
  for (size_t at = 0; at < text->length; at++)
    hash = (hash ^ (unsigned char)text->at[at]) * UINT64_C(0x100000001b3);
  return hash;
}

static bool prepare_job(intake *self) {
  const char *name = self->problem->model->name;
  if (name && strlen(name) > LONGEST_NAME) {
    pv_refuse(&self->error, 422, "a job's name has at most %d bytes; longer text can go in \"description\"",
              LONGEST_NAME);
    return fields_blame(&self->error, "/name");
  }
  self->fingerprint = fingerprint_of(&self->document->text);
  self->job.name = blob_write(write_name, self->problem->model);
  self->job.summary = blob_write(write_empty_result, self->problem->model);
  return (self->job.name && self->job.summary) || refuse_for_memory(&self->error);
}

static lane_rank rank_of(account *owner, const pv_model *model) {
  return (lane_rank){&owner->solving, model->options.priority,
                     model->tasks.count + model->value_count + model->term_count > HEAVY_MODEL};
}

static bool read_problem(intake *self) {
  const flags *limits = self->service->flags;
  problem *subject = self->problem = calloc(1, sizeof *subject);
  if (!subject || (self->to_store && !(self->document = blob_new(&subject->budget))))
    return refuse_for_memory(&self->error);
  subject->budget.parent = &self->owner->budget;
  subject->job = self->accepted_as;
  subject->budget.limit = megabytes(limits->job_memory_mb);
  self->source.bytes = self->body ? self->body->text.at : "";
  self->source.length = self->body ? self->body->text.length : 0;
  self->source.catalogue = &limits->catalogue;
  self->source.budget = &subject->budget;
  self->source.max_nesting = is_new(self) ? limits->max_nesting : 0;
  self->source.max_model_size = is_new(self) ? limits->max_model_size : 0;
  if (self->make_model)
    subject->model = self->make_model(self->context, &self->source, &self->error);
  else
    subject->model = pv_read_problem(&self->source, self->to_store ? &self->document->text : NULL, &self->error);
  if (self->to_store) { /* the document outlives the budget, so the problem answers for its bytes */
    subject->document_bytes = self->document->memory.used;
    self->document->memory.budget = NULL;
  }
  if (subject->model)
    subject->rank = rank_of(self->owner, subject->model);
  return subject->model && limit_options(self, &subject->model->options) && (!self->to_store || prepare_job(self));
}

static bool is_crowded(const pv_budget *shared, size_t reached, size_t allowance) {
  size_t others = atomic_load(&shared->used);
  return others > reached && others + allowance > shared->limit;
}

/* A problem that did not fit is too large, unless it was mostly others that had taken the memory.
 * A stored job has fitted before, so any others are the cause. */
static void give_up(intake *self) {
  size_t reached = is_new(self) ? atomic_load(&self->problem->budget.peak) : 0;
  size_t allowance = self->problem->budget.limit;
  problem_free(self->problem);
  self->problem = NULL;
  if (self->error.status != 413)
    return;
  if (is_crowded(&self->service->budget, reached, allowance))
    pv_refuse(&self->error, 503, "the daemon has no memory for this problem now (--total-memory-mb)");
  else if (is_crowded(&self->owner->budget, reached, allowance))
    pv_refuse(&self->error, 503,
              "your other work has taken your share of the memory (--total-memory-mb, --owner-share)");
  else
    pv_refuse(&self->error, 413, "%s (--job-memory-mb, --total-memory-mb)", self->error.detail);
}

static void hand_back(void *context) {
  intake *self = context;
  if (!self->problem)
    service_count(self->service, self->owner, (queue_count){.length = -1});
  self->done(self->context);
}

static lane_outcome work(void *context, double until) {
  (void)until;
  intake *self = context;
  blame_enter(&self->service->blame, &self->accepted_as);
  bool was_read = read_problem(self);
  blame_leave();
  blob_drop(self->body);
  self->body = NULL;
  if (!was_read && self->problem)
    give_up(self);
  mailbox_post(&self->service->mailbox, &self->message, hand_back, self);
  return LANE_END;
}

void intake_start(intake *self) {
  service *backend = self->service;
  bool is_small = !self->is_large && (!self->body || self->body->text.length <= SMALL_BODY);
  service_count(backend, self->owner, (queue_count){.length = 1});
  pool_add(is_small ? &backend->workers : &backend->reader, &self->lane,
           (lane_rank){.share = is_small ? &self->owner->solving : &self->owner->reading}, work, self);
}

void intake_clear(intake *self) {
  if (self->problem)
    service_count(self->service, self->owner, (queue_count){.length = -1});
  problem_free(self->problem);
  blob_drop(self->document);
  job_record_clear(&self->job);
  self->problem = NULL;
  self->document = NULL;
}

#include "daemon/plans/draft.h"

#include "daemon/store/results.h"
#include "engine/support/integers.h"
#include "protocol/report.h"
#include "protocol/solution.h"

#include <math.h>

static void write_empty_result(pv_text *out, const void *model) {
  pv_write_result(out, model, &(pv_result){.status = PV_STATUS_UNKNOWN});
}

static void write_result(pv_text *out, const void *solve) {
  results_write(out, solve);
}

static bool refuse_for_memory(pv_error *error) {
  return pv_refuse(error, 503, "the daemon is out of memory");
}

static bool recall_solution(draft *self, pv_model *model, pv_error *error) {
  const job_record *solve = &self->basis->shown.record.solve;
  pv_checkpoint *earlier = &self->intake.problem->earlier;
  self->intake.problem->is_repeated = true;
  if (!solve->solution)
    return true;
  blob *result = blob_write(write_result, solve);
  bool is_read = result ? pv_read_scored_solution(model, result->text.at, result->text.length, &model->memory,
                                                  &self->intake.problem->earlier_solution, &earlier->objective, error)
                        : refuse_for_memory(error);
  earlier->solution_count = 1;
  blob_drop(result);
  return is_read;
}

static bool revise(draft *self, pv_problem_source source, pv_error *error) {
  source.budget = self->budget;
  if (self->kind == DRAFT_PUT) {
    self->content = pv_plan_put(view_basis(self->basis), &source, error);
  } else {
    source.setting_count = 0;
    self->content = pv_plan_change(view_basis(self->basis), &source, error);
  }
  return self->content != NULL;
}

/* A plan that was put under looser limits than today's can still be changed. */
static void fit_options(pv_options *options, const flags *limits) {
  if (!isinf(options->time_limit))
    options->time_limit = fmin(options->time_limit, limits->max_time_limit);
  options->threads = pv_least(options->threads, limits->max_threads);
}

static pv_model *make_model(void *context, const pv_problem_source *given, pv_error *error) {
  draft *self = context;
  bool repeats = self->kind == DRAFT_REPEAT;
  if (!repeats && !revise(self, *given, error))
    return NULL;
  pv_problem_source source = *given;
  if (self->kind == DRAFT_PUT)
    source.setting_count = 0;
  pv_model *model = pv_plan_model(repeats ? self->basis->shown.content : self->content, &source, error);
  if (!model)
    return NULL;
  if (self->kind == DRAFT_CHANGE && source.setting_count == 0)
    fit_options(&model->options, self->intake.service->flags);
  if (repeats ? recall_solution(self, model, error)
              : (self->summary = blob_write(write_empty_result, model)) || refuse_for_memory(error))
    return model;
  pv_model_free(model);
  return NULL;
}

static void on_read(void *context) {
  draft *self = context;
  self->done(self->context);
}

void draft_start(draft *self) {
  const pv_plan *basis = self->basis->shown.content;
  self->intake.is_large = basis && pv_plan_head(basis).length > LARGE_PLAN;
  self->intake.make_model = make_model;
  self->intake.done = on_read;
  self->intake.context = self;
  intake_start(&self->intake);
}

void draft_clear(draft *self) {
  intake_clear(&self->intake);
  pv_plan_drop(self->content);
  blob_drop(self->summary);
  self->content = NULL;
  self->summary = NULL;
}

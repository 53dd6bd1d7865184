#include "daemon/jobs/order.h"

#include "daemon/support/fields.h"
#include "protocol/expression.h"
#include "protocol/report.h"

#include <stdlib.h>
#include <string.h>

/* An order is read within a time slice, and a refused constraint stays in the model until the job ends. */
enum { LARGEST_ORDER = 256 << 10, MOST_WASTED_MB = 4 };

typedef struct answer {
  const dialogue *asked;
  pv_decision decision;
  int choices; /* how many of the three kinds it has */
  bool has_suggestion;
  char *constraint; /* as JSON */
} answer;

void order_presume_end(order *self) {
  pv_refuse(&self->error, 409, "the job has ended");
}

void dialogue_note(dialogue *self, const pv_report *report) {
  if (report->type == PV_REPORT_SUGGESTION) {
    self->suggestion = report->suggestion.id;
    self->alternatives = report->suggestion.alternatives;
    self->alternative_count = report->suggestion.alternative_count;
  } else if (report->type == PV_REPORT_WAITING) {
    self->awaited = strcmp(report->waiting_for, "next") == 0 ? ORDER_NEXT : ORDER_DECISION;
  }
}

static bool read_count(pv_reader *reader, json_t *value, void *count) {
  return pv_read_integer(reader, value, 1, PV_JSON_MAX, count);
}

static bool take_next(dialogue *self, order *given) {
  static const pv_key keys[] = {{"count", .read = read_count}, {0}};
  int64_t count = 1;
  if (!fields_read(given->body, LARGEST_ORDER, keys, &count, &given->error))
    return false;
  if (self->awaited == ORDER_DECISION)
    return pv_refuse(&given->error, 409, "the job is waiting for a decision, not for next");
  if (!self->model->options.on_demand)
    return pv_refuse(&given->error, 409, "the job is not on_demand, so it does not wait for next");
  pv_solver_allow(self->solver, count);
  return true;
}

static bool read_suggestion(pv_reader *reader, json_t *value, void *target) {
  answer *given = target;
  given->has_suggestion = true;
  return pv_read_integer(reader, value, -PV_JSON_MAX, PV_JSON_MAX, &given->decision.suggestion);
}

static bool read_alternative(pv_reader *reader, json_t *value, void *target) {
  answer *given = target;
  given->choices++;
  given->decision.kind = PV_DECIDE_ALTERNATIVE;
  return pv_read_integer(reader, value, -PV_JSON_MAX, PV_JSON_MAX, &given->decision.alternative);
}

/* Its propagator would not hear a branch of the client's own, and would suggest the same again. */
static bool repeats_alternative(pv_reader *reader, const json_t *value, answer *given) {
  for (int32_t i = 0; given->asked->awaited == ORDER_DECISION && i < given->asked->alternative_count; i++) {
    pv_text wording = {.memory = reader->scratch};
    pv_write_alternative(&wording, given->asked->alternatives[i]);
    if (json_equal(value, pv_parse_quietly(reader->scratch, (pv_slice){wording.at, wording.length}))) {
      given->decision.kind = PV_DECIDE_ALTERNATIVE;
      given->decision.alternative = i;
      return true;
    }
  }
  return false;
}

static bool read_constraint(pv_reader *reader, json_t *value, void *target) {
  answer *given = target;
  given->choices++;
  if (repeats_alternative(reader, value, given))
    return true;
  given->decision.kind = PV_DECIDE_CONSTRAINT;
  if (!(given->constraint = json_dumps(value, JSON_ENCODE_ANY | JSON_COMPACT)))
    pv_memory_exhausted();
  return true;
}

static bool read_auto(pv_reader *reader, json_t *value, void *target) {
  answer *given = target;
  if (json_is_true(value)) {
    given->choices++;
    given->decision.kind = PV_DECIDE_AUTO;
  }
  return json_is_boolean(value) || pv_reject_type(reader, value, "true");
}

static bool read_answer(order *given, answer *read) {
  static const pv_key keys[] = {{"suggestion", .read = read_suggestion},
                                {"alternative", .read = read_alternative},
                                {"constraint", .read = read_constraint},
                                {"auto", .read = read_auto},
                                {0}};
  if (!fields_read(given->body, LARGEST_ORDER, keys, read, &given->error))
    return false;
  if (read->choices != 1)
    pv_refuse(&given->error, 422, "a decision has exactly one of \"alternative\", \"constraint\" and \"auto\": true");
  else if (read->decision.kind != PV_DECIDE_AUTO && !read->has_suggestion)
    pv_refuse(&given->error, 422, "missing key \"suggestion\", the id of the suggestion that this answers");
  else
    return true;
  return fields_blame(&given->error, "");
}

static bool is_timely(const dialogue *self, const answer *read, pv_error *error) {
  if (self->model->strategy != PV_STRATEGY_GUIDED)
    return pv_refuse(error, 409, "the job is not guided, so it does not wait for a decision");
  if (self->awaited != ORDER_DECISION)
    return pv_refuse(error, 409, "the job is not waiting for a decision%s", self->awaited ? ", but for next" : " now");
  if (!read->has_suggestion || read->decision.suggestion == self->suggestion)
    return true;
  pv_refuse(error, 409, "suggestion %lld is stale: the job is waiting for a decision on suggestion %lld",
            (long long)read->decision.suggestion, (long long)self->suggestion);
  return fields_blame(error, "/suggestion");
}

static bool parse_constraint(dialogue *self, answer *read, pv_error *error) {
  if (self->wasted > megabytes(MOST_WASTED_MB))
    return pv_refuse(error, 413, "refused constraints have taken %d MB of this job; take an alternative, or auto",
                     MOST_WASTED_MB);
  size_t before = self->model->memory.used;
  pv_expression_source source = {read->constraint, strlen(read->constraint), false, self->catalogue};
  const pv_expression *constraint = pv_parse_expression(self->model, &source, error);
  if (constraint && constraint->type == PV_TYPE_BOOL) {
    read->decision.constraint = constraint;
    return true;
  }
  if (constraint)
    pv_refuse(error, 422, "a constraint must be true or false, such as a comparison");
  self->wasted += self->model->memory.used - before;
  return fields_blame(error, "/constraint");
}

static bool decide(dialogue *self, const answer *read, pv_error *error) {
  pv_decision_outcome outcome = pv_solver_decide(self->solver, read->decision);
  if (outcome == PV_DECISION_TAKEN)
    return true;
  if (outcome == PV_DECISION_STALE)
    return pv_refuse(error, 409, "the suggestion is stale");
  pv_refuse(error, 422, "there is no alternative %lld: suggestion %lld has 0 to %d",
            (long long)read->decision.alternative, (long long)self->suggestion, self->alternative_count - 1);
  return fields_blame(error, "/alternative");
}

static bool take_decision(dialogue *self, order *given) {
  answer read = {.asked = self};
  bool is_taken = read_answer(given, &read) && is_timely(self, &read, &given->error) &&
                  (!read.constraint || parse_constraint(self, &read, &given->error)) &&
                  decide(self, &read, &given->error);
  free(read.constraint);
  return is_taken;
}

void dialogue_take(dialogue *self, order *given) {
  if (!(given->kind == ORDER_NEXT ? take_next : take_decision)(self, given))
    return;
  given->error.status = 0;
  self->awaited = ORDER_NONE;
}

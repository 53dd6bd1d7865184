/* What each kind of rule demands, with the background that bears on it. */
#include "engine/model/conflicts/wording.h"
#include "engine/model/planning/situation.h"
#include "engine/support/integers.h"

#include <stdlib.h>
#include <time.h>

enum { MINUTE = 60, HOUR = 3600, DAY = 86400, FIRST_YEAR_OF_TM = 1900, LAST_YEAR = 9999, MOST_BREAKS_TOLD = 2 };

void pv_describe_time(pv_text *out, const pv_model *model, int64_t time) {
  const pv_wall_clock *clock = &model->clock;
  time_t local = 0;
  struct tm parts;
  if (!clock->unit || __builtin_mul_overflow(time, clock->unit, &local) ||
      __builtin_add_overflow(local, clock->origin + clock->offset, &local) || !gmtime_r(&local, &parts) ||
      parts.tm_year < -FIRST_YEAR_OF_TM || parts.tm_year > LAST_YEAR - FIRST_YEAR_OF_TM) {
    pv_text_integer(out, time);
    return;
  }
  pv_text_format(out, "%04d-%02d-%02d", parts.tm_year + FIRST_YEAR_OF_TM, parts.tm_mon + 1, parts.tm_mday);
  if (clock->unit < DAY || local % DAY != 0)
    pv_text_format(out, " %02d:%02d", parts.tm_hour, parts.tm_min);
  if (parts.tm_sec != 0)
    pv_text_format(out, ":%02d", parts.tm_sec);
}

/* In these, `lead` comes before the value. */

static void add_time(pv_text *out, const char *lead, const pv_model *model, int64_t time) {
  pv_text_add(out, lead);
  pv_describe_time(out, model, time);
}

static void add_length(pv_text *out, const char *lead, const pv_model *model, int64_t length) {
  int64_t unit = model->clock.unit;
  pv_text_add(out, lead);
  pv_text_integer(out, length);
  if (!unit)
    return;
  pv_text_add(out, unit < MINUTE ? " second"
                   : unit < HOUR ? " minute"
                   : unit < DAY  ? " hour"
                   : unit == DAY ? " day"
                                 : " week");
  pv_text_add(out, llabs(length) == 1 ? "" : "s");
}

static void add_task(pv_text *out, const pv_model *model, int32_t t) {
  const pv_task *task = &model->tasks.at[t];
  const pv_standing *standing = model->situation ? &model->situation->tasks[t] : NULL;
  pv_cite(out, task->id, "\"");
  if (standing && standing->state == PV_TASK_BEGUN) {
    add_time(out, " (which runs from ", model, standing->start);
    add_time(out, " to ", model, pv_end_of_fact(model, t));
    pv_text_add(out, ")");
    return;
  }
  int64_t shortest = INT64_MAX;
  int64_t longest = 0;
  for (int32_t m = 0; m < task->mode_count; m++) {
    shortest = pv_least(shortest, task->modes[m].duration);
    longest = pv_most(longest, task->modes[m].duration);
  }
  add_length(out, shortest < longest ? " (which takes at least " : " (which takes ", model, shortest);
  if (task->release > (model->situation ? model->situation->now : 0))
    add_time(out, " and cannot start before ", model, task->release);
  pv_text_add(out, ")");
}

static void describe_precedence(pv_text *out, const pv_model *model, const pv_precedence *link) {
  pv_cite(out, model->tasks.at[link->after].id, "\"");
  pv_text_add(out, link->type == PV_END_TO_END || link->type == PV_START_TO_END ? " must end" : " must start");
  if (link->has_max_lag && link->max_lag == link->min_lag) {
    add_length(out, " exactly ", model, link->min_lag);
  } else if (link->has_max_lag) {
    add_length(out, " between ", model, link->min_lag);
    add_length(out, " and ", model, link->max_lag);
  } else if (link->min_lag != 0) {
    add_length(out, link->min_lag > 0 ? " at least " : " at most ", model, llabs(link->min_lag));
  }
  pv_text_add(out, link->has_max_lag || link->min_lag >= 0 ? " after " : " before ");
  add_task(out, model, link->before);
  pv_text_add(out, link->type == PV_START_TO_START || link->type == PV_START_TO_END ? " starts" : " ends");
}

static void add_breaks(pv_text *out, const pv_model *model, const pv_resource *resource) {
  const pv_span *breaks = resource->unavailable;
  int32_t first = 0;
  while (model->situation && first < resource->unavailable_count && breaks[first].to <= model->situation->now)
    first++;
  for (int32_t i = first; i < resource->unavailable_count && i < first + MOST_BREAKS_TOLD; i++) {
    add_time(out, i == first ? " and is unavailable from " : ", from ", model, breaks[i].from);
    add_time(out, " to ", model, breaks[i].to);
  }
  int32_t untold = resource->unavailable_count - first - MOST_BREAKS_TOLD;
  if (untold > 0)
    pv_text_format(out, " and at %d later time%s", untold, untold == 1 ? "" : "s");
}

static void describe_resource(pv_text *out, const pv_model *model, const pv_resource *resource) {
  pv_cite(out, resource->id, "\"");
  if (resource->is_budget || resource->capacity != 1) {
    pv_text_add(out, resource->is_budget ? " has a budget of " : " has a capacity of ");
    pv_text_integer(out, resource->capacity);
  } else {
    pv_text_add(out, " does one task at a time");
  }
  pv_text_add(out, resource->setup_count > 0 ? " with setups between them" : "");
  add_breaks(out, model, resource);
}

static void describe_pin(pv_text *out, const pv_model *model, int32_t t) {
  const pv_standing *pin = &model->situation->tasks[t];
  add_task(out, model, t);
  pv_text_add(out, " is pinned");
  if (pin->start != PV_NOT_GIVEN)
    add_time(out, " to start at ", model, pin->start);
  if (pin->mode >= 0)
    pv_text_format(out, " in mode %d", pin->mode);
}

static void describe_constraint(pv_text *out, const pv_model *model, const pv_constraint *constraint) {
  if (constraint->name) {
    pv_cite(out, constraint->name, "\"");
    pv_text_add(out, " requires ");
  }
  pv_paraphrase(out, model, constraint->require);
}

static void describe_objective(pv_text *out, const pv_model *model) {
  pv_text_add(out, "the objective ");
  if (model->objectives.count == 1) {
    pv_paraphrase(out, model, model->objectives.at[0].expression);
    pv_text_add(out, " ");
  }
  pv_text_add(out, "must be defined");
}

void pv_describe_rule(pv_text *out, const pv_model *model, pv_rule rule) {
  switch (rule.kind) {
  case PV_RULE_OBJECTIVE:
    describe_objective(out, model);
    break;
  case PV_RULE_RESOURCE:
    describe_resource(out, model, &model->resources.at[rule.index]);
    break;
  case PV_RULE_CONSTRAINT:
    describe_constraint(out, model, &model->constraints.at[rule.index]);
    break;
  case PV_RULE_PRECEDENCE:
    describe_precedence(out, model, &model->precedences.at[rule.index]);
    break;
  case PV_RULE_DEADLINE:
    add_task(out, model, rule.index);
    add_time(out, " must end by ", model, model->tasks.at[rule.index].deadline);
    break;
  default:
    describe_pin(out, model, rule.index);
  }
}

/* A problem with only some of its rules. It shares the problem's expressions, so tasks and resources keep their
 * numbers. The ranges in those expressions assume the deadlines, but only the test for overflow, made again here,
 * trusts them. */
#include "engine/model/conflicts/rules.h"
#include "engine/model/language/build.h"
#include "engine/model/planning/situation.h"
#include "engine/support/integers.h"

#include <math.h>

static void keep_uses(pv_task *task, const bool *is_kept, pv_memory *memory) {
  pv_mode *modes = pv_keep(memory, (size_t)task->mode_count, sizeof *modes);
  for (int32_t m = 0; m < task->mode_count; m++) {
    const pv_mode *whole = &task->modes[m];
    modes[m] = (pv_mode){whole->duration, pv_keep(memory, (size_t)whole->use_count, sizeof(pv_use)), 0};
    for (int32_t u = 0; u < whole->use_count; u++)
      if (is_kept[whole->uses[u].resource])
        modes[m].uses[modes[m].use_count++] = whole->uses[u];
  }
  task->modes = modes;
}

static void drop_rules(pv_model *copy, pv_memory *memory) {
  copy->constraints = (__typeof__(copy->constraints)){0};
  copy->precedences = (__typeof__(copy->precedences)){0};
  PV_DETACH(memory, copy->tasks);
  PV_DETACH(memory, copy->resources);
  for (int32_t t = 0; t < copy->tasks.count; t++)
    copy->tasks.at[t].deadline = PV_UNLIMITED;
  for (int32_t r = 0; r < copy->resources.count; r++) {
    pv_resource *resource = &copy->resources.at[r];
    *resource = (pv_resource){.id = resource->id, .capacity = 1};
  }
}

static pv_situation *drop_pins(const pv_model *model, pv_memory *memory) {
  pv_situation *situation = pv_keep(memory, 1, sizeof *situation);
  *situation = *model->situation;
  situation->tasks = pv_vector_copy(memory, situation->tasks, model->tasks.count, sizeof *situation->tasks);
  for (int32_t t = 0; t < model->tasks.count; t++)
    if (situation->tasks[t].state == PV_TASK_PINNED)
      situation->tasks[t] = (pv_standing){PV_TASK_FREE, -1, PV_NOT_GIVEN, PV_NOT_GIVEN, situation->tasks[t].place};
  return situation;
}

static void keep_rules(const pv_model *model, pv_rules rules, pv_model *copy, pv_memory *memory) {
  bool *is_kept = pv_keep(memory, (size_t)model->resources.count, sizeof *is_kept);
  pv_situation *situation = model->situation ? drop_pins(model, memory) : NULL;
  copy->situation = situation;
  drop_rules(copy, memory);
  for (int32_t i = 0; i < rules.count; i++) {
    int32_t index = rules.at[i].index;
    pv_rule_kind kind = rules.at[i].kind;
    if (kind == PV_RULE_RESOURCE) {
      is_kept[index] = true;
      copy->resources.at[index] = model->resources.at[index];
    } else if (kind == PV_RULE_CONSTRAINT) {
      PV_PUSH(memory, copy->constraints, model->constraints.at[index]);
    } else if (kind == PV_RULE_PRECEDENCE) {
      PV_PUSH(memory, copy->precedences, model->precedences.at[index]);
    } else if (kind == PV_RULE_DEADLINE) {
      copy->tasks.at[index].deadline = model->tasks.at[index].deadline;
    } else if (kind == PV_RULE_PIN && situation) {
      situation->tasks[index] = model->situation->tasks[index];
    }
  }
  for (int32_t t = 0; t < copy->tasks.count; t++)
    keep_uses(&copy->tasks.at[t], is_kept, memory);
}

static bool lacks_a_deadline(const pv_model *model, const pv_model *copy) {
  for (int32_t t = 0; t < model->tasks.count; t++)
    if (copy->tasks.at[t].deadline != model->tasks.at[t].deadline)
      return true;
  return false;
}

/* Finishing never puts `latest` below the model's own horizon, for which the reader vouched given every deadline. */
static bool finish(const pv_model *model, pv_model *copy) {
  pv_finish_model(copy);
  return copy->tasks.count == 0 || copy->latest > pv_model_horizon(copy) || !lacks_a_deadline(model, copy);
}

/* The default objective takes the place of the problem's, since it brings the quickest ways to a first schedule. The
 * problem's still limits how late tasks may end. */
static bool set_aims(const pv_model *model, pv_model *copy, bool keeps_objective) {
  int64_t latest = finish(model, copy) ? copy->latest : PV_JSON_MAX;
  copy->improve = NULL;
  copy->phases.count = 0;
  if (!keeps_objective)
    copy->objectives = (__typeof__(copy->objectives)){0};
  bool fits = finish(model, copy);
  copy->latest = pv_least(copy->latest, latest);
  copy->horizon = pv_least(copy->horizon, latest);
  return fits;
}

pv_model *pv_restrict_model(const pv_model *model, pv_rules rules, pv_model *copy, pv_memory *memory) {
  *copy = *model;
  copy->memory = (pv_memory){.budget = memory->budget};
  copy->max_nesting = copy->max_model_size = copy->term_count = copy->other_count = 0;
  copy->strategy = PV_STRATEGY_AUTO;
  copy->options = (pv_options){.time_limit = INFINITY,
                               .memory_limit_mb = PV_UNLIMITED,
                               .stall_limit = INFINITY,
                               .failure_limit = PV_UNLIMITED,
                               .solutions = 1,
                               .threads = 1,
                               .seed = model->options.seed,
                               .learning = model->options.learning,
                               .vector_path = model->options.vector_path};
  keep_rules(model, rules, copy, memory);
  if (!set_aims(model, copy, rules.count > 0 && rules.at[0].kind == PV_RULE_OBJECTIVE))
    return NULL;
  return copy->situation ? pv_remainder_of(copy, memory) : copy;
}

/* What tasks ask of a conflict's resources. That is background, but may be the whole cause. */
#include "engine/model/conflicts/wording.h"
#include "engine/model/planning/situation.h"
#include "engine/support/integers.h"

enum { MOST_TASKS_TOLD = 3 };

typedef struct claim {
  int32_t task;
  int64_t amount;
  int32_t mode; /* -1 if the task has no way round it */
} claim;

typedef struct claims {
  claim largest[MOST_TASKS_TOLD];
  int32_t count;
} claims;

struct pv_demand {
  bool is_member;
  claims certain, possible; /* on a renewable resource, only those above its capacity */
  int64_t least_total;
  int32_t modes_seen; /* these three are of the task in hand */
  int64_t least;
  claim most;
};

/* A task as the conflict's rules leave it. */
typedef struct prospect {
  int32_t index, from_mode, to_mode;
  bool is_present, has_begun, is_involved;
} prospect;

static void add_claim(claims *all, claim next) {
  for (int32_t i = 0; i < MOST_TASKS_TOLD; i++) {
    if (next.amount > all->largest[i].amount) {
      claim displaced = all->largest[i];
      all->largest[i] = next;
      next = displaced;
    }
  }
  all->count++;
}

/* What it takes from a member that is a budget, or else what it needs if that is too much; otherwise 0. */
static int64_t amount_that_tells(const pv_model *model, const pv_demand *demands, const pv_mode *mode, pv_use use) {
  const pv_resource *resource = &model->resources.at[use.resource];
  bool tells = resource->is_budget || (mode->duration > 0 && use.amount > resource->capacity);
  return demands[use.resource].is_member && tells ? use.amount : 0;
}

/* Returns whether each mode needs too much of some member. */
static bool measure_task(const pv_model *model, prospect task, pv_demand *demands) {
  bool is_barred = true;
  for (int32_t m = task.from_mode; m < task.to_mode; m++) {
    const pv_mode *mode = &model->tasks.at[task.index].modes[m];
    bool is_too_much = false;
    for (int32_t u = 0; u < mode->use_count; u++) {
      pv_demand *demand = &demands[mode->uses[u].resource];
      int64_t amount = amount_that_tells(model, demands, mode, mode->uses[u]);
      if (amount == 0)
        continue;
      demand->least = demand->modes_seen++ ? pv_least(demand->least, amount) : amount;
      if (amount > demand->most.amount)
        demand->most = (claim){task.index, amount, m};
      is_too_much |= amount > model->resources.at[mode->uses[u].resource].capacity;
    }
    is_barred &= is_too_much;
  }
  return is_barred;
}

static void enter_claim(prospect task, bool is_budget, pv_demand *demand) {
  bool is_certain = task.is_present && demand->modes_seen == task.to_mode - task.from_mode;
  if (is_certain && (is_budget || !task.has_begun)) {
    add_claim(&demand->certain, (claim){task.index, demand->least, -1});
    demand->least_total += pv_least(demand->least, INT64_MAX - demand->least_total);
  }
  if (is_budget || (task.is_involved && !task.has_begun))
    add_claim(&demand->possible, demand->most);
  demand->modes_seen = 0;
  demand->most.amount = 0;
}

static void weigh_task(const pv_model *model, prospect task, pv_demand *demands) {
  task.is_involved |= measure_task(model, task, demands) && task.is_present;
  for (int32_t m = task.from_mode; m < task.to_mode; m++) {
    const pv_mode *mode = &model->tasks.at[task.index].modes[m];
    for (const pv_use *use = mode->uses; use && use < mode->uses + mode->use_count; use++)
      if (demands[use->resource].modes_seen)
        enter_claim(task, model->resources.at[use->resource].is_budget, &demands[use->resource]);
  }
}

static void apply_standing(const pv_model *model, prospect *task) {
  int32_t mode = model->situation->tasks[task->index].mode;
  task->is_present = task->is_involved = true;
  if (mode >= 0 && mode < task->to_mode) {
    task->from_mode = mode;
    task->to_mode = mode + 1;
  }
}

static prospect *list_prospects(const pv_model *model, pv_rules rules, pv_memory *memory) {
  prospect *tasks = pv_keep(memory, (size_t)model->tasks.count, sizeof *tasks);
  bool has_expression = false; /* which may bear on any task */
  for (int32_t i = 0; i < rules.count; i++)
    has_expression |= rules.at[i].kind == PV_RULE_CONSTRAINT || rules.at[i].kind == PV_RULE_OBJECTIVE;
  for (int32_t t = 0; t < model->tasks.count; t++) {
    tasks[t] = (prospect){.index = t,
                          .to_mode = model->tasks.at[t].mode_count,
                          .is_present = !model->tasks.at[t].optional,
                          .has_begun = model->situation && model->situation->tasks[t].state == PV_TASK_BEGUN,
                          .is_involved = has_expression};
    if (model->situation && tasks[t].has_begun)
      apply_standing(model, &tasks[t]);
  }
  for (int32_t i = 0; i < rules.count; i++) {
    pv_rule rule = rules.at[i];
    if (rule.kind == PV_RULE_PIN && model->situation) {
      apply_standing(model, &tasks[rule.index]);
    } else if (rule.kind == PV_RULE_DEADLINE) {
      tasks[rule.index].is_involved = true;
    } else if (rule.kind == PV_RULE_PRECEDENCE) {
      const pv_precedence *link = &model->precedences.at[rule.index];
      tasks[link->before].is_involved = tasks[link->after].is_involved = true;
    }
  }
  return tasks;
}

const pv_demand *pv_find_demands(const pv_model *model, pv_rules rules, pv_memory *memory) {
  pv_demand *demands = NULL;
  for (int32_t i = 0; i < rules.count; i++) {
    if (rules.at[i].kind != PV_RULE_RESOURCE)
      continue;
    int32_t r = rules.at[i].index;
    demands = demands ? demands : pv_keep(memory, (size_t)model->resources.count, sizeof *demands);
    demands[r].is_member = true;
    demands[r].least_total = model->situation && model->situation->drawn ? model->situation->drawn[r] : 0;
  }
  const prospect *tasks = demands ? list_prospects(model, rules, memory) : NULL;
  for (int32_t t = 0; tasks && t < model->tasks.count; t++)
    weigh_task(model, tasks[t], demands);
  return demands;
}

static void add_claims(pv_text *out, const pv_model *model, const claims *all) {
  for (int32_t i = 0; i < all->count && i < MOST_TASKS_TOLD; i++) {
    claim told = all->largest[i];
    const pv_task *task = &model->tasks.at[told.task];
    pv_text_add(out, i == 0 ? "" : i + 1 < all->count ? ", " : " and ");
    pv_cite(out, task->id, "\"");
    pv_text_add(out, told.mode < 0 && task->mode_count > 1 ? " needs at least " : " needs ");
    pv_text_integer(out, told.amount);
    if (told.mode >= 0 && task->mode_count > 1)
      pv_text_format(out, " in mode %d", told.mode + task->first_mode);
    else if (told.mode >= 0 && task->optional)
      pv_text_add(out, " if present");
  }
  int32_t untold = all->count - MOST_TASKS_TOLD;
  if (untold > 0)
    pv_text_format(out, ", among %d tasks", all->count);
}

void pv_describe_demand(pv_text *out, const pv_model *model, const pv_demand *demands, int32_t r) {
  const pv_demand *demand = &demands[r];
  const pv_resource *resource = &model->resources.at[r];
  bool is_certain = resource->is_budget ? demand->least_total > resource->capacity : demand->certain.count > 0;
  const claims *told = is_certain ? &demand->certain : &demand->possible;
  if (resource->is_budget && demand->least_total > 0) {
    pv_text_add(out, is_certain ? ", but the tasks need at least " : ", of which the tasks need at least ");
    pv_text_integer(out, demand->least_total);
  }
  if (told->count == 0)
    return;
  pv_text_add(out, resource->is_budget ? " (" : ", but ");
  add_claims(out, model, told);
  pv_text_add(out, resource->is_budget ? ")" : "");
}

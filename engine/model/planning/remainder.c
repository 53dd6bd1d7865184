/* From a plan to an ordinary problem. What has begun is fixed, and the rules that only it can break are waived. */
#include "engine/model/language/forms.h"
#include "engine/model/planning/occupancy.h"
#include "engine/support/integers.h"
#include "engine/support/table.h"

typedef struct reduction {
  pv_model *remainder;
  const pv_model *plan;
  pv_memory *memory;
  pv_table subjects; /* of the expressions that have been looked at */
} reduction;

static bool has_begun(const reduction *job, int32_t task) {
  return job->plan->situation->tasks[task].state == PV_TASK_BEGUN;
}

static void keep_one_mode(pv_task *task, int32_t mode) {
  task->modes += mode;
  task->first_mode = mode;
  task->mode_count = 1;
}

static void fix_fact(const reduction *job, int32_t t) {
  const pv_standing *standing = &job->plan->situation->tasks[t];
  pv_task *task = &job->remainder->tasks.at[t];
  keep_one_mode(task, standing->mode);
  task->modes = pv_keep(job->memory, 1, sizeof *task->modes);
  task->release = standing->start;
  task->deadline = pv_end_of_fact(job->plan, t);
  task->modes->duration = task->deadline - task->release;
}

/* A deadline says when a task starts only if its length is known. Otherwise it is tied to a peg. */
static void pin_start(const reduction *job, int32_t t, int64_t start) {
  pv_model *remainder = job->remainder;
  pv_task *task = &remainder->tasks.at[t];
  task->release = pv_most(task->release, start);
  if (task->mode_count == 1 && !task->pausable) {
    task->deadline = pv_least(task->deadline, start + task->modes->duration);
    return;
  }
  PV_PUSH(job->memory, remainder->precedences,
          (pv_precedence){.before = t, .after = remainder->tasks.count, .type = PV_START_TO_START});
  pv_add_stand_in(remainder, task->id, (pv_span){start, start}, (pv_use){0}, job->memory);
}

static void reduce_task(const reduction *job, int32_t t) {
  const pv_standing *standing = &job->plan->situation->tasks[t];
  pv_task *task = &job->remainder->tasks.at[t];
  task->release = pv_most(task->release, job->plan->situation->now);
  task->optional &= standing->state == PV_TASK_FREE;
  if (standing->state == PV_TASK_BEGUN)
    fix_fact(job, t);
  if (standing->state == PV_TASK_PINNED && standing->mode >= 0)
    keep_one_mode(task, standing->mode);
  if (standing->state == PV_TASK_PINNED && standing->start != PV_NOT_GIVEN)
    pin_start(job, t, standing->start);
}

/* A task that has begun may have gone ahead of one that it should follow. Then that rule is broken for good. It binds
 * only if the other can still be in time where the last schedule has it. */
static bool still_binds(const reduction *job, const pv_precedence *link) {
  const pv_model *plan = job->plan;
  if (!has_begun(job, link->after))
    return true;
  const pv_placement *last = plan->hint.tasks ? &plan->hint.tasks[link->before] : NULL;
  if (has_begun(job, link->before) || !last || !last->present || last->start < plan->situation->now)
    return false;
  const pv_task *before = &plan->tasks.at[link->before];
  int64_t from = last->start;
  if (!(link->type & 1))
    from = pv_most(last->end,
                   from + before->modes[last->mode > 0 && last->mode < before->mode_count ? last->mode : 0].duration);
  int64_t to = link->type >> 1 ? pv_end_of_fact(plan, link->after) : plan->situation->tasks[link->after].start;
  return from + link->min_lag <= to && to > plan->situation->now + pv_least(link->min_lag, 0);
}

enum { LOOKED_AT = 1, PAST = 2, FUTURE = 4 };

/* NOLINTNEXTLINE(misc-no-recursion): bounded by PV_DEEPEST_EXPRESSION */
static int32_t subjects_of(reduction *job, const pv_expression *node) {
  if (node->op == PV_OP_TASK)
    return has_begun(job, (int32_t)node->value) ? PAST : FUTURE;
  if (node->op == PV_OP_VARIABLE || node->op >= PV_OP_MAKESPAN || pv_has_form(node))
    return FUTURE;
  pv_tuple key = {.third = (intptr_t)node};
  int32_t subjects = pv_table_get(&job->subjects, key);
  if (subjects || node->count == 0)
    return subjects;
  for (int32_t i = 0; i < node->count && !(subjects & FUTURE); i++)
    subjects |= subjects_of(job, node->items[i]);
  pv_table_put(&job->subjects, job->memory, key, subjects | LOOKED_AT);
  return subjects;
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by PV_DEEPEST_EXPRESSION */
static void reduce_constraint(reduction *job, pv_constraint constraint) {
  const pv_expression *whole = constraint.require;
  if (whole->op != PV_OP_AND && (subjects_of(job, whole) & (PAST | FUTURE)) != PAST)
    PV_PUSH(job->memory, job->remainder->constraints, constraint);
  for (int32_t i = 0; whole->op == PV_OP_AND && i < whole->count; i++) {
    constraint.require = whole->items[i];
    reduce_constraint(job, constraint);
  }
}

static void carry_hint(const reduction *job) {
  pv_model *remainder = job->remainder;
  if (!job->plan->hint.tasks)
    return;
  remainder->hint.tasks = pv_keep(job->memory, (size_t)remainder->tasks.count, sizeof(pv_placement));
  for (int32_t t = 0; t < remainder->tasks.count; t++) {
    const pv_task *task = &remainder->tasks.at[t];
    pv_placement *hinted = &remainder->hint.tasks[t];
    *hinted = t < job->plan->tasks.count ? job->plan->hint.tasks[t]
                                         : (pv_placement){PV_NOT_GIVEN, PV_NOT_GIVEN, .mode = -1, .present = true};
    hinted->mode -= task->first_mode;
    if (hinted->mode < 0 || hinted->mode >= task->mode_count)
      hinted->mode = -1;
  }
}

pv_model *pv_remainder_of(const pv_model *plan, pv_memory *memory) {
  pv_model *remainder = pv_keep(memory, 1, sizeof *remainder);
  *remainder = *plan;
  remainder->memory = (pv_memory){.budget = memory->budget};
  remainder->situation = NULL;
  remainder->hidden_tasks = NULL;
  remainder->precedences = (__typeof__(plan->precedences)){0};
  remainder->constraints = (__typeof__(plan->constraints)){0};
  PV_DETACH(memory, remainder->tasks);
  PV_DETACH(memory, remainder->resources);
  reduction job = {.remainder = remainder, .plan = plan, .memory = memory};
  for (int32_t i = 0; i < plan->precedences.count; i++)
    if (still_binds(&job, &plan->precedences.at[i]))
      PV_PUSH(memory, remainder->precedences, plan->precedences.at[i]);
  for (int32_t c = 0; c < plan->constraints.count; c++)
    reduce_constraint(&job, plan->constraints.at[c]);
  for (int32_t t = 0; t < plan->tasks.count; t++)
    reduce_task(&job, t);
  pv_state_occupancy(remainder, plan, memory);
  int64_t last_end = plan->settled[pv_measure_index(PV_OP_MAKESPAN)];
  if (last_end > 0 || plan->tasks.count == 0)
    pv_add_stand_in(remainder, "the past", (pv_span){last_end, last_end}, (pv_use){0}, memory);
  carry_hint(&job);
  return remainder;
}

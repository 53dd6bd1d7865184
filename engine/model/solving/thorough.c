/* A question becomes a problem of its own in a fresh space: the frame's slots are its variables, and the form's items
 * and the tasks are fixed. So the answer owes nothing to the local spaces, or the clauses learnt, of the solve. */
#include "engine/model/solving/thorough.h"

#include "engine/model/lowering/problem.h"
#include "engine/support/clock.h"

#include <stdlib.h>
#include <string.h>

/* For all the questions of one check. */
static const double MOST_SECONDS = 5;

typedef struct inquiry {
  const pv_model *model;
  pv_budget *budget;
  double seconds_left;
} inquiry;

typedef struct attempt {
  const pv_clause_question *question;
  int64_t *frame;
  pv_model part;
  pv_problem problem;
  bool lowered;
} attempt;

/* The task keeps its modes' numbers, but only the one that it has fits between its release and its deadline. */
static void fix_task(pv_model *part, pv_task *task, const pv_placement *placed) {
  pv_mode *modes = pv_keep(&part->memory, (size_t)task->mode_count, sizeof *modes);
  task->optional = !placed->present;
  task->release = placed->present ? placed->start : 0;
  task->deadline = placed->present ? placed->end : 0;
  for (int32_t m = 0; m < task->mode_count; m++)
    modes[m] = (pv_mode){.duration = task->deadline - task->release + 1};
  if (placed->present)
    modes[placed->mode] =
        part->resources.count ? task->modes[placed->mode] : (pv_mode){.duration = task->modes[placed->mode].duration};
  task->modes = modes;
}

/* Resources matter only to pauses and to the total of setups. */
static void fix_tasks(pv_model *part, const pv_solution *solution) {
  bool needs_resources = pv_model_mentions(part, PV_OP_TOTAL_SETUP);
  for (int32_t t = 0; t < part->tasks.count; t++)
    needs_resources |= part->tasks.at[t].pausable;
  if (!needs_resources)
    part->resources.count = 0;
  PV_DETACH(&part->memory, part->tasks);
  for (int32_t t = 0; t < part->tasks.count; t++)
    fix_task(part, &part->tasks.at[t], &solution->tasks[t]);
}

static void fix_slots(attempt *job, int32_t first, int32_t end) {
  for (int32_t slot = first; slot < end; slot++) {
    int64_t value = slot < job->question->item_count ? job->frame[slot] : 0;
    PV_PUSH(&job->part.memory, job->part.declarations,
            (pv_declaration){.size = -1, .min = value, .max = value, .first = slot});
  }
}

static void state_question(pv_space *space, void *context) {
  attempt *job = context;
  pv_model *part = &job->part;
  const pv_guarded_clause *clause = job->question->clause;
  fix_tasks(part, job->question->solution);
  int32_t next = 0;
  for (int32_t d = 0; d < clause->declaration_count; d++) {
    fix_slots(job, next, clause->declarations[d].first);
    PV_PUSH(&part->memory, part->declarations, clause->declarations[d]);
    next = clause->declarations[d].first + abs(clause->declarations[d].size);
  }
  fix_slots(job, next, part->value_count);
  PV_PUSH(&part->memory, part->constraints, (pv_constraint){.require = clause->when});
  if (job->question->with_body && clause->then)
    PV_PUSH(&part->memory, part->constraints, (pv_constraint){.require = clause->then});
  job->lowered = pv_lower_problem(&job->problem, part, space, &part->memory) && !job->problem.overflowed;
}

static pv_oracle_reply search_for_values(attempt *job, const pv_space *space, double seconds) {
  pv_search *search = pv_search_new(space, 0);
  pv_finding finding = search ? pv_search_next(search, seconds) : PV_FOUND_NO_MEMORY;
  for (int32_t slot = 0; finding == PV_FOUND_SOLUTION && slot < job->part.value_count; slot++)
    job->frame[slot] = pv_min(pv_search_space(search), job->problem.variables[slot]);
  pv_search_free(search);
  if (finding == PV_FOUND_ALL && !*space->all_lost)
    return PV_ORACLE_NONE;
  return finding == PV_FOUND_SOLUTION ? PV_ORACLE_VALUES : PV_ORACLE_UNKNOWN;
}

static pv_oracle_reply ask(void *context, const pv_clause_question *question, int64_t *frame) {
  inquiry *check = context;
  pv_space *space = check->seconds_left > 0 ? pv_space_new_in(check->budget, true) : NULL;
  if (!space)
    return PV_ORACLE_UNKNOWN;
  double deadline = pv_now() + check->seconds_left;
  atomic_uint lost = 0;
  space->all_lost = &lost;
  space->scheduler.limits.deadline = deadline;
  attempt job = {.question = question,
                 .part = {.memory = {.budget = check->budget},
                          .resources = check->model->resources,
                          .tasks = check->model->tasks,
                          .families = check->model->families,
                          .hint = {.tasks = check->model->hint.tasks},
                          .measures = check->model->measures,
                          .horizon = check->model->latest,
                          .latest = check->model->latest,
                          .value_count = question->form->frame_size,
                          .options = check->model->options}};
  memcpy(job.part.settled, check->model->settled, sizeof job.part.settled);
  job.frame = frame;
  pv_oracle_reply reply = PV_ORACLE_UNKNOWN;
  if (pv_space_try(space, state_question, &job) && job.lowered)
    reply = search_for_values(&job, space, deadline - pv_now());
  pv_space_free(space);
  pv_memory_clear(&job.part.memory);
  check->seconds_left = deadline - pv_now();
  return reply;
}

bool pv_check_thoroughly(const pv_model *model, const pv_solution *solution, const pv_solution *previous,
                         pv_memory *memory, pv_verdict *verdict) {
  inquiry check = {model, memory->budget, MOST_SECONDS};
  pv_oracle oracle = {ask, &check};
  return pv_check_solution_with(model, solution, (pv_check_aids){previous, &oracle}, memory, verdict);
}

/* Lowering precedences and the makespan, and working out which tasks must follow which. */
#include "engine/model/lowering/planner.h"
#include "engine/propagators/arithmetic.h"
#include "engine/support/integers.h"

/* The closure takes a bit for each pair of tasks. */
enum { MOST_TASKS_FOR_CLOSURE = 2048 };

static size_t row_words(const pv_model *model) {
  return ((size_t)model->tasks.count + 63) / 64;
}

bool pv_must_precede(const pv_planner *planner, int32_t first, int32_t second) {
  return planner->successors &&
         planner->successors[(size_t)first * row_words(planner->model) + (size_t)second / 64] >> second % 64 & 1;
}

/* Whether `after` is sure to be there, and to start once `before` has ended. */
static bool is_plain(const pv_model *model, const pv_precedence *precedence) {
  return precedence->type == PV_END_TO_START && precedence->min_lag >= 0 &&
         !model->tasks.at[precedence->after].optional;
}

/* The plain precedences, each after all those that leave its later task. Any that lead into a cycle are left out. */
static int32_t sort_backwards(pv_planner *planner, int32_t *sorted) {
  const pv_model *model = planner->model;
  size_t tasks = (size_t)model->tasks.count;
  int32_t *unfinished = pv_allocate(planner->memory, 3 * tasks + (size_t)model->precedences.count, sizeof *unfinished);
  int32_t *ready = unfinished + tasks;
  int32_t *first_link = ready + tasks;
  int32_t *next_link = first_link + tasks;
  int32_t ready_count = 0;
  int32_t count = 0;
  for (int32_t i = 0; i < model->precedences.count; i++) {
    const pv_precedence *precedence = &model->precedences.at[i];
    if (is_plain(model, precedence)) {
      unfinished[precedence->before]++;
      next_link[i] = first_link[precedence->after];
      first_link[precedence->after] = i + 1;
    }
  }
  for (int32_t t = 0; t < model->tasks.count; t++)
    if (!unfinished[t])
      ready[ready_count++] = t;
  while (ready_count > 0)
    for (int32_t link = first_link[ready[--ready_count]]; link; link = next_link[link - 1]) {
      int32_t before = model->precedences.at[sorted[count++] = link - 1].before;
      if (--unfinished[before] == 0)
        ready[ready_count++] = before;
    }
  pv_release(planner->memory, unfinished);
  return count;
}

static int64_t path_through(const pv_planner *planner, int32_t task, int64_t beyond, int64_t lag) {
  return pv_least(beyond + lag + pv_min(planner->space, planner->schedule->tasks[task].duration),
                  planner->model->horizon);
}

static void trace_paths(pv_planner *planner) {
  const pv_model *model = planner->model;
  size_t tasks = (size_t)model->tasks.count;
  size_t words = tasks <= MOST_TASKS_FOR_CLOSURE ? row_words(model) : 0;
  uint64_t *rows = planner->successors = words ? pv_allocate(planner->memory, tasks * words, sizeof *rows) : NULL;
  int64_t *heads = planner->heads = pv_allocate(planner->memory, 2 * tasks, sizeof *heads);
  int64_t *tails = planner->tails = heads + tasks;
  int32_t *sorted = pv_scratch(planner->space, (size_t)model->precedences.count, sizeof *sorted);
  int32_t count = sort_backwards(planner, sorted);
  for (int32_t i = 0; i < count; i++) {
    const pv_precedence *p = &model->precedences.at[sorted[i]];
    tails[p->before] = pv_most(tails[p->before], path_through(planner, p->after, tails[p->after], p->min_lag));
    for (size_t w = 0; w < words; w++)
      rows[(size_t)p->before * words + w] |=
          rows[(size_t)p->after * words + w] | (w == (size_t)p->after / 64 ? pv_bit(p->after % 64) : 0);
  }
  for (size_t t = 0; t < tasks; t++)
    heads[t] = model->tasks.at[t].release;
  for (int32_t i = count - 1; i >= 0; i--) {
    const pv_precedence *p = &model->precedences.at[sorted[i]];
    if (!model->tasks.at[p->before].optional)
      heads[p->after] = pv_most(heads[p->after], path_through(planner, p->before, heads[p->before], p->min_lag));
  }
}

static void lower_precedence(pv_planner *planner, const pv_precedence *precedence) {
  const pv_task_variables *before = &planner->schedule->tasks[precedence->before];
  const pv_task_variables *after = &planner->schedule->tasks[precedence->after];
  pv_var from = precedence->type & PV_START_TO_START ? before->start : before->end;
  pv_var to = precedence->type & PV_END_TO_END ? after->end : after->start;
  pv_literal binds = pv_both(planner->space, before->present, after->present);
  pv_post_difference(planner->space, pv_shift(from, precedence->min_lag), to, binds);
  if (precedence->has_max_lag)
    pv_post_difference(planner->space, to, pv_shift(from, precedence->max_lag), binds);
}

/* Only a task with no successor bounds the makespan. Tasks of no length may follow each other in a circle, so they do
 * not count as successors. Where it is only minimised, it is enough that nothing ends after it. */
static void lower_makespan(pv_planner *planner) {
  const pv_model *model = planner->model;
  pv_space *space = planner->space;
  pv_schedule *schedule = planner->schedule;
  bool *followed = memset(pv_scratch(space, (size_t)model->tasks.count, 1), 0, (size_t)model->tasks.count);
  for (int32_t i = 0; i < model->precedences.count; i++) {
    const pv_precedence *precedence = &model->precedences.at[i];
    followed[precedence->before] |=
        is_plain(model, precedence) && pv_min(space, schedule->tasks[precedence->after].duration) > 0;
  }
  bool is_exact = !pv_is_plain_schedule(model);
  pv_var *last_ends = pv_scratch(space, (size_t)model->tasks.count + 1, sizeof *last_ends);
  int32_t count = 0;
  last_ends[count++] = pv_constant(0);
  for (int32_t t = 0; t < model->tasks.count; t++) {
    const pv_task_variables *task = &schedule->tasks[t];
    if (followed[t])
      continue;
    pv_post_difference(space, task->end, schedule->makespan, task->present);
    last_ends[count] = task->end;
    if (is_exact && !pv_holds(space, task->present)) {
      last_ends[count] = pv_new_int(space, 0, pv_max(space, task->end));
      pv_post_element(space, (pv_var[]){pv_constant(0), task->end}, 2, pv_as_int(space, task->present),
                      last_ends[count], PV_CONSISTENCY_BOUNDS);
    }
    count++;
  }
  if (is_exact)
    pv_post_maximum(space, last_ends, count, schedule->makespan);
}

void pv_lower_precedences(pv_planner *planner) {
  const pv_model *model = planner->model;
  for (int32_t i = 0; i < model->precedences.count; i++)
    lower_precedence(planner, &model->precedences.at[i]);
  if (pv_model_mentions(model, PV_OP_MAKESPAN))
    lower_makespan(planner);
  trace_paths(planner);
}

#include "tests/engine/shop.h"

#include "engine/model/language/build.h"
#include "engine/support/clock.h"

#include <criterion/criterion.h>
#include <stdio.h>

static const char *numbered(pv_model *model, char letter, int32_t number) {
  char id[16];
  return pv_keep_text(&model->memory, id, (size_t)snprintf(id, sizeof id, "%c%d", letter, number));
}

pv_model *new_shop(int32_t machines) {
  pv_model *model = pv_model_new(NULL);
  model->options.explain = false;
  for (int32_t r = 0; r < machines; r++)
    PV_PUSH(&model->memory, model->resources, (pv_resource){.id = numbered(model, 'm', r), .capacity = 1});
  return model;
}

pv_task *add_task(pv_model *model, int64_t duration, unsigned machines) {
  pv_mode *mode = pv_keep(&model->memory, 1, sizeof *mode);
  mode->duration = duration;
  mode->uses = pv_keep(&model->memory, (size_t)model->resources.count, sizeof(pv_use));
  for (int32_t r = 0; r < model->resources.count; r++)
    if (machines >> r & 1)
      mode->uses[mode->use_count++] = (pv_use){.resource = r, .amount = 1};
  const char *id = numbered(model, 't', model->tasks.count);
  PV_PUSH(&model->memory, model->tasks, (pv_task){.id = id, .modes = mode, .mode_count = 1, .deadline = PV_UNLIMITED});
  return &model->tasks.at[model->tasks.count - 1];
}

void add_precedence(pv_model *model, int32_t before, int32_t after) {
  PV_PUSH(&model->memory, model->precedences, (pv_precedence){.before = before, .after = after});
}

static int64_t random_time(pv_random *random, int64_t most, int64_t scale) {
  int64_t units = pv_random_between(random, 1, most);
  return units * scale - pv_random_between(random, 0, scale - 1);
}

pv_model *random_shop(uint64_t seed, int64_t scale) {
  pv_random random = {seed};
  int32_t machines = 1 + pv_random_below(&random, 3);
  int32_t tasks = 2 + pv_random_below(&random, 5 + machines);
  pv_model *model = new_shop(machines);
  for (int32_t t = 0; t < tasks; t++) {
    unsigned uses = 1U << pv_random_below(&random, machines);
    if (pv_random_below(&random, 3) == 0)
      uses ^= 1U << pv_random_below(&random, machines);
    pv_task *task = add_task(model, pv_random_below(&random, 6) ? random_time(&random, 9, scale) : 0, uses);
    if (pv_random_below(&random, 2) == 0)
      task->release = random_time(&random, 12, scale);
    if (pv_random_below(&random, 4) == 0)
      task->deadline = task->release + random_time(&random, 30, scale);
  }
  for (int32_t left = pv_random_below(&random, tasks); left > 0; left--) {
    int32_t one = pv_random_below(&random, tasks);
    int32_t other = pv_random_below(&random, tasks);
    if (one < other || pv_random_below(&random, 8) == 0)
      add_precedence(model, one, other);
  }
  model->options.seed = (int64_t)seed;
  return model;
}

pv_model *random_job_shop(uint64_t seed, int32_t jobs, int32_t machines, int64_t scale) {
  pv_random random = {seed};
  pv_model *model = new_shop(machines);
  for (int32_t job = 0; job < jobs; job++)
    for (unsigned left = (1U << machines) - 1, first = left; left;) {
      unsigned machine = left & 1U << pv_random_below(&random, machines);
      if (!machine)
        continue;
      add_task(model, random_time(&random, 30, scale), machine);
      if (left != first)
        add_precedence(model, model->tasks.count - 2, model->tasks.count - 1);
      left ^= machine;
    }
  pv_finish_model(model);
  return model;
}

enum { MOST_TASKS = 32, MOST_ARCS = MOST_TASKS * MOST_TASKS };

typedef struct enumeration {
  const pv_model *model;
  pv_precedence arcs[MOST_ARCS];
  int64_t best;
} enumeration;

static int64_t length_of(const pv_model *model, int32_t task) {
  return model->tasks.at[task].modes[0].duration;
}

/* The makespan with every task as early as the arcs allow, or NO_SCHEDULE. */
static int64_t start_early(const enumeration *all, int32_t arcs, int64_t *starts) {
  const pv_model *model = all->model;
  for (int32_t t = 0; t < model->tasks.count; t++)
    starts[t] = model->tasks.at[t].release;
  bool moved = true;
  for (int32_t round = 0; moved; round++) {
    if (round > model->tasks.count)
      return NO_SCHEDULE;
    moved = false;
    for (const pv_precedence *arc = all->arcs; arc < all->arcs + arcs; arc++)
      if (starts[arc->after] < starts[arc->before] + length_of(model, arc->before)) {
        starts[arc->after] = starts[arc->before] + length_of(model, arc->before);
        moved = true;
      }
  }
  int64_t makespan = 0;
  for (int32_t t = 0; t < model->tasks.count; t++) {
    int64_t end = starts[t] + length_of(model, t);
    if (end > model->tasks.at[t].deadline)
      return NO_SCHEDULE;
    makespan = end > makespan ? end : makespan;
  }
  return makespan;
}

static bool clash(const pv_model *model, const int64_t *starts, int32_t i, int32_t j) {
  const pv_mode *a = model->tasks.at[i].modes;
  const pv_mode *b = model->tasks.at[j].modes;
  if (!a->duration || !b->duration || starts[i] + a->duration <= starts[j] || starts[j] + b->duration <= starts[i])
    return false;
  for (int32_t u = 0; u < a->use_count; u++)
    for (int32_t v = 0; v < b->use_count; v++)
      if (a->uses[u].resource == b->uses[v].resource)
        return true;
  return false;
}

static void try_orders(enumeration *all, int32_t arcs) {
  int64_t starts[MOST_TASKS] = {0};
  int64_t makespan = start_early(all, arcs, starts);
  if (makespan == NO_SCHEDULE || (all->best != NO_SCHEDULE && makespan >= all->best))
    return;
  for (int32_t i = 0; i < all->model->tasks.count; i++)
    for (int32_t j = 0; j < i; j++)
      if (clash(all->model, starts, i, j)) {
        all->arcs[arcs] = (pv_precedence){.before = i, .after = j};
        try_orders(all, arcs + 1);
        all->arcs[arcs] = (pv_precedence){.before = j, .after = i};
        try_orders(all, arcs + 1);
        return;
      }
  all->best = makespan;
}

int64_t brute_force(const pv_model *model) {
  enumeration all = {.model = model, .best = NO_SCHEDULE};
  for (int32_t i = 0; i < model->precedences.count; i++)
    all.arcs[i] = model->precedences.at[i];
  try_orders(&all, model->precedences.count);
  return all.best;
}

static void note_report(outcome *seen, const pv_model *model, const pv_report *report) {
  const pv_result *result = report->result;
  if (result->bound.count > 0) {
    if (result->bound.at[0] < seen->highest_bound)
      cr_assert_fail("the bound fell to %ld", result->bound.at[0]);
    seen->highest_bound = result->bound.at[0];
  }
  if (report->type == PV_REPORT_SOLUTION) {
    if (seen->result.solution_count > 0 && result->objective.at[0] >= seen->result.objective.at[0])
      cr_assert_fail("%ld is no improvement", result->objective.at[0]);
    for (int32_t t = 0; t < model->tasks.count; t++)
      seen->digest = pv_mix(seen->digest + 1 + (uint64_t)result->solution->tasks[t].start);
  } else if (report->type == PV_REPORT_SUGGESTION) {
    seen->suggestions++;
    for (const char *letter = report->suggestion.alternatives[0]; *letter; letter++)
      seen->digest = pv_mix(seen->digest + (uint64_t)*letter);
  }
  seen->result = *result;
}

outcome solve(pv_model *model, pv_budget *budget, double slice) {
  pv_finish_model(model);
  outcome seen = {0};
  pv_solver *solver = pv_solver_new(model, budget);
  for (const pv_report *report = NULL; !report || report->type != PV_REPORT_DONE;) {
    report = pv_solver_step(solver, pv_now() + slice);
    if (report)
      note_report(&seen, model, report);
    else
      seen.pauses++;
  }
  if (seen.result.error)
    cr_assert_fail("seed %ld: %s", model->options.seed, seen.result.error);
  pv_solver_free(solver);
  seen.result.solution = NULL;
  return seen;
}

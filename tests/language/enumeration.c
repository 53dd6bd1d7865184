#include "tests/language/enumeration.h"

#include "engine/model/language/build.h"
#include "engine/model/solver.h"
#include "tests/language/describe.h"

#include <criterion/criterion.h>
#include <math.h>

uint64_t seeds(uint64_t usual) {
  const char *effort = getenv("PROVISO_TEST_EFFORT");
  return effort ? usual * strtoull(effort, NULL, 10) : usual;
}

static int32_t domain_size(const pv_declaration *declared) {
  return declared->values ? declared->value_count : (int32_t)(declared->max - declared->min + 1);
}

static int64_t value_at(const pv_declaration *declared, int32_t position) {
  return declared->values ? declared->values[position] : declared->min + position;
}

pv_solution new_solution(pv_model *model) {
  return (pv_solution){.tasks = pv_keep(&model->memory, (size_t)model->tasks.count, sizeof(pv_placement)),
                       pv_keep(&model->memory, (size_t)model->value_count, sizeof(int64_t))};
}

void assign(const pv_model *model, int32_t number, pv_solution *solution) {
  for (int32_t t = model->tasks.count - 1; t >= 0; t--, number /= LAST_END + 1) {
    int64_t start = number % (LAST_END + 1);
    solution->tasks[t] = (pv_placement){start, start + model->tasks.at[t].modes->duration, 0, true};
  }
  for (int32_t d = model->declarations.count - 1; d >= 0; d--) {
    const pv_declaration *declared = &model->declarations.at[d];
    solution->values[d] = value_at(declared, number % domain_size(declared));
    number /= domain_size(declared);
  }
}

int32_t number_of(const pv_model *model, const pv_solution *solution, bool projected) {
  int32_t number = 0;
  for (int32_t d = 0; d < model->declarations.count; d++) {
    const pv_declaration *declared = &model->declarations.at[d];
    int32_t position = 0;
    while ((declared->reported || !projected) && position < domain_size(declared) &&
           value_at(declared, position) != solution->values[d])
      position++;
    EXPECT(model, position < domain_size(declared), "%s is outside its domain", declared->name);
    number = number * domain_size(declared) + position;
  }
  for (int32_t t = 0; t < model->tasks.count; t++)
    number = number * (LAST_END + 1) + (int32_t)solution->tasks[t].start;
  return number;
}

static bool is_better(const pv_model *model, const pv_score *score, const pv_score *other) {
  for (int32_t i = 0; i < score->count && i < other->count; i++)
    if (score->at[i] != other->at[i])
      return (score->at[i] > other->at[i]) == model->objectives.at[i].maximize;
  return score->count > 0 && other->count == 0;
}

enumeration enumerate(pv_model *model) {
  pv_finish_model(model);
  enumeration all = {.model = model, .assignments = 1};
  for (int32_t d = 0; d < model->declarations.count; d++)
    all.assignments *= domain_size(&model->declarations.at[d]);
  for (int32_t t = 0; t < model->tasks.count; t++)
    all.assignments *= LAST_END + 1;
  pv_solution solution = new_solution(model);
  pv_memory scratch = {0};
  for (int32_t number = 0; number < all.assignments; number++) {
    pv_verdict verdict;
    assign(model, number, &solution);
    if (!pv_check_solution(model, &solution, &scratch, &verdict))
      continue;
    PV_PUSH(&model->memory, all.solutions, number);
    if (is_better(model, &verdict.objective, &all.best))
      all.best = verdict.objective;
  }
  pv_memory_clear(&scratch);
  return all;
}

/* Marks each assignment of the output that some solution has, and counts them. */
static int32_t project(const enumeration *all, bool *wanted) {
  pv_solution solution = new_solution(all->model);
  int32_t count = 0;
  for (int32_t i = 0; i < all->solutions.count; i++) {
    assign(all->model, all->solutions.at[i], &solution);
    int32_t number = number_of(all->model, &solution, true);
    count += !wanted[number];
    wanted[number] = true;
  }
  return count;
}

static void expect_conclusion(const enumeration *all, const pv_result *result, int32_t outputs) {
  const pv_model *model = all->model;
  pv_status status = outputs == 0 ? PV_STATUS_INFEASIBLE : all->best.count ? PV_STATUS_OPTIMAL : PV_STATUS_FEASIBLE;
  EXPECT(model, !result->error, "%s", result->error);
  EXPECT(model, result->complete, "it was stopped by %s", result->stopped_by);
  EXPECT(model, result->status == status, "the status is %d, not %d", result->status, status);
  EXPECT(model, model->objectives.count || result->solution_count == outputs, "it found %ld solutions, not %d",
         result->solution_count, outputs);
  EXPECT(model, result->objective.count == all->best.count, "it has %d objectives", result->objective.count);
  for (int32_t i = 0; i < all->best.count; i++)
    EXPECT(model, result->objective.at[i] == all->best.at[i] && result->bound.at[i] == all->best.at[i],
           "objective %d is %ld with bound %ld, not %ld", i, result->objective.at[i], result->bound.at[i],
           all->best.at[i]);
}

const int32_t *expect_same_answers(const enumeration *all) {
  pv_model *model = all->model;
  model->options.solutions = model->objectives.count ? 1 : PV_UNLIMITED;
  model->options.time_limit = 60;
  model->options.explain = false;
  model->options.memory_limit_mb = 256;
  bool *wanted = pv_keep(&model->memory, (size_t)all->assignments, sizeof *wanted);
  int32_t outputs = project(all, wanted);
  int32_t *order = pv_keep(&model->memory, (size_t)all->solutions.count + 1, sizeof *order);
  int32_t found = 0;
  pv_score previous = {0};
  describe_on_abort(model);
  pv_solver *solver = pv_solver_new(model, NULL);
  const pv_report *report = NULL;
  while ((report = pv_solver_step(solver, INFINITY))->type != PV_REPORT_DONE) {
    const pv_result *result = report->result;
    EXPECT(model, !all->best.count || !is_better(model, &all->best, &result->bound) || !result->bound.count,
           "the bound %ld excludes the optimum", result->bound.at[0]);
    if (report->type != PV_REPORT_SOLUTION)
      continue;
    int32_t output = number_of(model, result->solution, true);
    EXPECT(model, output < all->assignments && wanted[output], "solution %d is wrong or repeated", found);
    EXPECT(model, !all->best.count || is_better(model, &result->objective, &previous), "solution %d is no better",
           found);
    wanted[output] = all->best.count > 0;
    previous = result->objective;
    order[found++] = number_of(model, result->solution, false);
  }
  order[found] = -1;
  expect_conclusion(all, report->result, outputs);
  EXPECT(model, report->result->solution_count == found, "it reported %d solutions", found);
  pv_solver_free(solver);
  describe_on_abort(NULL);
  return order;
}

#include "engine/model/solving/project_model.h"

#include "engine/model/lowering/schedule.h"
#include "engine/support/integers.h"

/* Where a resource's amounts go: a budget, or a field of a bank. */
typedef struct field {
  int32_t source, shift;
} field;

static bool draws_can_be_summed(const pv_model *model) {
  int64_t total = 0;
  for (int32_t t = 0; t < model->tasks.count; t++)
    for (int32_t m = 0; m < model->tasks.at[t].mode_count; m++) {
      const pv_mode *mode = &model->tasks.at[t].modes[m];
      for (int32_t u = 0; u < mode->use_count; u++)
        if (model->resources.at[mode->uses[u].resource].is_budget && (total += mode->uses[u].amount) > INT64_MAX / 2)
          return false;
    }
  return true;
}

bool pv_is_project(const pv_model *model) {
  if (!pv_is_plain_schedule(model))
    return false;
  for (int32_t r = 0; r < model->resources.count; r++)
    if (model->resources.at[r].setup_count > 0 || model->resources.at[r].unavailable_count > 0)
      return false;
  for (int32_t i = 0; i < model->precedences.count; i++) {
    pv_precedence precedence = model->precedences.at[i];
    if (precedence.type != PV_END_TO_START || precedence.min_lag < 0 || precedence.has_max_lag)
      return false;
  }
  for (int32_t t = 0; t < model->tasks.count; t++)
    if (model->tasks.at[t].optional)
      return false;
  return draws_can_be_summed(model);
}

static void pack_resources(pv_project *project, const pv_model *model, field *fields, pv_bank *banks,
                           pv_memory *memory) {
  int64_t *budgets = pv_keep(memory, (size_t)model->resources.count + 1, sizeof *budgets);
  for (int32_t r = 0, used = 64; r < model->resources.count; r++) {
    int64_t capacity = model->resources.at[r].capacity;
    if (model->resources.at[r].is_budget) {
      fields[r].source = project->budget_count;
      budgets[project->budget_count++] = capacity;
      continue;
    }
    int width = 64 - __builtin_clzll((uint64_t)capacity | 1);
    if (used + width >= 64) {
      project->bank_count++;
      used = 0;
    }
    fields[r] = (field){project->bank_count - 1, used};
    pv_bank *bank = &banks[fields[r].source];
    bank->guards |= pv_bit(used + width);
    bank->idle |= bank->guards | (uint64_t)capacity << used;
    used += width + 1;
  }
  project->banks = banks;
  project->budgets = budgets;
}

/* `sums` is zeroed working space for each bank. Returns false if the mode asks for more than there is. */
static bool pack_mode(pv_method *method, const pv_model *model, const pv_mode *mode, const field *fields,
                      uint64_t *sums, pv_memory *memory) {
  pv_demand *demands = pv_keep(memory, (size_t)mode->use_count + 1, sizeof *demands);
  int32_t needs = 0;
  int32_t draws = 0;
  bool fits = true;
  for (int32_t u = 0; u < mode->use_count; u++) {
    pv_use use = mode->uses[u];
    const pv_resource *resource = &model->resources.at[use.resource];
    field at = fields[use.resource];
    if (use.amount == 0 || (mode->duration == 0 && !resource->is_budget))
      continue;
    if (use.amount > resource->capacity) {
      fits = false;
    } else if (resource->is_budget) {
      demands[mode->use_count - ++draws] = (pv_demand){(uint64_t)use.amount, at.source};
    } else {
      if (sums[at.source] == 0)
        demands[needs++].source = at.source;
      sums[at.source] |= (uint64_t)use.amount << at.shift;
    }
  }
  for (int32_t i = 0; i < needs; i++) {
    demands[i].amount = sums[demands[i].source];
    sums[demands[i].source] = 0;
  }
  *method = (pv_method){mode->duration, demands, demands + mode->use_count - draws, needs, draws};
  return fits;
}

static bool list_methods(pv_project_model *view, const pv_model *model, pv_memory *memory) {
  size_t resources = (size_t)model->resources.count + 1;
  field *fields = pv_keep(memory, resources, sizeof *fields);
  pv_bank *banks = pv_keep(memory, resources, sizeof *banks);
  uint64_t *sums = pv_keep(memory, resources, sizeof *sums);
  int32_t *first = pv_keep(memory, (size_t)model->tasks.count + 1, sizeof *first);
  PV_VECTOR(pv_method) methods = {0};
  PV_VECTOR(int32_t) modes = {0};
  pack_resources(&view->project, model, fields, banks, memory);
  for (int32_t t = 0; t < model->tasks.count; t++) {
    for (int32_t m = 0; m < model->tasks.at[t].mode_count; m++) {
      pv_method method;
      if (!pack_mode(&method, model, &model->tasks.at[t].modes[m], fields, sums, memory))
        continue;
      PV_PUSH(memory, methods, method);
      PV_PUSH(memory, modes, m);
      for (int32_t i = 0; i < method.need_count; i++)
        banks[method.needs[i].source].users += banks[method.needs[i].source].users < model->tasks.count;
    }
    first[t + 1] = methods.count;
    if (methods.count == first[t])
      return false;
  }
  view->project.first_method = first;
  view->project.methods = methods.at;
  view->modes = modes.at;
  return true;
}

static void list_windows(pv_project *project, const pv_model *model, pv_memory *memory) {
  int64_t *releases = pv_keep(memory, 2 * (size_t)project->count, sizeof *releases);
  int64_t *deadlines = releases + project->count;
  for (int32_t t = 0; t < project->count; t++) {
    releases[t] = model->tasks.at[t].release;
    deadlines[t] = pv_most(0, model->tasks.at[t].deadline);
    if (deadlines[t] < project->horizon)
      project->deadlines = deadlines;
  }
  project->releases = releases;
}

static void link_tasks(pv_project *project, const pv_model *model, int direction, pv_memory *memory) {
  const pv_precedence *all = model->precedences.at;
  int32_t *first = pv_keep(memory, (size_t)project->count + 1, sizeof *first);
  pv_lagged_link *links = pv_keep(memory, (size_t)model->precedences.count + 1, sizeof *links);
  for (int32_t i = 0; i < model->precedences.count; i++)
    first[direction ? all[i].before : all[i].after]++;
  for (int32_t t = 0; t < project->count; t++)
    first[t + 1] += first[t];
  for (int32_t i = 0; i < model->precedences.count; i++) {
    int32_t ends[2] = {all[i].before, all[i].after};
    links[--first[ends[!direction]]] = (pv_lagged_link){all[i].min_lag, ends[direction]};
  }
  project->first_link[direction] = first;
  project->links[direction] = links;
}

static bool sort_network(pv_project *project, pv_memory *memory) {
  int32_t *sorted = pv_keep(memory, (size_t)project->count, sizeof *sorted);
  int32_t *awaited = pv_allocate(memory, (size_t)project->count, sizeof *awaited);
  int32_t count = 0;
  for (int32_t t = 0; t < project->count; t++) {
    awaited[t] = project->first_link[0][t + 1] - project->first_link[0][t];
    if (awaited[t] == 0)
      sorted[count++] = t;
  }
  for (int32_t done = 0; done < count; done++) {
    const int32_t *first = project->first_link[1] + sorted[done];
    for (int32_t i = first[0]; i < first[1]; i++)
      if (--awaited[project->links[1][i].task] == 0)
        sorted[count++] = project->links[1][i].task;
  }
  pv_release(memory, awaited);
  project->sorted = sorted;
  return count == project->count;
}

bool pv_model_project(pv_project_model *view, const pv_model *model, pv_memory *memory) {
  view->project = (pv_project){.count = model->tasks.count, .horizon = pv_model_horizon(model)};
  list_windows(&view->project, model, memory);
  for (int direction = 0; direction < 2; direction++)
    link_tasks(&view->project, model, direction, memory);
  return sort_network(&view->project, memory) && list_methods(view, model, memory);
}

void pv_project_plan_from_solution(const pv_project_model *view, const pv_solution *solution, pv_project_plan *plan) {
  plan->cost = (pv_project_cost){0};
  for (int32_t t = 0; t < view->project.count; t++) {
    int32_t method = view->project.first_method[t];
    while (view->modes[method] != solution->tasks[t].mode)
      method++;
    plan->methods[t] = method;
    plan->starts[t] = solution->tasks[t].start;
    plan->cost.makespan = pv_most(plan->cost.makespan, solution->tasks[t].end);
  }
}

void pv_solution_from_project_plan(const pv_project_model *view, const pv_project_plan *plan, pv_solution *solution) {
  for (int32_t t = 0; t < view->project.count; t++) {
    int32_t method = plan->methods[t];
    int64_t end = plan->starts[t] + view->project.methods[method].duration;
    solution->tasks[t] = (pv_placement){plan->starts[t], end, view->modes[method], true};
  }
}

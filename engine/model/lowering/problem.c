#include "engine/model/lowering/problem.h"

#include "engine/kernel/sink.h"
#include "engine/model/lowering/leaning.h"
#include "engine/model/lowering/lowering.h"
#include "engine/model/lowering/substitution.h"
#include "engine/model/open_values.h"

/* Schedules do best with few learnt clauses, and other problems with more. */
enum { GENERAL_CLAUSE_LIMIT = 4000 };
/* All the bounds of an integer add to one score, which would otherwise outrank every Boolean. */
static const double general_integer_weight = 0.3;

pv_var pv_lower_declaration(pv_space *space, const pv_declaration *declaration) {
  space->scheduler.work += 4 + declaration->value_count + declaration->attribute.count;
  if (declaration->system)
    return declaration->system->make(space, declaration->attribute);
  pv_var x = pv_new_int(space, declaration->min, declaration->max);
  if (declaration->values)
    pv_restrict(space, x, declaration->values, declaration->value_count, PV_UNEXPLAINED);
  return x;
}

static bool lower_declarations(pv_problem *problem, pv_space *space) {
  for (int32_t d = 0; d < problem->model->declarations.count; d++) {
    const pv_declaration *declaration = &problem->model->declarations.at[d];
    for (int32_t i = 0; i < pv_values_in(declaration); i++) {
      problem->variables[declaration->first + i] = pv_lower_declaration(space, declaration);
      if (pv_should_stop(space, 0))
        return false;
    }
  }
  return true;
}

static bool is_unification(const pv_expression *expression) {
  return expression->op == PV_OP_EQ && expression->items[0]->op == PV_OP_VARIABLE &&
         expression->items[1]->op == PV_OP_VARIABLE;
}

/* Unifications come first, so that the other constraints are posted on one variable of each class. */
static void lower_unifications(pv_problem *problem, pv_space *space) {
  const pv_model *model = problem->model;
  for (int32_t c = 0; c < model->constraints.count; c++) {
    const pv_expression *require = model->constraints.at[c].require;
    if (is_unification(require))
      pv_unify(space, problem->variables[require->items[0]->value], problem->variables[require->items[1]->value],
               PV_UNEXPLAINED);
  }
  /* The builder ruled out overflow from each variable's own bounds, so what stands for it must keep them. */
  for (int32_t i = 0; i < model->value_count && space->store.aliases.count > 0; i++) {
    pv_var own = problem->variables[i];
    if (pv_is_handle(space, own))
      continue;
    problem->variables[i] = pv_representative(space, own);
    pv_set_min(space, problem->variables[i], pv_min(space, own), PV_UNEXPLAINED);
    pv_set_max(space, problem->variables[i], pv_max(space, own), PV_UNEXPLAINED);
  }
}

/* A unification has not been made if it closes a cycle of renamings that disagrees with it. */
static bool is_unified(const pv_lowering *lower, const pv_expression *require) {
  return is_unification(require) &&
         pv_same(lower->space, lower->variables[require->items[0]->value], lower->variables[require->items[1]->value]);
}

static bool lower_constraints(pv_lowering *lower) {
  pv_space *space = lower->space;
  for (int32_t c = 0; c < lower->model->constraints.count; c++) {
    const pv_constraint *constraint = &lower->model->constraints.at[c];
    pv_region_mark mark = space->scheduler.scratch.top;
    lower->consistency = constraint->consistency;
    if (!is_unified(lower, constraint->require))
      pv_impose_expression(lower, constraint->require, true, PV_TRUE);
    space->scheduler.scratch.top = mark;
    if (pv_should_stop(space, 256))
      return false;
  }
  lower->consistency = PV_CONSISTENCY_DEFAULT;
  return true;
}

/* To branch on a term of a task does not ask that the task be present. */
static pv_var lower_phase_variable(pv_lowering *lower, const pv_expression *item) {
  return pv_is_task_term(item) ? pv_lower_task_variable(lower, item->op, (int32_t)item->items[0]->value)
                               : pv_lower_integer(lower, item);
}

static void lower_aims(pv_problem *problem, pv_lowering *lower, pv_memory *memory) {
  const pv_model *model = problem->model;
  lower->must_be_defined = true;
  for (int32_t i = 0; i < model->objectives.count; i++) {
    pv_var value = pv_lower_integer(lower, model->objectives.at[i].expression);
    problem->goals[i] = model->objectives.at[i].maximize ? pv_negate(value) : value;
  }
  problem->phase_variables = pv_keep(memory, (size_t)model->phases.count, sizeof(pv_var *));
  for (int32_t p = 0; p < model->phases.count; p++) {
    const pv_expression *array = model->phases.at[p].variables;
    problem->phase_variables[p] = pv_keep(memory, (size_t)array->count, sizeof(pv_var));
    for (int32_t i = 0; i < array->count; i++)
      problem->phase_variables[p][i] = lower_phase_variable(lower, array->items[i]);
  }
}

bool pv_lower_problem(pv_problem *problem, const pv_model *model, pv_space *space, pv_memory *memory) {
  *problem = (pv_problem){.model = model, .variables = pv_keep(memory, (size_t)model->value_count, sizeof(pv_var))};
  if (!pv_lower_variables(problem, space) || !pv_lower_schedule(&problem->schedule, model, space, memory))
    return false;
  pv_lowering lower = {.space = space,
                       .model = model,
                       .schedule = &problem->schedule,
                       .variables = problem->variables,
                       .equation_memory = memory};
  problem->first_auxiliary = pv_variable_count(space);
  bool finished = lower_constraints(&lower);
  problem->end_auxiliary = pv_variable_count(space);
  if (finished) {
    lower_aims(problem, &lower, memory);
    if (lower.equations.count > 0)
      pv_presolve_equations(space, lower.equations.at, lower.equations.count);
    if (lower.equations.count > 0 && model->objectives.count > 0)
      problem->addends = pv_find_addends(space, problem->goals[0], lower.equations.at, lower.equations.count, memory);
    pv_strengthen_tests(&lower);
  }
  problem->overflowed = lower.overflowed;
  pv_end_lowering(&lower);
  return finished;
}

bool pv_lower_addition(pv_problem *part, const pv_schedule *schedule, pv_space *space) {
  if (!lower_declarations(part, space))
    return false;
  lower_unifications(part, space);
  pv_lowering lower = {.space = space, .model = part->model, .schedule = schedule, .variables = part->variables};
  bool finished = lower_constraints(&lower);
  part->overflowed = lower.overflowed;
  pv_end_lowering(&lower);
  return finished;
}

void pv_aim_at_solution(const pv_problem *problem, pv_search *search, const pv_solution *solution) {
  for (int32_t i = 0; solution->values && i < problem->model->value_count; i++)
    if (solution->values[i] != PV_NOT_GIVEN && !pv_is_handle(search->space, problem->variables[i]))
      pv_search_aim(search, problem->variables[i], solution->values[i]);
  if (solution->tasks)
    pv_aim_at_schedule(&problem->schedule, search, solution);
}

static bool reports_approximations(const pv_model *model) {
  bool any = false;
  for (int32_t d = 0; d < model->declarations.count; d++) {
    const pv_declaration *declared = &model->declarations.at[d];
    any |= declared->reported && declared->system && declared->system->is_approximate;
  }
  return any;
}

/* The reported variables come first, so that enumeration need not remember what it has reported. Values that
 * stand for many are split last, and must be remembered. */
static void add_own_phases(const pv_problem *problem, pv_search *search) {
  const pv_model *model = problem->model;
  bool enumerates = model->objectives.count == 0 && model->options.solutions > 1 && !reports_approximations(model);
  pv_var *variables = pv_scratch(search->space, (size_t)model->value_count, sizeof *variables);
  for (int reported = 1; reported >= 0; reported--) {
    int32_t count = 0;
    for (int32_t d = 0; d < model->declarations.count; d++) {
      const pv_declaration *declaration = &model->declarations.at[d];
      if (declaration->system && declaration->system->is_approximate)
        continue;
      for (int32_t i = 0; i < pv_values_in(declaration) && (declaration->reported || !enumerates) == reported; i++)
        variables[count++] = problem->variables[declaration->first + i];
    }
    pv_search_fall_back_on(search, variables, count);
    if (reported && enumerates)
      pv_search_project(search, variables, count);
  }
}

/* Without learning, a choice among a constraint's cases would be refuted once for every value of the times before it.
 */
static void branch_on_cases(const pv_problem *problem, pv_search *search) {
  pv_space *space = search->space;
  pv_var *cases = pv_scratch(space, (size_t)(problem->end_auxiliary - problem->first_auxiliary), sizeof *cases);
  int32_t count = 0;
  for (int32_t variable = problem->first_auxiliary; variable < problem->end_auxiliary; variable++)
    if (pv_is_unfixed_integer(space, variable) && pv_min(space, pv_variable_view(variable)) == 0 &&
        pv_max(space, pv_variable_view(variable)) == 1)
      cases[count++] = pv_variable_view(variable);
  if (count > 0)
    pv_search_fall_back_on(search, cases, count);
}

void pv_direct_search(const pv_problem *problem, pv_search *search) {
  const pv_model *model = problem->model;
  search->follows_phases = model->strategy != PV_STRATEGY_AUTO;
  if (model->strategy == PV_STRATEGY_DEPTH_FIRST && search->space->learning &&
      model->restart_rule.kind != PV_RESTART_NEVER)
    pv_search_restart_by(search, model->restart_rule);
  if (model->tasks.count == 0) {
    search->clause_limit = GENERAL_CLAUSE_LIMIT;
    search->space->activity.integer_weight = general_integer_weight;
  }
  for (int32_t i = 0; i < model->objectives.count; i++)
    pv_search_add_goal(search, problem->goals[i]);
  for (int32_t p = 0; p < model->phases.count; p++) {
    const pv_phase *phase = &model->phases.at[p];
    pv_search_add_phase(search, problem->phase_variables[p], phase->variables->count, phase->select, phase->value);
  }
  add_own_phases(problem, search);
  search->may_repeat = model->is_approximate;
  pv_direct_schedule_search(&problem->schedule, search);
  if (model->tasks.count > 0 && !search->space->learning)
    branch_on_cases(problem, search);
  if (!pv_is_regular_schedule(model))
    pv_search_rank_all(search);
  if (!model->hint.values)
    pv_lean_to_objective(problem, search);
  pv_aim_at_solution(problem, search, &model->hint);
  for (int32_t i = 0; model->hint.values && i < model->value_count; i++)
    if (model->hint.values[i] != PV_NOT_GIVEN)
      pv_rouse_variable(search->space, problem->variables[i].index >> 1);
}

/* The reported variables come first, so that the numbers in their values do not depend on the others. */
static void read_open_values(const pv_problem *problem, const pv_space *space, pv_solution *solution) {
  const pv_model *model = problem->model;
  pv_open_values *open = solution->open;
  pv_sink sink = pv_sink_in(open->memory);
  open->words.count = 0;
  for (int reported = 1; reported >= 0; reported--)
    for (int32_t d = 0; d < model->declarations.count; d++) {
      const pv_declaration *declaration = &model->declarations.at[d];
      for (int32_t i = 0; declaration->system && declaration->reported == reported && i < pv_values_in(declaration);
           i++) {
        declaration->system->describe(space, problem->variables[declaration->first + i], &sink);
        pv_set_open_value(solution, declaration->first + i, pv_sink_words(&sink));
        pv_empty_sink(&sink);
      }
    }
  pv_close_sink(&sink);
  open->claimed.count = model->objectives.count;
  for (int32_t i = 0; i < model->objectives.count; i++)
    open->claimed.at[i] = (model->objectives.at[i].maximize ? -1 : 1) * pv_min(space, problem->goals[i]);
}

void pv_read_solved_space(const pv_problem *problem, const pv_space *space, pv_solution *solution) {
  for (int32_t i = 0; i < problem->model->value_count; i++)
    solution->values[i] = pv_min(space, problem->variables[i]);
  if (solution->open)
    read_open_values(problem, space, solution);
  pv_read_schedule(&problem->schedule, space, solution);
}

/* Lowering the expressions of constraint systems: each largest tree of one system's operations goes to it whole. */
#include "engine/model/language/open_calls.h"
#include "engine/model/language/open_evaluation.h"
#include "engine/model/lowering/lowering.h"

#include <string.h>

static pv_formula formula_of(pv_lowering *lower, const pv_expression *node);

static bool is_conditional(const pv_expression *node) {
  const char *name = node->op == PV_OP_OPEN ? node->open->operation->name : NULL;
  return name && strcmp(name, "if") == 0;
}

/* Those of a problem's own constraints are kept, for `strengthen`. */
static pv_formula *new_formulas(pv_lowering *lower, int32_t count) {
  return lower->equation_memory ? pv_keep(lower->equation_memory, (size_t)count, sizeof(pv_formula))
                                : pv_scratch(lower->space, (size_t)count, sizeof(pv_formula));
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by PV_DEEPEST_EXPRESSION */
static pv_formula branch_of(pv_lowering *lower, const pv_expression *node, pv_literal taken) {
  pv_branch_mark mark = pv_enter_branch(lower);
  pv_formula branch = formula_of(lower, node);
  pv_leave_branch(lower, mark, taken);
  return branch;
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by PV_DEEPEST_EXPRESSION */
static pv_formula tree_of(pv_lowering *lower, const pv_expression *node) {
  pv_formula *items = new_formulas(lower, node->count);
  for (int32_t i = 0; i < node->count; i++) {
    if (i == 0 || !is_conditional(node))
      items[i] = formula_of(lower, node->items[i]);
    else
      items[i] = branch_of(lower, node->items[i],
                           i == 1 ? pv_is_true(items[0].variable) : pv_not(pv_is_true(items[0].variable)));
  }
  return (pv_formula){.sort = pv_sort_of(node),
                      .operation = node->op == PV_OP_OPEN ? node->open->operation : NULL,
                      .items = items,
                      .count = node->count};
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by PV_DEEPEST_EXPRESSION */
static pv_formula formula_of(pv_lowering *lower, const pv_expression *node) {
  if (node->op == PV_OP_OPEN && !node->open->operation)
    return (pv_formula){.sort = pv_sort_of(node), .value = node->open->value, .text = node->open->text};
  if (node->type == PV_TYPE_ARRAY || (node->op == PV_OP_OPEN && node->type == PV_TYPE_OPEN))
    return tree_of(lower, node);
  return (pv_formula){.sort = pv_sort_of(node), .variable = pv_lower_integer(lower, node)};
}

/* A problem's own computed value, such as its objective, is one more equation to strengthen. */
static void note_definition(pv_lowering *lower, const pv_system *system, pv_var value, pv_formula formula) {
  const pv_operation *equals = pv_find_operation(system, "eq");
  if (!lower->equation_memory || !system->strengthen || equals == &pv_unifies)
    return;
  pv_formula *sides = new_formulas(lower, 2);
  sides[0] = (pv_formula){.sort = PV_SORT_OWN, .variable = value};
  sides[1] = formula;
  pv_formula test = {.sort = PV_SORT_BOOLEAN, .operation = equals, .items = sides, .count = 2};
  PV_PUSH(lower->equation_memory, lower->tests, (pv_required_test){system, test});
}

pv_var pv_lower_open_value(pv_lowering *lower, const pv_expression *node) {
  pv_formula formula = node->open->operation ? tree_of(lower, node) : formula_of(lower, node);
  pv_literal defined = PV_TRUE;
  pv_var value = node->open->system->compute(lower->space, &formula, &defined);
  pv_needs(lower, defined);
  if (node->open->system->is_approximate && pv_holds(lower->space, defined))
    note_definition(lower, node->open->system, value, formula);
  return value;
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by PV_DEEPEST_EXPRESSION */
static bool is_ground(const pv_expression *node) {
  bool is = node->op == PV_OP_CONSTANT || node->op == PV_OP_OPEN || node->op == PV_OP_ARRAY;
  for (int32_t i = 0; is && i < node->count; i++)
    is = is_ground(node->items[i]);
  return is;
}

/* Returns whether that has settled the equation. */
static bool unify_with_value(pv_lowering *lower, const pv_expression *variable, const pv_expression *ground) {
  if (!lower->equation_memory || variable->op != PV_OP_VARIABLE || !is_ground(ground))
    return false;
  const pv_system *system = pv_system_of_value(variable);
  pv_evaluator evaluator = {.memory = lower->equation_memory, .model = lower->model, .solution = &(pv_solution){0}};
  int64_t value = 0;
  if (system->is_approximate || !pv_evaluate(&evaluator, ground, &value))
    return false;
  int outcome = system->unify_value(lower->space, lower->variables[variable->value], pv_attribute_at(value), false);
  if (outcome & PV_CLASHES)
    pv_fail(lower->space, PV_UNEXPLAINED);
  return outcome & (PV_CLASHES | PV_IDENTICAL);
}

static void lower_unification(pv_lowering *lower, const pv_expression *node, pv_literal equal) {
  const pv_expression *const *sides = node->items;
  if (pv_holds(lower->space, equal) &&
      (unify_with_value(lower, sides[0], sides[1]) || unify_with_value(lower, sides[1], sides[0])))
    return;
  pv_var x = pv_lower_integer(lower, sides[0]);
  pv_var y = pv_lower_integer(lower, sides[1]);
  if (!lower->space->failed)
    pv_post_unification(lower->space, x, y, equal);
}

pv_literal pv_lower_open_test(pv_lowering *lower, const pv_expression *node, const pv_literal *known) {
  pv_literal truth = known ? *known : pv_new_bool(lower->space);
  const pv_open_node *about = node->open;
  if (about->operation == &pv_unifies || about->operation == &pv_differs) {
    lower_unification(lower, node, about->operation == &pv_unifies ? truth : pv_not(truth));
    return truth;
  }
  pv_formula test = tree_of(lower, node);
  if (lower->equation_memory && about->system->strengthen && known && pv_holds(lower->space, truth))
    PV_PUSH(lower->equation_memory, lower->tests, (pv_required_test){about->system, test});
  about->system->impose(lower->space, &test, truth);
  return truth;
}

void pv_strengthen_tests(pv_lowering *lower) {
  pv_formula *together = new_formulas(lower, lower->tests.count);
  for (int32_t first = 0; first < lower->tests.count && !lower->space->failed; first++) {
    const pv_system *system = lower->tests.at[first].system;
    int32_t count = 0;
    for (int32_t i = first; system && i < lower->tests.count; i++)
      if (lower->tests.at[i].system == system) {
        together[count++] = lower->tests.at[i].test;
        lower->tests.at[i].system = NULL;
      }
    if (system)
      system->strengthen(lower->space, together, count);
  }
}

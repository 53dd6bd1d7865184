/* The constraints `x == y + c`, `x == c - y` and their Boolean forms join values into classes, in which each is a view
 * of the first. Under `b iff x == c`, the class of b is the Boolean that the store keeps for that value anyway. */
#include "engine/model/lowering/substitution.h"

#include "engine/model/lowering/lowering.h"

#include <stdlib.h>

/* With no larger a constant, no chain of views can overflow. */
enum { LARGEST_SHIFT = 1 << 24, LARGEST_RENAMING = 16 /* in nodes */ };

/* Views here are of a solution's values, not of the store's variables. */
typedef struct member {
  pv_var parent;
  const pv_declaration *declaration;
  pv_var tested; /* in the first of a class, if `is_test`: `truth` is 1 exactly where this is 0 */
  pv_var truth;
  bool is_test;
} member;

/* The sum of its views and its constant. */
typedef struct small_sum {
  pv_var views[2];
  int32_t count;
  int64_t constant;
} small_sum;

static pv_var value_view(int64_t value) {
  return (pv_var){2 * (int32_t)value, 0};
}

/* The view `x`, where its own variable equals `equal`. */
static pv_var through(pv_var x, pv_var equal) {
  return pv_shift(x.index & 1 ? pv_negate(equal) : equal, x.offset);
}

/* The variable of `x`, where `x` equals `equal`. */
static pv_var solve_for(pv_var x, pv_var equal) {
  return through((pv_var){x.index, 0}, pv_shift(equal, -x.offset));
}

/* As a view of the first of its class. It halves the path. */
static pv_var find(member *members, pv_var x) {
  for (member *own = NULL; (own = &members[x.index >> 1])->parent.index >> 1 != x.index >> 1;) {
    own->parent = through(own->parent, members[own->parent.index >> 1].parent);
    x = through(x, own->parent);
  }
  return x;
}

static bool add_node(small_sum *sum, const pv_expression *node, int64_t sign);

/* NOLINTNEXTLINE(misc-no-recursion): bounded by LARGEST_RENAMING */
static bool add_product(small_sum *sum, const pv_expression *factor, const pv_expression *node, int64_t sign) {
  return factor->op == PV_OP_CONSTANT && llabs(factor->value) == 1 && add_node(sum, node, sign * factor->value);
}

/* Returns false if the sum cannot hold it. NOLINTNEXTLINE(misc-no-recursion): bounded by LARGEST_RENAMING */
static bool add_node(small_sum *sum, const pv_expression *node, int64_t sign) {
  bool fits = true;
  switch (node->op) {
  case PV_OP_CONSTANT:
    sum->constant += sign * node->value;
    return llabs(sum->constant) <= LARGEST_SHIFT;
  case PV_OP_VARIABLE:
    if (sum->count == 2 || node->type == PV_TYPE_OPEN)
      return false;
    sum->views[sum->count++] = sign > 0 ? value_view(node->value) : pv_negate(value_view(node->value));
    return true;
  case PV_OP_NOT:
  case PV_OP_NEG:
    sum->constant += node->op == PV_OP_NOT ? sign : 0;
    return add_node(sum, node->items[0], -sign);
  case PV_OP_ADD:
  case PV_OP_SUB:
    for (int32_t i = 0; fits && i < node->count; i++)
      fits = add_node(sum, node->items[i], node->op == PV_OP_SUB && i == 1 ? -sign : sign);
    return fits;
  case PV_OP_DOT:
    for (int32_t i = 0; fits && i < node->items[0]->count; i++)
      fits = add_product(sum, node->items[0]->items[i], node->items[1]->items[i], sign);
    return fits;
  default:
    return false;
  }
}

/* Whether an `==`, `!=`, `iff` or `xor` is about so many views. If so, it compares their sum with 0; and `xor` says
 * that they equal 0. */
static bool read_sum(const pv_expression *test, int32_t count, small_sum *sum) {
  *sum = (small_sum){.constant = test->op == PV_OP_XOR ? -1 : 0};
  return test->size <= LARGEST_RENAMING && add_node(sum, test->items[0], 1) &&
         add_node(sum, test->items[1], test->op == PV_OP_XOR ? 1 : -1) && sum->count == count;
}

static void join(member *members, const pv_expression *require) {
  small_sum zero;
  if ((require->op != PV_OP_EQ && require->op != PV_OP_IFF && require->op != PV_OP_XOR) || !read_sum(require, 2, &zero))
    return;
  pv_var x = find(members, pv_shift(zero.views[0], zero.constant));
  pv_var y = find(members, pv_negate(zero.views[1]));
  if (x.index >> 1 > y.index >> 1)
    members[x.index >> 1].parent = solve_for(x, y);
  else if (x.index >> 1 < y.index >> 1)
    members[y.index >> 1].parent = solve_for(y, x);
}

static int64_t declared_span(const member *members, pv_var x) {
  return members[x.index >> 1].declaration->max - members[x.index >> 1].declaration->min;
}

static void note_test(member *members, const pv_expression *boolean, const pv_expression *test) {
  small_sum zero;
  if (boolean->op != PV_OP_VARIABLE || (test->op != PV_OP_EQ && test->op != PV_OP_NE) || !read_sum(test, 1, &zero))
    return;
  pv_var truth = find(members, value_view(boolean->value));
  pv_var tested = find(members, pv_shift(zero.views[0], zero.constant));
  member *first = &members[truth.index >> 1];
  if (first->is_test || declared_span(members, truth) != 1 || declared_span(members, tested) < 2)
    return;
  first->is_test = true;
  first->tested = tested;
  first->truth = test->op == PV_OP_EQ ? truth : pv_shift(pv_negate(truth), 1);
}

static member *find_classes(const pv_model *model, pv_space *space) {
  member *members = pv_allocate(&space->memory, (size_t)model->value_count + 1, sizeof *members);
  for (int32_t d = 0; d < model->declarations.count; d++) {
    const pv_declaration *declaration = &model->declarations.at[d];
    for (int32_t i = declaration->first; i < declaration->first + pv_values_in(declaration); i++)
      members[i] = (member){.parent = value_view(i), .declaration = declaration};
  }
  for (int32_t c = 0; c < model->constraints.count; c++)
    join(members, model->constraints.at[c].require);
  for (int32_t c = 0; c < model->constraints.count; c++) {
    const pv_expression *require = model->constraints.at[c].require;
    for (int side = 0; side < 2 && require->op == PV_OP_IFF; side++)
      note_test(members, require->items[side], require->items[!side]);
  }
  return members;
}

/* The builder ruled out overflow from each variable's own bounds, so what stands for it must keep them. */
static void keep_declared(pv_space *space, pv_var x, const pv_declaration *declaration) {
  space->scheduler.work += 4 + declaration->value_count;
  if (pv_set_min(space, x, declaration->min, PV_UNEXPLAINED) &&
      pv_set_max(space, x, declaration->max, PV_UNEXPLAINED) && declaration->values)
    pv_restrict(space, x, declaration->values, declaration->value_count, PV_UNEXPLAINED);
}

static pv_var lower_test(const pv_problem *problem, pv_space *space, const member *first) {
  pv_var tested = through(first->tested, problem->variables[first->tested.index >> 1]);
  return solve_for(first->truth, pv_as_int(space, pv_equals(space, tested, 0)));
}

/* Those in classes that are tests, or the others. */
static bool lower_members(pv_problem *problem, pv_space *space, member *members, bool tests) {
  for (int32_t i = 0; i < problem->model->value_count; i++) {
    pv_var x = find(members, value_view(i));
    bool is_first = x.index >> 1 == i;
    if (members[x.index >> 1].is_test != tests)
      continue;
    if (is_first && !tests) {
      problem->variables[i] = pv_lower_declaration(space, members[i].declaration);
    } else {
      problem->variables[i] =
          is_first ? lower_test(problem, space, &members[i]) : through(x, problem->variables[x.index >> 1]);
      keep_declared(space, problem->variables[i], members[i].declaration);
      if (space->failed)
        problem->variables[i] = pv_constant(members[i].declaration->min);
    }
    if (pv_should_stop(space, 0))
      return false;
  }
  return true;
}

bool pv_lower_variables(pv_problem *problem, pv_space *space) {
  member *members = find_classes(problem->model, space);
  bool finished = lower_members(problem, space, members, false) && lower_members(problem, space, members, true);
  pv_release(&space->memory, members);
  return finished;
}

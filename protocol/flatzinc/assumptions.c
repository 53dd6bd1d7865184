/* Narrowing assumed bounds, for a constraint that would overflow. What was built on the wider ones stays right. */
#include "engine/support/integers.h"
#include "protocol/flatzinc/reader.h"

#include <math.h>

enum { SHRINKAGE = 10 };

static bool is_assumed(const pv_flat_reader *reader, const pv_expression *node) {
  if (!node || node->op != PV_OP_VARIABLE || node->type != PV_TYPE_INT)
    return false;
  pv_flat_range certain = reader->ranges.at[node->value];
  return isinf(certain.low) || isinf(certain.high);
}

/* Keeps the values within `reach` of the one nearest 0, and returns how far they reached before. */
static int64_t narrow(pv_flat_reader *reader, const pv_expression *node, int64_t reach) {
  if (!is_assumed(reader, node))
    return 0;
  int64_t nearest = pv_least(pv_most(0, node->low), node->high);
  int64_t below = nearest - node->low;
  int64_t above = node->high - nearest;
  pv_bound_flat_variable(
      reader, (int32_t)node->value,
      (pv_flat_range){(double)(nearest - pv_least(below, reach)), (double)(nearest + pv_least(above, reach))});
  return pv_most(below, above);
}

static int64_t narrow_arguments(pv_flat_reader *reader, int64_t reach) {
  int64_t furthest = 0;
  for (int32_t a = 0; a < reader->arguments.count; a++) {
    pv_flat_argument argument = reader->arguments.at[a];
    furthest = pv_most(furthest, narrow(reader, argument.node, reach));
    for (int32_t i = 0; argument.is_array && i < argument.count; i++)
      furthest = pv_most(furthest, narrow(reader, pv_flat_item(argument, i).node, reach));
  }
  return furthest;
}

bool pv_narrow_flat_assumptions(pv_flat_reader *reader) {
  int64_t furthest = narrow_arguments(reader, INT64_MAX);
  return narrow_arguments(reader, furthest / SHRINKAGE) > 0;
}

void pv_review_flat_assumptions(pv_flat_reader *reader) {
  pv_model *model = reader->model;
  if (!model->assumes_bounds || model->objectives.count == 0)
    return;
  pv_objective goal = model->objectives.at[0];
  for (int32_t i = 0; i < reader->unbounded.count; i++) {
    pv_flat_range range = reader->ranges.at[reader->unbounded.at[i]];
    bool is_goal = goal.expression == model->declarations.at[reader->unbounded.at[i]].expression;
    if ((isinf(range.low) && !(is_goal && goal.maximize)) || (isinf(range.high) && !(is_goal && !goal.maximize)))
      return;
  }
  model->assumes_bounds = false;
  model->assumes_worst_objective = true;
}

/* One expression, as text and as a tree, in the terms of a fixed problem. */
#include "protocol/expression.h"
#include "engine/model/language/evaluate.h"
#include "tests/fuzz/fixture.h"

/* The solver trusts what the builder says of a node, so each value must agree with it. */
static void require_analysis(pv_evaluator *evaluator, const pv_expression *node) {
  for (int32_t i = 0; i < node->count; i++)
    require_analysis(evaluator, node->items[i]);
  if (node->type != PV_TYPE_INT && node->type != PV_TYPE_BOOL)
    return;
  int64_t value = 0;
  bool defined = pv_evaluate(evaluator, node, &value);
  if (evaluator->doubt != PV_SURE)
    return;
  require(defined || node->partial, "operator %d is undefined, but not partial", node->op);
  require(!defined || (value >= node->low && value <= node->high), "operator %d gives %ld, outside %ld to %ld",
          node->op, value, node->low, node->high);
}

static void try_expression(pv_slice input, bool is_text) {
  pv_model model = *fixture_model();
  model.memory = (pv_memory){.budget = &input_budget};
  pv_error error = {0};
  const pv_expression *expression =
      pv_parse_expression(&model, &(pv_expression_source){input.at, input.length, is_text, NULL}, &error);
  if (expression) {
    pv_evaluator evaluator = pv_evaluator_for(&model, fixture_solution(), &input_memory);
    evaluator.most_effort = 10000;
    require_analysis(&evaluator, expression);
  } else {
    require_placed_error(&error);
  }
  pv_memory_clear(&model.memory);
}

void fuzz(pv_slice input) {
  try_expression(input, !input.length || *input.at != '{');
}

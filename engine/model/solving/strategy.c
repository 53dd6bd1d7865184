#include "engine/model/solving/strategy.h"

bool pv_enumerates(const pv_model *model) {
  return model->objectives.count == 0 && !model->improve && model->options.solutions > 1;
}

const pv_manner *pv_manner_of(pv_strategy strategy) {
  static const pv_manner *const manners[] = {[PV_STRATEGY_AUTO] = &pv_plain_manner,
                                             [PV_STRATEGY_DEPTH_FIRST] = &pv_plain_manner,
                                             [PV_STRATEGY_BREADTH_FIRST] = &pv_breadth_first,
                                             [PV_STRATEGY_ITERATIVE_DEEPENING] = &pv_iterative_deepening,
                                             [PV_STRATEGY_GUIDED] = &pv_guided};
  return manners[strategy];
}

/* Learning wins by far where search must prove, and loses where it enumerates or follows orders. It jumps back and
 * restarts, so it has no tree to walk by levels. It spares a guiding client most of its decisions. No clause can
 * exclude a solution whose values stand for many, and clauses over such values are seldom of use again. */
bool pv_should_learn(const pv_model *model, pv_strategy strategy) {
  if (model->is_approximate &&
      (pv_enumerates(model) || (model->options.learning == PV_LEARNING_AUTO && model->tasks.count == 0)))
    return false;
  if (strategy == PV_STRATEGY_GUIDED)
    return model->options.learning != PV_LEARNING_OFF && !pv_enumerates(model);
  if (pv_manner_of(strategy) != &pv_plain_manner)
    return false;
  if (model->options.learning != PV_LEARNING_AUTO)
    return model->options.learning == PV_LEARNING_ON;
  return strategy == PV_STRATEGY_AUTO && !pv_enumerates(model);
}

/* Rivals that enumerate, or that follow the same phases, would only repeat each other's work. A search with a
 * real objective returns to its root, so its tree cannot be divided. */
bool pv_can_use_threads(const pv_model *model, pv_strategy strategy) {
  if (model->options.threads < 2 || pv_manner_of(strategy) != &pv_plain_manner)
    return false;
  if (model->is_approximate && model->objectives.count > 0 && !pv_should_learn(model, strategy))
    return false;
  return !pv_should_learn(model, strategy) || (strategy == PV_STRATEGY_AUTO && !pv_enumerates(model));
}

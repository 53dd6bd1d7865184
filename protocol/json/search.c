/* The `search` section. */
#include "protocol/json/sections.h"
#include "protocol/language/expressions.h"

static const pv_choice strategies[] = {
    {"auto", PV_STRATEGY_AUTO},
    {"depth_first", PV_STRATEGY_DEPTH_FIRST},
    {"breadth_first", PV_STRATEGY_BREADTH_FIRST},
    {"iterative_deepening", PV_STRATEGY_ITERATIVE_DEEPENING},
    {"guided", PV_STRATEGY_GUIDED},
    {0},
};

static const pv_choice selections[] = {
    {"input_order", PV_SELECT_INPUT_ORDER}, {"first_fail", PV_SELECT_FIRST_FAIL}, {"smallest", PV_SELECT_SMALLEST},
    {"largest", PV_SELECT_LARGEST},         {"activity", PV_SELECT_ACTIVITY},     {0},
};

static const pv_choice value_orders[] = {
    {"min", PV_VALUE_MIN}, {"max", PV_VALUE_MAX}, {"split", PV_VALUE_SPLIT}, {"random", PV_VALUE_RANDOM}, {0},
};

typedef struct draft {
  const pv_expression *variables;
  int select, value;
} draft;

static bool read_variables(pv_reader *reader, json_t *value, void *target) {
  draft *phase = target;
  phase->variables = pv_read_flat_array(reader, value);
  for (int32_t i = 0; phase->variables && i < phase->variables->count; i++)
    if (phase->variables->items[i]->partial && !pv_is_task_term(phase->variables->items[i]))
      return pv_reject(reader, "search cannot branch on item %d, which may be undefined", i);
  return phase->variables != NULL;
}

static bool read_select(pv_reader *reader, json_t *value, void *target) {
  return pv_read_choice(reader, value, selections, &((draft *)target)->select);
}

static bool read_value(pv_reader *reader, json_t *value, void *target) {
  return pv_read_choice(reader, value, value_orders, &((draft *)target)->value);
}

static const pv_key phase_keys[] = {
    {"variables", .read = read_variables, .required = true},
    {"select", .read = read_select},
    {"value", .read = read_value},
    {0},
};

static bool read_phase(pv_reader *reader, json_t *value, void *target) {
  pv_model *model = target;
  draft phase = {.select = PV_SELECT_INPUT_ORDER, .value = PV_VALUE_MIN};
  if (!pv_read_object(reader, value, phase_keys, &phase))
    return false;
  PV_PUSH(&model->memory, model->phases,
          (pv_phase){phase.variables, (pv_selection)phase.select, (pv_value_order)phase.value});
  return true;
}

static bool read_branch(pv_reader *reader, json_t *value, void *target) {
  return pv_read_items(reader, value, read_phase, target);
}

static bool read_strategy(pv_reader *reader, json_t *value, void *target) {
  int strategy = 0;
  if (!pv_read_choice(reader, value, strategies, &strategy))
    return false;
  ((pv_model *)target)->strategy = (pv_strategy)strategy;
  return true;
}

static const pv_key search_keys[] = {
    {"strategy", .read = read_strategy},
    {"branch", .read = read_branch},
    {0},
};

bool pv_read_search(pv_reader *reader, json_t *value, void *target) {
  return pv_read_object(reader, value, search_keys, target);
}

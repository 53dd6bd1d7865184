/* Annotations. Those that are unknown are passed over. */
#include "engine/support/integers.h"
#include "protocol/flatzinc/reader.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { DEEPEST_SEARCH = 64 };

typedef struct meaning {
  const char *name;
  int value;
} meaning;

/* Each list ends with what any other name means. */
static const meaning selections[] = {
    {"first_fail", PV_SELECT_FIRST_FAIL}, {"most_constrained", PV_SELECT_FIRST_FAIL}, {"smallest", PV_SELECT_SMALLEST},
    {"largest", PV_SELECT_LARGEST},       {"dom_w_deg", PV_SELECT_ACTIVITY},          {"impact", PV_SELECT_ACTIVITY},
    {"occurrence", PV_SELECT_ACTIVITY},   {"anti_first_fail", PV_SELECT_MOST_VALUES}, {"max_regret", PV_SELECT_REGRET},
    {NULL, PV_SELECT_INPUT_ORDER},
};

static const meaning value_orders[] = {
    {"indomain_max", PV_VALUE_MAX},
    {"indomain_reverse_split", PV_VALUE_UPPER_HALF},
    {"outdomain_min", PV_VALUE_MAX},
    {"indomain_split", PV_VALUE_SPLIT},
    {"indomain_interval", PV_VALUE_SPLIT},
    {"indomain_median", PV_VALUE_MEDIAN},
    {"indomain_middle", PV_VALUE_MIDDLE},
    {"indomain_random", PV_VALUE_RANDOM},
    {"outdomain_random", PV_VALUE_RANDOM},
    {"indomain_split_random", PV_VALUE_RANDOM},
    {NULL, PV_VALUE_MIN},
};

static const meaning restart_kinds[] = {
    {"restart_constant", PV_RESTART_CONSTANT},
    {"restart_linear", PV_RESTART_LINEAR},
    {"restart_geometric", PV_RESTART_GEOMETRIC},
    {"restart_luby", PV_RESTART_LUBY},
    {NULL, PV_RESTART_NEVER},
};

static int meaning_of(pv_slice name, const meaning *choices) {
  while (choices->name && !pv_flat_is(name, choices->name))
    choices++;
  return choices->value;
}

static bool skip_arguments(pv_flat_lexer *lexer) {
  return !pv_flat_take(lexer, '(') || pv_flat_skip_past(lexer, ')');
}

/* With the comma before it. */
static bool read_choice(pv_flat_lexer *lexer, const meaning *choices, int *value) {
  if (!pv_flat_expect(lexer, ',', "\",\""))
    return false;
  *value = meaning_of(pv_flat_token(lexer), choices);
  return pv_flat_expect(lexer, PV_FLAT_NAME, "an annotation") && skip_arguments(lexer);
}

static bool read_array(pv_flat_reader *reader, pv_flat_argument *array) {
  size_t place = reader->lexer.start;
  return pv_read_flat_value(reader, array) &&
         (array->is_array || pv_flat_refuse(&reader->lexer, place, 422, "the annotation needs an array here")) &&
         pv_charge_flat_items(reader, array->count, place);
}

static bool read_phase(pv_flat_reader *reader, bool has_precision) {
  pv_flat_lexer *lexer = &reader->lexer;
  size_t place = lexer->start;
  pv_flat_argument array = {0};
  pv_flat_argument precision = {0};
  int select = 0;
  int order = 0;
  if (!read_array(reader, &array) ||
      (has_precision && !(pv_flat_expect(lexer, ',', "\",\"") && pv_read_flat_value(reader, &precision))) ||
      !read_choice(lexer, selections, &select) || !read_choice(lexer, value_orders, &order))
    return false;
  reader->nodes.count = 0;
  for (int32_t i = 0; i < array.count; i++) {
    const pv_expression *item = pv_flat_item(array, i).node;
    if (item && item->op == PV_OP_VARIABLE)
      PV_PUSH(&reader->scratch, reader->nodes, item);
  }
  pv_fault fault;
  const pv_expression *variables = pv_make_array(reader->model, reader->nodes.at, reader->nodes.count, &fault);
  if (!variables)
    return pv_flat_refuse(lexer, place, 422, "%s", fault.detail);
  if (variables->count > 0)
    PV_PUSH(&reader->model->memory, reader->model->phases,
            (pv_phase){variables, (pv_selection)select, (pv_value_order)order});
  return pv_flat_skip_past(lexer, ')');
}

/* Only integers and Booleans are hinted, and the first value for each stands. */
static void hint(pv_model *model, const pv_expression *variable, const pv_expression *value) {
  if (!variable || !value || variable->op != PV_OP_VARIABLE || variable->type == PV_TYPE_OPEN ||
      value->op != PV_OP_CONSTANT)
    return;
  if (!model->hint.values) {
    model->hint.values = pv_keep(&model->memory, (size_t)model->value_count, sizeof *model->hint.values);
    for (int32_t i = 0; i < model->value_count; i++)
      model->hint.values[i] = PV_NOT_GIVEN;
  }
  if (model->hint.values[variable->value] == PV_NOT_GIVEN)
    model->hint.values[variable->value] = value->value;
}

static bool read_warm_start(pv_flat_reader *reader) {
  pv_flat_argument variables = {0};
  pv_flat_argument values = {0};
  if (!read_array(reader, &variables) || !pv_flat_expect(&reader->lexer, ',', "\",\"") || !read_array(reader, &values))
    return false;
  for (int32_t i = 0; i < variables.count && i < values.count; i++)
    hint(reader->model, pv_flat_item(variables, i).node, pv_flat_item(values, i).node);
  return pv_flat_skip_past(&reader->lexer, ')');
}

/* Below 1 it counts as 1. */
static bool read_factor(pv_flat_lexer *lexer, double *factor) {
  char digits[64];
  pv_slice token = pv_flat_token(lexer);
  snprintf(digits, sizeof digits, "%.*s", (int)pv_least((int64_t)token.length, sizeof digits), token.at);
  *factor = fmax(1, strtod(digits, NULL));
  return pv_flat_take(lexer, PV_FLAT_FLOAT) || pv_flat_take(lexer, PV_FLAT_INTEGER);
}

/* One whose arguments are not written as numbers is passed over. */
static bool read_restarts(pv_flat_reader *reader, pv_restart_kind kind) {
  pv_flat_lexer *lexer = &reader->lexer;
  pv_restart_rule rule = {kind, 1, 1};
  if ((kind != PV_RESTART_GEOMETRIC || (read_factor(lexer, &rule.base) && pv_flat_take(lexer, ','))) &&
      read_factor(lexer, &rule.scale))
    reader->model->restart_rule = rule;
  return pv_flat_skip_past(lexer, ')');
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by DEEPEST_SEARCH */
static bool read_search(pv_flat_reader *reader, int depth) {
  pv_flat_lexer *lexer = &reader->lexer;
  pv_slice name = pv_flat_token(lexer);
  if (depth > DEEPEST_SEARCH)
    return pv_flat_refuse(lexer, lexer->start, 422, "search annotations are nested more than %d deep", DEEPEST_SEARCH);
  if (!pv_flat_expect(lexer, PV_FLAT_NAME, "an annotation"))
    return false;
  if (!pv_flat_take(lexer, '('))
    return true;
  if (pv_flat_is(name, "int_search") || pv_flat_is(name, "bool_search") || pv_flat_is(name, "set_search"))
    return read_phase(reader, false);
  if (meaning_of(name, restart_kinds) != PV_RESTART_NEVER)
    return read_restarts(reader, (pv_restart_kind)meaning_of(name, restart_kinds));
  if (pv_flat_is(name, "float_search"))
    return read_phase(reader, true);
  if (pv_flat_is(name, "warm_start") || pv_flat_is(name, "warm_start_int") || pv_flat_is(name, "warm_start_bool"))
    return read_warm_start(reader);
  if ((pv_flat_is(name, "seq_search") || pv_flat_is(name, "warm_start_array")) && pv_flat_take(lexer, '[')) {
    for (bool more = true; more && lexer->kind != ']'; more = pv_flat_take(lexer, ','))
      if (!read_search(reader, depth + 1))
        return false;
    if (!pv_flat_expect(lexer, ']', "\",\" or \"]\""))
      return false;
  }
  return pv_flat_skip_past(lexer, ')');
}

static bool read_dimension(pv_flat_reader *reader, pv_flat_dimension *dimension) {
  pv_flat_lexer *lexer = &reader->lexer;
  *dimension = (pv_flat_dimension){1, 0};
  if (pv_flat_take(lexer, '{'))
    return pv_flat_expect(lexer, '}', "\"}\"");
  return pv_take_flat_integer(reader, &dimension->first) && pv_flat_expect(lexer, PV_FLAT_DOTS, "\"..\"") &&
         pv_take_flat_integer(reader, &dimension->last);
}

static bool read_dimensions(pv_flat_reader *reader, pv_flat_notes *notes) {
  pv_flat_lexer *lexer = &reader->lexer;
  notes->is_output = true;
  notes->dimension_count = 0;
  if (!pv_flat_expect(lexer, '(', "\"(\"") || !pv_flat_expect(lexer, '[', "\"[\""))
    return false;
  for (bool more = true; more && lexer->kind != ']'; more = pv_flat_take(lexer, ',')) {
    if (notes->dimension_count == PV_MOST_DIMENSIONS)
      return pv_flat_refuse(lexer, lexer->start, 422, "an array has at most %d dimensions", PV_MOST_DIMENSIONS);
    if (!read_dimension(reader, &notes->dimensions[notes->dimension_count++]))
      return false;
  }
  return pv_flat_expect(lexer, ']', "\",\" or \"]\"") && pv_flat_expect(lexer, ')', "\")\"");
}

static bool read_annotation(pv_flat_reader *reader, pv_flat_notes *notes) {
  pv_flat_lexer *lexer = &reader->lexer;
  pv_slice name = pv_flat_token(lexer);
  if (pv_flat_take(lexer, PV_FLAT_STRING))
    return true;
  if (notes->is_of_solve)
    return read_search(reader, 1);
  if (!pv_flat_expect(lexer, PV_FLAT_NAME, "an annotation"))
    return false;
  if (pv_flat_is(name, "output_array"))
    return read_dimensions(reader, notes);
  if (pv_flat_is(name, "output_var"))
    notes->is_output = true;
  else if (pv_flat_is(name, "domain") || pv_flat_is(name, "domain_propagation"))
    notes->consistency = PV_CONSISTENCY_DOMAIN;
  else if (pv_flat_is(name, "bounds") || pv_flat_is(name, "bounds_propagation"))
    notes->consistency = PV_CONSISTENCY_BOUNDS;
  return skip_arguments(lexer);
}

bool pv_read_flat_annotations(pv_flat_reader *reader, pv_flat_notes *notes) {
  while (pv_flat_take(&reader->lexer, PV_FLAT_COLONS))
    if (!read_annotation(reader, notes))
      return false;
  return true;
}

/* Making variables, and holding values to declared domains. */
#include "engine/kernel/sink.h"
#include "engine/model/language/limits.h"
#include "engine/systems/systems.h"
#include "protocol/decimal.h"
#include "protocol/flatzinc/reader.h"

#include <math.h>

static const pv_flat_range everything = {-INFINITY, INFINITY};

pv_flat_range pv_flat_box(pv_attribute value) {
  const pv_system *reals = &pv_real_system;
  return (pv_flat_range){reals->number(reals->rank(value, false), false),
                         reals->number(reals->rank(value, true), true)};
}

pv_flat_range pv_flat_range_of(const pv_flat_reader *reader, const pv_expression *node) {
  if (node && node->op == PV_OP_VARIABLE)
    return reader->ranges.at[node->value];
  if (node && node->op == PV_OP_CONSTANT)
    return (pv_flat_range){(double)node->value, (double)node->value};
  return node && node->op == PV_OP_OPEN ? pv_flat_box(node->open->value) : everything;
}

/* Has the system read the keys as it would from JSON. */
static bool describe(pv_flat_reader *reader, pv_declaration *declared, const pv_datum *keys, int32_t count,
                     size_t place) {
  pv_sink sink = pv_sink_in(&reader->scratch);
  if (!declared->system->read_declaration(&(pv_datum){.kind = PV_DATUM_OBJECT, .items = keys, .count = count}, &sink))
    return pv_flat_refuse(&reader->lexer, place, 422, "%s", pv_sink_text(&sink));
  pv_attribute words = pv_sink_words(&sink);
  int64_t *kept = pv_keep(&reader->model->memory, (size_t)words.count, sizeof *kept);
  declared->attribute = (pv_attribute){memcpy(kept, words.words, (size_t)words.count * sizeof *kept), words.count};
  pv_close_sink(&sink);
  return true;
}

/* Only bounds that cross are refused. */
static void describe_float(pv_flat_reader *reader, pv_declaration *declared, const char *low, const char *high) {
  const pv_datum keys[] = {{.kind = PV_DATUM_DECIMAL, .key = "min", .text = low},
                           {.kind = PV_DATUM_DECIMAL, .key = "max", .text = high}};
  const pv_datum zeros[] = {{.kind = PV_DATUM_INTEGER, .key = "min"}, {.kind = PV_DATUM_INTEGER, .key = "max"}};
  if (describe(reader, declared, keys, 2, 0))
    return;
  reader->is_infeasible = true;
  describe(reader, declared, zeros, 2, 0);
}

void pv_bound_flat_variable(pv_flat_reader *reader, int32_t variable, pv_flat_range range) {
  pv_declaration *declared = &reader->model->declarations.at[variable];
  if (declared->system) {
    describe_float(reader, declared, pv_spell_decimal(range.low).text, pv_spell_decimal(range.high).text);
    return;
  }
  pv_expression *node = (pv_expression *)declared->expression;
  node->low = declared->min = (int64_t)range.low;
  node->high = declared->max = (int64_t)range.high;
}

static pv_flat_range draft_float(pv_flat_reader *reader, const pv_flat_type *type, pv_declaration *declared) {
  declared->system = &pv_real_system;
  if (!type->has_domain)
    return everything;
  pv_flat_range range = {pv_flat_range_of(reader, type->low).low, pv_flat_range_of(reader, type->high).high};
  range.low = range.low > -PV_LARGEST_FLOAT ? range.low : -INFINITY;
  range.high = range.high < PV_LARGEST_FLOAT ? range.high : INFINITY;
  if (isfinite(range.low) && isfinite(range.high))
    describe_float(reader, declared, type->low->open->text, type->high->open->text);
  return range;
}

/* Of a set with more than one range, which was therefore written member by member. */
static int64_t *list_members(pv_memory *memory, pv_flat_argument set, int32_t *count) {
  size_t total = 0;
  for (int32_t r = 0; r < set.count; r++)
    total += (size_t)(set.ranges[r].to - set.ranges[r].from);
  int64_t *members = pv_keep(memory, total, sizeof *members);
  *count = 0;
  for (int32_t r = 0; r < set.count; r++)
    for (int64_t member = set.ranges[r].from; member < set.ranges[r].to; member++)
      members[(*count)++] = member;
  return members;
}

static pv_flat_range draft_integer(pv_flat_reader *reader, const pv_flat_type *type, pv_declaration *declared) {
  pv_flat_argument set = type->set;
  if (type->has_domain && set.count == 0) {
    reader->is_infeasible = true;
    return (pv_flat_range){0, 0};
  }
  bool has_low = type->has_domain && set.ranges[0].from >= -PV_JSON_MAX;
  bool has_high = type->has_domain && set.ranges[set.count - 1].to - 1 <= PV_JSON_MAX;
  declared->min = has_low ? set.ranges[0].from : -PV_JSON_MAX;
  declared->max = has_high ? set.ranges[set.count - 1].to - 1 : PV_JSON_MAX;
  if (set.count > 1)
    declared->values = list_members(&reader->model->memory, set, &declared->value_count);
  return (pv_flat_range){has_low ? (double)declared->min : -INFINITY, has_high ? (double)declared->max : INFINITY};
}

static bool draft_set(pv_flat_reader *reader, const pv_flat_type *type, pv_declaration *declared, size_t place) {
  pv_flat_argument set = type->set;
  declared->system = &pv_set_system;
  if (!type->has_domain)
    return pv_flat_refuse(&reader->lexer, place, 422, "a set variable needs its possible members, as in set of 1..9");
  if (set.count == 1) {
    const pv_datum keys[] = {{.kind = PV_DATUM_INTEGER, .key = "min", .integer = set.ranges[0].from},
                             {.kind = PV_DATUM_INTEGER, .key = "max", .integer = set.ranges[0].to - 1}};
    return describe(reader, declared, keys, 2, place);
  }
  pv_datum values = {.kind = PV_DATUM_ARRAY, .key = "values"};
  const int64_t *members = list_members(&reader->scratch, set, &values.count);
  pv_datum *items = pv_allocate(&reader->scratch, (size_t)values.count, sizeof *items);
  for (int32_t i = 0; i < values.count; i++)
    items[i] = (pv_datum){.kind = PV_DATUM_INTEGER, .integer = members[i]};
  values.items = items;
  bool accepted = describe(reader, declared, &values, 1, place);
  pv_release(&reader->scratch, items);
  return accepted;
}

bool pv_new_flat_variable(pv_flat_reader *reader, const pv_flat_type *type, const char *name, size_t place,
                          pv_flat_argument *variable) {
  if (type->kind == PV_FLAT_OF_SET && type->has_domain && type->set.count == 0) {
    *variable = type->set;
    return true;
  }
  pv_fault fault;
  if (!pv_check_room(reader->model, 1, &fault))
    return pv_flat_refuse(&reader->lexer, place, 422, "%s", fault.detail);
  pv_declaration declared = {.name = name, .size = -1, .is_bool = type->kind == PV_FLAT_OF_BOOL};
  pv_flat_range range = {0, 1};
  if (type->kind == PV_FLAT_OF_BOOL)
    declared.max = 1;
  else if (type->kind == PV_FLAT_OF_INT)
    range = draft_integer(reader, type, &declared);
  else if (type->kind == PV_FLAT_OF_FLOAT)
    range = draft_float(reader, type, &declared);
  else if (!draft_set(reader, type, &declared, place))
    return false;
  if (isinf(range.low) || isinf(range.high))
    PV_PUSH(&reader->scratch, reader->unbounded, reader->ranges.count);
  PV_PUSH(&reader->scratch, reader->ranges, range);
  *variable = (pv_flat_argument){.node = pv_declare(reader->model, declared)->expression};
  return true;
}

static bool require(pv_flat_reader *reader, const char *name, pv_flat_argument left, pv_flat_argument right,
                    size_t place) {
  pv_fault fault;
  const pv_expression *test = pv_make_flat_constraint(reader->model, pv_find_flat_predicate(name, strlen(name)),
                                                      (pv_flat_argument[]){left, right}, 2, &fault);
  if (!test)
    return pv_flat_refuse(&reader->lexer, place, 422, "%s", fault.detail);
  PV_PUSH(&reader->model->memory, reader->model->constraints, (pv_constraint){.require = test});
  return true;
}

bool pv_confine_flat_value(pv_flat_reader *reader, const pv_flat_type *type, pv_flat_argument value, size_t place) {
  if (!type->has_domain)
    return true;
  if (type->kind == PV_FLAT_OF_FLOAT)
    return require(reader, "float_le", (pv_flat_argument){.node = type->low}, value, place) &&
           require(reader, "float_le", value, (pv_flat_argument){.node = type->high}, place);
  if (!pv_charge_flat_items(reader, type->set.count, place))
    return false;
  if (type->kind == PV_FLAT_OF_SET)
    return require(reader, "set_subset", value, type->set, place);
  const pv_span *ranges = type->set.ranges;
  if (type->set.count > 0 && value.node->low >= ranges[0].from && value.node->high < ranges[0].to)
    return true;
  if (type->set.count > 0 && value.node->op == PV_OP_VARIABLE) {
    pv_flat_range *range = &reader->ranges.at[value.node->value];
    int64_t last = ranges[type->set.count - 1].to - 1;
    if (isinf(range->low) && ranges[0].from >= -PV_JSON_MAX)
      range->low = (double)ranges[0].from;
    if (isinf(range->high) && last <= PV_JSON_MAX)
      range->high = (double)last;
  }
  return require(reader, "set_in", value, type->set, place);
}

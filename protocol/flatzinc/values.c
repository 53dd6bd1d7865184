/* Literals, names and arrays. */
#include "engine/model/language/limits.h"
#include "engine/model/language/open_calls.h"
#include "protocol/flatzinc/reader.h"

#include <inttypes.h>
#include <stdlib.h>

enum { LONGEST_FLOAT = 400 };

const pv_expression *pv_flat_integer(pv_flat_reader *reader, int64_t value) {
  if (value < PV_LEAST_SHARED || value >= PV_LEAST_SHARED + PV_SHARED_COUNT)
    return pv_make_integer(reader->model, value);
  const pv_expression **shared = &reader->integers[value - PV_LEAST_SHARED];
  if (!*shared)
    *shared = pv_make_integer(reader->model, value);
  return *shared;
}

bool pv_take_flat_integer(pv_flat_reader *reader, int64_t *value) {
  pv_flat_lexer *lexer = &reader->lexer;
  *value = lexer->integer;
  if (lexer->kind == PV_FLAT_INTEGER && llabs(*value) > PV_JSON_MAX)
    return pv_flat_refuse(lexer, lexer->start, 422, "an integer must lie within ±(2^53 - 1)");
  return pv_flat_expect(lexer, PV_FLAT_INTEGER, "an integer");
}

pv_flat_argument pv_flat_interval(pv_flat_reader *reader, int64_t first, int64_t last) {
  pv_span *range = pv_keep(&reader->model->memory, 1, sizeof *range);
  *range = (pv_span){first, last + 1};
  return (pv_flat_argument){.ranges = range, .count = first <= last};
}

static int ascending(const void *left, const void *right) {
  int64_t a = *(const int64_t *)left, b = *(const int64_t *)right;
  return (a > b) - (a < b);
}

static pv_flat_argument set_of(pv_flat_reader *reader, int64_t *members, int32_t count) {
  if (count > 1)
    qsort(members, (size_t)count, sizeof *members, ascending);
  size_t most = 1;
  for (int32_t i = 1; i < count; i++)
    most += members[i] > members[i - 1] + 1;
  pv_span *ranges = pv_keep(&reader->model->memory, most, sizeof *ranges);
  int32_t used = 0;
  for (int32_t i = 0; i < count; i++) {
    if (i == 0 || members[i] > members[i - 1] + 1)
      ranges[used++].from = members[i];
    ranges[used - 1].to = members[i] + 1;
  }
  return (pv_flat_argument){.ranges = ranges, .count = used};
}

static bool refuse_set_of_floats(const pv_flat_lexer *lexer) {
  return pv_flat_refuse(lexer, lexer->start, 422, "a set of floats is not supported");
}

bool pv_read_flat_members(pv_flat_reader *reader, pv_flat_argument *set) {
  pv_flat_lexer *lexer = &reader->lexer;
  reader->members.count = 0;
  for (bool more = true; more && lexer->kind != '}'; more = pv_flat_take(lexer, ',')) {
    int64_t member = 0;
    if (lexer->kind == PV_FLAT_FLOAT)
      return refuse_set_of_floats(lexer);
    if (!pv_take_flat_integer(reader, &member))
      return false;
    PV_PUSH(&reader->scratch, reader->members, member);
  }
  *set = set_of(reader, reader->members.at, reader->members.count);
  return pv_flat_expect(lexer, '}', "\",\" or \"}\"");
}

static bool read_integer_or_interval(pv_flat_reader *reader, pv_flat_argument *value) {
  int64_t first = 0;
  int64_t last = 0;
  if (!pv_take_flat_integer(reader, &first))
    return false;
  if (!pv_flat_take(&reader->lexer, PV_FLAT_DOTS))
    *value = (pv_flat_argument){.node = pv_flat_integer(reader, first)};
  else if (pv_take_flat_integer(reader, &last))
    *value = pv_flat_interval(reader, first, last);
  else
    return false;
  return true;
}

static bool read_float(pv_flat_reader *reader, pv_flat_argument *value) {
  pv_flat_lexer *lexer = &reader->lexer;
  if (pv_flat_token(lexer).length > LONGEST_FLOAT)
    return pv_flat_refuse(lexer, lexer->start, 422, "a float has at most %d characters", LONGEST_FLOAT);
  pv_slice token = pv_flat_token(lexer);
  const pv_flat_argument *known = pv_find_flat_symbol(&reader->symbols, token);
  if (known) {
    *value = *known;
    return pv_flat_advance(lexer);
  }
  pv_fault fault;
  reader->word.length = 0;
  pv_text_append(&reader->word, token.at, token.length);
  *value = (pv_flat_argument){.node = pv_make_decimal(reader->model, reader->word.at, &fault)};
  if (!value->node)
    return pv_flat_refuse(lexer, lexer->start, 422, "%s", fault.detail);
  pv_add_flat_symbol(&reader->symbols, &reader->scratch, token, *value);
  return pv_flat_advance(lexer);
}

/* Early versions of the format may index an array. */
static bool read_index(pv_flat_reader *reader, pv_flat_argument *value) {
  size_t place = reader->lexer.start;
  int64_t index = 0;
  if (!pv_take_flat_integer(reader, &index))
    return false;
  if (index < 1 || index > value->count)
    return pv_flat_refuse(&reader->lexer, place, 422, "the index %" PRId64 " is not in 1..%d", index, value->count);
  *value = pv_flat_item(*value, (int32_t)index - 1);
  return pv_flat_expect(&reader->lexer, ']', "\"]\"");
}

static bool read_name(pv_flat_reader *reader, pv_flat_argument *value) {
  pv_flat_lexer *lexer = &reader->lexer;
  pv_slice name = pv_flat_token(lexer);
  const pv_flat_argument *known = pv_find_flat_symbol(&reader->symbols, name);
  if (!known)
    return pv_flat_refuse(lexer, lexer->start, 422, "\"%.*s\" has not been declared", pv_flat_shown(name), name.at);
  *value = *known;
  pv_flat_advance(lexer);
  return !value->is_array || !pv_flat_take(lexer, '[') || read_index(reader, value);
}

static bool read_basic(pv_flat_reader *reader, pv_flat_argument *value) {
  switch (reader->lexer.kind) {
  case PV_FLAT_NAME:
    return read_name(reader, value);
  case PV_FLAT_INTEGER:
    return read_integer_or_interval(reader, value);
  case PV_FLAT_FLOAT:
    return read_float(reader, value);
  case '{':
    return pv_flat_advance(&reader->lexer) && pv_read_flat_members(reader, value);
  default:
    return pv_flat_unexpected(&reader->lexer, "a value");
  }
}

/* Of the reader's `items`. */
static bool make_array(pv_flat_reader *reader, size_t place, pv_flat_argument *array) {
  int32_t count = reader->items.count;
  *array = (pv_flat_argument){.count = count, .is_array = true};
  PV_RESERVE(&reader->scratch, reader->nodes, count);
  int32_t nodes = 0;
  for (; nodes < count && reader->items.at[nodes].node; nodes++)
    reader->nodes.at[nodes] = reader->items.at[nodes].node;
  if (nodes < count || reader->is_scouting) {
    pv_memory *memory = reader->is_scouting ? &reader->scratch : &reader->model->memory;
    pv_flat_argument *items = pv_keep(memory, (size_t)count, sizeof *items);
    for (int32_t i = 0; i < count; i++)
      items[i] = reader->items.at[i];
    array->items = items;
    return true;
  }
  pv_fault fault;
  array->node = pv_make_array(reader->model, reader->nodes.at, count, &fault);
  return array->node || pv_flat_refuse(&reader->lexer, place, 422, "%s", fault.detail);
}

bool pv_read_flat_value(pv_flat_reader *reader, pv_flat_argument *value) {
  pv_flat_lexer *lexer = &reader->lexer;
  size_t start = lexer->start;
  if (!pv_flat_take(lexer, '['))
    return read_basic(reader, value);
  reader->items.count = 0;
  for (bool more = true; more && lexer->kind != ']'; more = pv_flat_take(lexer, ',')) {
    size_t place = lexer->start;
    pv_flat_argument item = {0};
    if (!read_basic(reader, &item))
      return false;
    if (item.is_array)
      return pv_flat_refuse(lexer, place, 422, "an array cannot hold an array");
    PV_PUSH(&reader->scratch, reader->items, item);
  }
  if (lexer->kind == PV_FLAT_DOTS)
    return refuse_set_of_floats(lexer);
  return pv_flat_expect(lexer, ']', "\",\" or \"]\"") && make_array(reader, start, value);
}

bool pv_read_flat_arguments(pv_flat_reader *reader) {
  pv_flat_lexer *lexer = &reader->lexer;
  reader->arguments.count = reader->places.count = 0;
  if (!pv_flat_expect(lexer, '(', "\"(\""))
    return false;
  for (bool more = true; more && lexer->kind != ')'; more = pv_flat_take(lexer, ',')) {
    pv_flat_argument argument = {0};
    PV_PUSH(&reader->scratch, reader->places, lexer->start);
    if (!pv_read_flat_value(reader, &argument))
      return false;
    PV_PUSH(&reader->scratch, reader->arguments, argument);
  }
  return lexer->kind == PV_FLAT_DOTS ? refuse_set_of_floats(lexer) : pv_flat_expect(lexer, ')', "\",\" or \")\"");
}

bool pv_charge_flat_items(pv_flat_reader *reader, int64_t count, size_t place) {
  pv_fault fault;
  return pv_take_room(reader->model, &reader->model->term_count, count, &fault) ||
         pv_flat_refuse(&reader->lexer, place, 422, "%s", fault.detail);
}

/* The items that declare parameters, variables and arrays. */
#include "engine/systems/systems.h"
#include "protocol/flatzinc/reader.h"

#include <inttypes.h>

static const char *const kind_names[] = {[PV_FLAT_OF_BOOL] = "a Boolean",
                                         [PV_FLAT_OF_INT] = "an integer",
                                         [PV_FLAT_OF_FLOAT] = "a float",
                                         [PV_FLAT_OF_SET] = "a set"};

/* An end that is too far out to hold is kept just past the limit, where it stands for no bound. */
static bool read_end(pv_flat_reader *reader, int64_t unbounded, int64_t *end) {
  *end = unbounded;
  return (reader->lexer.integer == unbounded && pv_flat_take(&reader->lexer, PV_FLAT_INTEGER)) ||
         pv_take_flat_integer(reader, end);
}

static bool read_integer_domain(pv_flat_reader *reader, pv_flat_type *type) {
  pv_flat_lexer *lexer = &reader->lexer;
  if (pv_flat_take_word(lexer, "int"))
    return true;
  type->has_domain = true;
  if (pv_flat_take(lexer, '{'))
    return pv_read_flat_members(reader, &type->set);
  if (lexer->kind != PV_FLAT_INTEGER)
    return pv_flat_unexpected(lexer, "a type, such as bool or 1..9");
  int64_t first = 0;
  int64_t last = 0;
  if (!read_end(reader, -PV_JSON_MAX - 1, &first) || !pv_flat_expect(lexer, PV_FLAT_DOTS, "\"..\"") ||
      !read_end(reader, PV_JSON_MAX + 1, &last))
    return false;
  type->set = pv_flat_interval(reader, first, last);
  return true;
}

static bool read_float_end(pv_flat_reader *reader, bool is_upper, const pv_expression **end) {
  pv_flat_argument value = {0};
  if (reader->lexer.kind != PV_FLAT_FLOAT)
    return pv_flat_unexpected(&reader->lexer, "a float");
  size_t place = reader->lexer.start;
  if (!pv_read_flat_value(reader, &value))
    return false;
  *end = value.node;
  pv_flat_range range = pv_flat_range_of(reader, *end);
  return (is_upper ? range.high > -PV_LARGEST_FLOAT : range.low < PV_LARGEST_FLOAT) ||
         pv_flat_refuse(&reader->lexer, place, 422, "a float's domain must reach inside ±1e308");
}

static bool read_type(pv_flat_reader *reader, pv_flat_type *type) {
  pv_flat_lexer *lexer = &reader->lexer;
  type->is_variable = pv_flat_take_word(lexer, "var");
  if (pv_flat_take_word(lexer, "bool")) {
    type->kind = PV_FLAT_OF_BOOL;
    return true;
  }
  if (pv_flat_take_word(lexer, "set")) {
    type->kind = PV_FLAT_OF_SET;
    return pv_flat_expect_word(lexer, "of") && read_integer_domain(reader, type);
  }
  if (lexer->kind != PV_FLAT_FLOAT && !pv_flat_is(pv_flat_token(lexer), "float")) {
    type->kind = PV_FLAT_OF_INT;
    return read_integer_domain(reader, type);
  }
  type->kind = PV_FLAT_OF_FLOAT;
  type->has_domain = !pv_flat_take_word(lexer, "float");
  return !type->has_domain ||
         (read_float_end(reader, false, &type->low) && pv_flat_expect(lexer, PV_FLAT_DOTS, "\"..\"") &&
          read_float_end(reader, true, &type->high));
}

static bool read_length(pv_flat_reader *reader, int64_t *length) {
  pv_flat_lexer *lexer = &reader->lexer;
  if (!pv_flat_expect(lexer, '[', "\"[\""))
    return false;
  if (lexer->kind != PV_FLAT_INTEGER || lexer->integer != 1)
    return pv_flat_unexpected(lexer, "indices that start at 1");
  pv_flat_advance(lexer);
  if (!pv_flat_expect(lexer, PV_FLAT_DOTS, "\"..\"") || !pv_take_flat_integer(reader, length))
    return false;
  *length = *length < 0 ? 0 : *length;
  return pv_flat_expect(lexer, ']', "\"]\"") && pv_flat_expect_word(lexer, "of");
}

static pv_flat_kind kind_of(pv_flat_argument value) {
  if (!value.node || pv_system_of_value(value.node) == &pv_set_system)
    return PV_FLAT_OF_SET;
  return value.node->type == PV_TYPE_BOOL  ? PV_FLAT_OF_BOOL
         : value.node->type == PV_TYPE_INT ? PV_FLAT_OF_INT
                                           : PV_FLAT_OF_FLOAT;
}

static bool admit(pv_flat_reader *reader, const pv_flat_type *type, pv_flat_argument value, size_t place) {
  bool is_variable = value.node && value.node->op == PV_OP_VARIABLE;
  bool is_whole_float = type->kind == PV_FLAT_OF_FLOAT && kind_of(value) == PV_FLAT_OF_INT && !is_variable;
  if (value.is_array || (kind_of(value) != type->kind && !is_whole_float))
    return pv_flat_refuse(&reader->lexer, place, 422, "the declaration needs %s, not %s", kind_names[type->kind],
                          value.is_array ? "an array" : kind_names[kind_of(value)]);
  if (is_variable && !type->is_variable)
    return pv_flat_refuse(&reader->lexer, place, 422, "a parameter cannot be given a variable");
  return pv_confine_flat_value(reader, type, value, place);
}

/* `length` is -1 unless it is an array. */
static bool read_assigned(pv_flat_reader *reader, const pv_flat_type *type, int64_t length, pv_flat_argument *value) {
  pv_flat_lexer *lexer = &reader->lexer;
  if (!pv_flat_expect(lexer, '=', "\"=\" and a value"))
    return false;
  size_t place = lexer->start;
  if (!pv_read_flat_value(reader, value))
    return false;
  if (length < 0)
    return admit(reader, type, *value, place);
  if (!value->is_array || value->count != length)
    return pv_flat_refuse(lexer, place, 422, "the declaration needs an array of length %" PRId64, length);
  if (!pv_charge_flat_items(reader, type->has_domain || lexer->text.at[place] != '[' ? length : 0, place))
    return false;
  for (int32_t i = 0; i < value->count; i++)
    if (!admit(reader, type, pv_flat_item(*value, i), place))
      return false;
  return true;
}

bool pv_read_flat_declaration(pv_flat_reader *reader) {
  pv_flat_lexer *lexer = &reader->lexer;
  int64_t length = -1;
  pv_flat_type type = {0};
  if ((pv_flat_take_word(lexer, "array") && !read_length(reader, &length)) || !read_type(reader, &type) ||
      !pv_flat_expect(lexer, ':', "\":\""))
    return false;
  pv_slice token = pv_flat_token(lexer);
  size_t place = lexer->start;
  pv_flat_notes notes = {0};
  if (!pv_flat_expect(lexer, PV_FLAT_NAME, "a name") || !pv_read_flat_annotations(reader, &notes))
    return false;
  const char *name = pv_keep_text(&reader->model->memory, token.at, token.length);
  pv_flat_argument value = {0};
  bool is_new = type.is_variable && length < 0 && lexer->kind != '=';
  if (!(is_new ? pv_new_flat_variable(reader, &type, name, place, &value)
               : read_assigned(reader, &type, length, &value)))
    return false;
  if (!pv_add_flat_symbol(&reader->symbols, &reader->scratch, token, value))
    return pv_flat_refuse(lexer, place, 422, "\"%.100s\" already has a meaning", name);
  if (value.is_array && value.node)
    PV_PUSH(&reader->scratch, reader->arrays, value.node);
  return (!notes.is_output || pv_add_flat_output(reader, name, value, &notes, place)) &&
         pv_flat_expect(lexer, ';', "\";\"");
}

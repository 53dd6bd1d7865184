/* Output annotations, and the lines that they ask for. */
#include "engine/model/open_values.h"
#include "engine/systems/systems.h"
#include "protocol/decimal.h"
#include "protocol/flatzinc/flatzinc.h"
#include "protocol/flatzinc/reader.h"

#include <float.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static int64_t length_of(pv_flat_dimension dimension) {
  return dimension.last < dimension.first ? 0 : dimension.last - dimension.first + 1;
}

/* A variable takes the name of the first output that shows it, such as "queen[3]", for results in JSON. */
static void report(pv_flat_reader *reader, const pv_flat_output *output, const pv_expression *node, int64_t position) {
  if (!node || node->op != PV_OP_VARIABLE || reader->model->declarations.at[node->value].reported)
    return;
  int64_t indices[PV_MOST_DIMENSIONS] = {0};
  for (int32_t d = output->dimension_count - 1; d >= 0; d--) {
    int64_t length = output->dimensions[d].last - output->dimensions[d].first + 1;
    indices[d] = output->dimensions[d].first + position % length;
    position /= length;
  }
  pv_text *name = &reader->word;
  name->length = 0;
  pv_text_add(name, output->name);
  for (int32_t d = 0; d < output->dimension_count; d++) {
    pv_text_add(name, d ? "," : "[");
    pv_text_integer(name, indices[d]);
  }
  pv_text_add(name, output->dimension_count ? "]" : "");
  pv_declaration *declared = &reader->model->declarations.at[node->value];
  declared->name = pv_keep_text(&reader->model->memory, name->at, name->length);
  declared->reported = true;
}

bool pv_add_flat_output(pv_flat_reader *reader, const char *name, pv_flat_argument value, const pv_flat_notes *notes,
                        size_t place) {
  pv_memory *memory = &reader->model->memory;
  pv_flat_dimension *dimensions = pv_keep(memory, (size_t)notes->dimension_count, sizeof *dimensions);
  double size = 1;
  for (int32_t d = 0; d < notes->dimension_count; d++) {
    dimensions[d] = notes->dimensions[d];
    size *= (double)length_of(dimensions[d]);
  }
  if (value.is_array != (notes->dimension_count > 0))
    return pv_flat_refuse(&reader->lexer, place, 422, "an array takes output_array, and anything else output_var");
  if (value.is_array && size != value.count)
    return pv_flat_refuse(&reader->lexer, place, 422,
                          "the index sets of output_array do not fit the array's length, %d", value.count);
  pv_flat_output output = {name, value, dimensions, notes->dimension_count};
  PV_PUSH(memory, reader->outputs->list, output);
  if (!value.is_array)
    report(reader, &output, value.node, 0);
  for (int32_t i = 0; value.is_array && i < value.count; i++)
    report(reader, &output, pv_flat_item(value, i).node, i);
  return true;
}

/* The number in the box that is nearest its middle among those with the fewest digits. */
static void write_float(pv_text *out, pv_flat_range box) {
  double middle = box.low <= 0 && box.high >= 0 ? 0 : box.low + (box.high - box.low) / 2;
  double number = middle;
  for (int digits = DBL_DECIMAL_DIG; digits > 0; digits--) {
    char text[32];
    (void)snprintf(text, sizeof text, "%.*e", digits - 1, middle);
    double rounded = strtod(text, NULL);
    number = rounded >= box.low && rounded <= box.high ? rounded : number;
  }
  pv_decimal spelt = pv_spell_decimal(number);
  pv_text_add(out, spelt.text);
  pv_text_add(out, strpbrk(spelt.text, ".eE") ? "" : ".0");
}

/* Its words are its size and then its members. */
static void write_members(pv_text *out, pv_attribute set) {
  pv_text_add(out, "{");
  for (int32_t i = 1; i < set.count; i++) {
    pv_text_add(out, i > 1 ? "," : "");
    pv_text_integer(out, set.words[i]);
  }
  pv_text_add(out, "}");
}

static void write_constant_set(pv_text *out, pv_flat_argument set) {
  if (set.count == 1) {
    pv_text_format(out, "%" PRId64 "..%" PRId64, set.ranges[0].from, set.ranges[0].to - 1);
    return;
  }
  pv_text_add(out, "{");
  for (int32_t r = 0; r < set.count; r++)
    for (int64_t member = set.ranges[r].from; member < set.ranges[r].to; member++) {
      pv_text_add(out, member > set.ranges[0].from ? "," : "");
      pv_text_integer(out, member);
    }
  pv_text_add(out, "}");
}

static void write_value(pv_text *out, pv_flat_argument value, const pv_solution *solution) {
  const pv_expression *node = value.node;
  if (!node) {
    write_constant_set(out, value);
  } else if (node->op == PV_OP_OPEN) {
    pv_text_add(out, node->open->text);
  } else if (pv_system_of_value(node) == &pv_real_system) {
    write_float(out, pv_flat_box(pv_open_value(solution, (int32_t)node->value)));
  } else if (node->type == PV_TYPE_OPEN) {
    write_members(out, pv_open_value(solution, (int32_t)node->value));
  } else {
    int64_t integer = node->op == PV_OP_VARIABLE ? solution->values[node->value] : node->value;
    if (node->type == PV_TYPE_BOOL)
      pv_text_add(out, integer ? "true" : "false");
    else
      pv_text_integer(out, integer);
  }
}

static void write_array(pv_text *out, const pv_flat_output *output, const pv_solution *solution) {
  pv_text_format(out, "array%dd(", output->dimension_count);
  for (int32_t d = 0; d < output->dimension_count; d++)
    pv_text_format(out, "%" PRId64 "..%" PRId64 ", ", output->dimensions[d].first, output->dimensions[d].last);
  pv_text_add(out, "[");
  for (int32_t i = 0; i < output->value.count; i++) {
    pv_text_add(out, i ? ", " : "");
    write_value(out, pv_flat_item(output->value, i), solution);
  }
  pv_text_add(out, "])");
}

void pv_write_flat_solution(pv_text *out, const pv_model *model, const pv_solution *solution) {
  pv_text_add(out, "");
  for (int32_t i = 0; i < model->flat_outputs->list.count; i++) {
    const pv_flat_output *output = &model->flat_outputs->list.at[i];
    pv_text_add(out, output->name);
    pv_text_add(out, " = ");
    if (output->value.is_array)
      write_array(out, output, solution);
    else
      write_value(out, output->value, solution);
    pv_text_add(out, ";\n");
  }
}

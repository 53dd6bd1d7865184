#include "engine/model/language/open_evaluation.h"

#include "engine/kernel/sink.h"
#include "engine/model/language/open_calls.h"

#include <string.h>

/* A value that reaches other variables, as a term does, can be as large as the whole store. So the checker pays for
 * each word that it reads of one, and gives up when its effort is spent. */
static bool can_afford(pv_evaluator *evaluator, const pv_system *system, int64_t words) {
  enum { STEPS_FOR_A_WORD = 8 };
  if (!system->reach)
    return true;
  evaluator->effort += STEPS_FOR_A_WORD * words;
  return evaluator->effort < evaluator->most_effort;
}

static int64_t keep_value(pv_evaluator *evaluator, pv_attribute value) {
  int64_t *counted = pv_keep(evaluator->memory, (size_t)value.count + 1, sizeof *counted);
  for (int32_t i = -1; i < value.count; i++)
    counted[i + 1] = i < 0 ? value.count : value.words[i];
  evaluator->effort += 1 + value.count;
  return (int64_t)(intptr_t)counted;
}

static pv_formula leaf_like(const pv_expression *node) {
  return (pv_formula){.sort = pv_sort_of(node), .text = node->type == PV_TYPE_TEXT ? node->open->text : NULL};
}

/* NOLINTNEXTLINE(misc-no-recursion): an array's items are no arrays */
static bool evaluate_operands(pv_evaluator *evaluator, const pv_expression *node, pv_formula *operands) {
  for (int32_t i = 0; i < node->count; i++) {
    const pv_expression *item = node->items[i];
    pv_formula *operand = &operands[i];
    *operand = leaf_like(item);
    if (item->type == PV_TYPE_ARRAY) {
      pv_formula *items = pv_keep(evaluator->memory, (size_t)item->count, sizeof *items);
      operand->items = items;
      operand->count = item->count;
      evaluator->effort += item->count;
      if (!evaluate_operands(evaluator, item, items))
        return false;
    } else if (item->type != PV_TYPE_TEXT && !pv_evaluate(evaluator, item, &operand->integer)) {
      return false;
    }
    if (evaluator->doubt)
      return false;
    if (item->type == PV_TYPE_OPEN)
      operand->value = pv_attribute_at(operand->integer);
  }
  return true;
}

static pv_certainty compare_words(const pv_system *system, const pv_operation *operation, const pv_formula *operands) {
  pv_attribute one = operands[0].value;
  pv_attribute other = operands[1].value;
  bool same = one.count == other.count &&
              (one.count == 0 || memcmp(one.words, other.words, (size_t)one.count * sizeof *one.words) == 0);
  return system->is_approximate ? PV_MAYBE : same == (operation == &pv_unifies) ? PV_YES : PV_NO;
}

static pv_certainty operate(pv_evaluator *evaluator, const pv_expression *node, const pv_formula *operands,
                            int64_t *value) {
  const pv_operation *operation = node->open->operation;
  if (!operation->evaluate)
    return compare_words(node->open->system, operation, operands);
  int64_t words = 0;
  for (int32_t i = 0; i < node->count; i++)
    words += operands[i].value.count;
  if (!can_afford(evaluator, node->open->system, words)) {
    evaluator->doubt = PV_TOO_HARD;
    return PV_NO;
  }
  pv_sink sink = pv_sink_in(evaluator->memory);
  pv_certainty certainty = operation->evaluate(operation, operands, node->count, &sink);
  if (certainty != PV_NO && node->type != PV_TYPE_BOOL)
    *value = node->type == PV_TYPE_OPEN ? keep_value(evaluator, pv_sink_words(&sink))
             : sink.words.count         ? sink.words.at[0]
                                        : 0;
  pv_close_sink(&sink);
  return certainty;
}

/* A value that is only partly defined still encloses that part, so a test of it can fail for sure, but not hold. */
bool pv_evaluate_open(pv_evaluator *evaluator, const pv_expression *node, int64_t *value) {
  const pv_operation *operation = node->open->operation;
  if (evaluator->doubt)
    return false;
  if (!operation) {
    *value = keep_value(evaluator, node->open->value);
    return true;
  }
  if (operation->name && strcmp(operation->name, "if") == 0) {
    bool takes_first = pv_is_satisfied(evaluator, node->items[0]);
    return !evaluator->doubt && pv_evaluate(evaluator, node->items[takes_first ? 1 : 2], value);
  }
  int64_t gaps = evaluator->gaps;
  pv_formula *operands = pv_allocate(evaluator->memory, (size_t)node->count, sizeof *operands);
  pv_certainty certainty =
      evaluate_operands(evaluator, node, operands) ? operate(evaluator, node, operands, value) : PV_NO;
  pv_release(evaluator->memory, operands);
  if (node->type == PV_TYPE_OPEN) {
    evaluator->gaps += certainty == PV_MAYBE;
    return certainty != PV_NO;
  }
  if (certainty == PV_MAYBE || (certainty == PV_YES && evaluator->gaps > gaps))
    evaluator->doubt = PV_TOO_WIDE;
  evaluator->gaps = gaps;
  if (node->type == PV_TYPE_BOOL)
    *value = certainty == PV_YES;
  return certainty != PV_NO;
}

pv_certainty pv_take_apart(pv_evaluator *evaluator, const pv_expression *node, int64_t value, int32_t position,
                           int64_t *operand) {
  if (!can_afford(evaluator, node->open->system, pv_attribute_at(value).count))
    return PV_MAYBE;
  pv_formula *operands = pv_allocate(evaluator->memory, (size_t)node->count, sizeof *operands);
  for (int32_t i = 0; i < node->count; i++)
    operands[i] = leaf_like(node->items[i]);
  pv_sink sink = pv_sink_in(evaluator->memory);
  pv_certainty certainty =
      node->open->operation->take_apart(operands, node->count, pv_attribute_at(value), position, &sink);
  if (certainty == PV_YES)
    *operand = keep_value(evaluator, pv_sink_words(&sink));
  pv_close_sink(&sink);
  pv_release(evaluator->memory, operands);
  return certainty;
}

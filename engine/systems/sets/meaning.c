/* The operations, and their plain meaning on values, by which solutions are checked. */
#include "engine/systems/sets/sets.h"

#include <stdlib.h>

static int ascending(const void *one, const void *other) {
  int64_t left = *(const int64_t *)one;
  int64_t right = *(const int64_t *)other;
  return (left > right) - (left < right);
}

static bool has(pv_attribute set, int64_t value) {
  return bsearch(&value, set.words + 1, (size_t)set.words[0], sizeof value, ascending) != NULL;
}

/* The members of all the operands, or the items of the one array, in order and with repeats. */
static int64_t *pool(const pv_formula *operands, int32_t count, pv_sink *sink, size_t *total) {
  bool is_array = operands[0].sort == PV_SORT_ARRAY;
  size_t room = is_array ? (size_t)operands[0].count : 0;
  for (int32_t i = 0; !is_array && i < count; i++)
    room += (size_t)operands[i].value.words[0];
  int64_t *members = pv_sink_scratch(sink, room + 1, sizeof *members);
  *total = 0;
  for (int32_t i = 0; is_array && i < operands[0].count; i++)
    members[(*total)++] = operands[0].items[i].integer;
  for (int32_t i = 0; !is_array && i < count; i++)
    for (int32_t k = 1; k < operands[i].value.count; k++)
      members[(*total)++] = operands[i].value.words[k];
  qsort(members, *total, sizeof *members, ascending);
  return members;
}

static bool belongs(int code, const pv_formula *operands, int32_t count, int64_t value, size_t occurrences) {
  switch (code) {
  case PV_SETS_INTERSECT:
    return occurrences == (size_t)count;
  case PV_SETS_DIFFERENCE:
    return !has(operands[1].value, value);
  case PV_SETS_SYMMETRIC_DIFFERENCE:
    return occurrences == 1;
  default:
    return true;
  }
}

static pv_certainty combine(const pv_operation *self, const pv_formula *operands, int32_t count, pv_sink *result) {
  size_t total = 0;
  int64_t *members = pool(operands, count, result, &total);
  int64_t kept = 0;
  for (size_t first = 0, end = 0; first < total; first = end) {
    while (end < total && members[end] == members[first])
      end++;
    if (belongs(self->code, operands, count, members[first], end - first))
      members[kept++] = members[first];
  }
  pv_put_word(result, kept);
  for (int64_t i = 0; i < kept; i++)
    pv_put_word(result, members[i]);
  return PV_YES;
}

static pv_certainty card(const pv_operation *self, const pv_formula *operands, int32_t count, pv_sink *result) {
  (void)self;
  (void)count;
  pv_put_word(result, operands[0].value.words[0]);
  return PV_YES;
}

static pv_certainty element(const pv_operation *self, const pv_formula *operands, int32_t count, pv_sink *result) {
  (void)self;
  (void)count;
  if (operands[1].integer < 0 || operands[1].integer >= operands[0].count)
    return PV_NO;
  pv_attribute chosen = operands[0].items[operands[1].integer].value;
  for (int32_t i = 0; i < chosen.count; i++)
    pv_put_word(result, chosen.words[i]);
  return PV_YES;
}

static pv_certainty disjoint(const pv_operation *self, const pv_formula *operands, int32_t count, pv_sink *result) {
  (void)self;
  size_t total = 0;
  const int64_t *members = pool(operands, count, result, &total);
  for (size_t i = 1; i < total; i++)
    if (members[i] == members[i - 1])
      return PV_NO;
  return PV_YES;
}

static pv_certainty compare(const pv_operation *self, const pv_formula *operands, int32_t count, pv_sink *result) {
  (void)count;
  (void)result;
  if (self->code == PV_SETS_IN)
    return has(operands[1].value, operands[0].integer) ? PV_YES : PV_NO;
  bool holds = self->code == PV_SETS_SUBSET || operands[0].value.count == operands[1].value.count;
  for (int32_t i = 1; holds && i < operands[0].value.count; i++)
    holds = has(operands[1].value, operands[0].value.words[i]);
  return holds != (self->code == PV_SETS_NE) ? PV_YES : PV_NO;
}

const pv_operation pv_set_operations[] = {
    {.takes = "a", .code = PV_SETS_ARRAY, .evaluate = combine},
    {.name = "card", .takes = "s", .gives = PV_SORT_INTEGER, .high = INT32_MAX, .code = PV_SETS_CARD, .evaluate = card},
    {.name = "union", .takes = "ss+", .code = PV_SETS_UNION, .evaluate = combine},
    {.name = "intersect", .takes = "ss+", .code = PV_SETS_INTERSECT, .evaluate = combine},
    {.name = "difference", .takes = "ss", .code = PV_SETS_DIFFERENCE, .evaluate = combine},
    {.name = "symmetric_difference", .takes = "ss", .code = PV_SETS_SYMMETRIC_DIFFERENCE, .evaluate = combine},
    {.name = "if", .takes = "bss", .code = PV_SETS_IF},
    {.name = "element", .takes = "Si", .partial = true, .code = PV_SETS_ELEMENT, .evaluate = element},
    {.name = "subset", .takes = "ss", .gives = PV_SORT_BOOLEAN, .code = PV_SETS_SUBSET, .evaluate = compare},
    {.name = "disjoint", .takes = "ss+", .gives = PV_SORT_BOOLEAN, .code = PV_SETS_DISJOINT, .evaluate = disjoint},
    {.name = "eq", .takes = "ss", .gives = PV_SORT_BOOLEAN, .code = PV_SETS_EQ, .evaluate = compare},
    {.name = "ne", .takes = "ss", .gives = PV_SORT_BOOLEAN, .code = PV_SETS_NE, .evaluate = compare},
    {.name = "in", .takes = "is", .gives = PV_SORT_BOOLEAN, .code = PV_SETS_IN, .evaluate = compare},
    {0}};

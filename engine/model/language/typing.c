#include "engine/model/language/typing.h"

#include "engine/model/language/shape.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool pv_blame(pv_fault *fault, int32_t argument, const char *format, ...) {
  va_list values;
  va_start(values, format);
  fault->argument = argument;
  (void)vsnprintf(fault->detail, sizeof fault->detail, format, values);
  va_end(values);
  return false;
}

bool pv_flattens(const pv_operator *callee) {
  return callee->relation ? callee->relation->flattens : callee->takes[0] == 'I' || callee->takes[0] == 'B';
}

const char *pv_article_of(const pv_system *system) {
  return strchr("aeiou", system->name[0]) ? "an " : "a ";
}

const char *pv_describe_type(const pv_expression *node, char room[PV_LONGEST_TYPE]) {
  static const char *const names[] = {
      [PV_TYPE_BOOL] = "a Boolean", [PV_TYPE_INT] = "an integer", [PV_TYPE_TASK] = "a task", [PV_TYPE_TEXT] = "a text"};
  if (node->type == PV_TYPE_ARRAY)
    return node->nested ? "an array of arrays" : node->booleans || node->has_open ? "an array" : "an array of integers";
  const pv_system *system = pv_system_of_value(node);
  if (!system)
    return names[node->type];
  (void)snprintf(room, PV_LONGEST_TYPE, "%s%s", pv_article_of(system), system->name);
  return room;
}

/* What the letter asks for, or NULL if the node is that. To those of `takes` it adds m, for a matrix. */
static const char *lacking(char letter, const pv_expression *node) {
  bool array = node->type == PV_TYPE_ARRAY;
  switch (letter) {
  case 'i':
    return node->type == PV_TYPE_INT || node->type == PV_TYPE_BOOL ? NULL : "an integer";
  case 'b':
    return node->type == PV_TYPE_BOOL ? NULL : "a Boolean";
  case 'a':
    return array && !node->nested ? NULL : "a flat array";
  case 'm':
    return array && (node->nested || node->count == 0) ? NULL : "an array of rows";
  case 'I':
    return node->type != PV_TYPE_TASK ? NULL : "integers";
  case 'B':
    return node->type == PV_TYPE_BOOL || (array && node->booleans) ? NULL : "Booleans";
  default:
    return node->type == PV_TYPE_TASK ? NULL : "a task's id";
  }
}

static bool check_rows(const char *name, const pv_expression *matrix, int32_t position, pv_fault *fault) {
  for (int32_t r = 0; r < matrix->count; r++) {
    const pv_expression *row = matrix->items[r];
    if (lacking('a', row))
      return pv_blame(fault, position, "%s needs flat arrays as rows, but row %d is %s", name, r,
                      pv_describe_type(row, (char[PV_LONGEST_TYPE]){0}));
    if (row->count != matrix->items[0]->count)
      return pv_blame(fault, position, "%s needs rows of one length, but row 0 has length %d and row %d has length %d",
                      name, matrix->items[0]->count, r, row->count);
  }
  return true;
}

static bool check_number(const char *name, int32_t wanted, bool more, int32_t count, pv_fault *fault) {
  return count == wanted || (count > wanted && more) ||
         pv_blame(fault, -1, "%s takes %s%d argument%s, not %d", name, more ? "at least " : "", wanted,
                  wanted == 1 ? "" : "s", count);
}

bool pv_check_letter_count(const char *name, const char *takes, int32_t count, pv_fault *fault) {
  int32_t letters = (int32_t)strcspn(takes, "+*");
  return check_number(name, letters - (takes[letters] == '*'), takes[letters], count, fault);
}

bool pv_check_count(const pv_operator *callee, int32_t count, pv_fault *fault) {
  if (pv_flattens(callee))
    return true;
  if (!callee->relation)
    return pv_check_letter_count(callee->name, callee->takes, count, fault);
  int32_t wanted = 0;
  while (wanted < PV_MOST_PARAMETERS && callee->relation->parameters[wanted].name)
    wanted++;
  return check_number(callee->name, wanted, false, count, fault);
}

static bool check_letters(const char *name, const char *takes, const pv_expression *const *arguments, int32_t count,
                          pv_fault *fault) {
  int32_t letters = (int32_t)strcspn(takes, "+");
  for (int32_t i = 0; i < count; i++) {
    char letter = takes[i < letters ? i : letters - 1];
    const char *wanted = lacking(letter, arguments[i]);
    if (wanted)
      return pv_blame(fault, i, "%s needs %s here, not %s", name, wanted,
                      pv_describe_type(arguments[i], (char[PV_LONGEST_TYPE]){0}));
    if (letter == 'm' && !check_rows(name, arguments[i], i, fault))
      return false;
  }
  return true;
}

static bool check_relation(const pv_operator *callee, const pv_expression *const *arguments, int32_t count,
                           pv_fault *fault) {
  static const char letters[] = {[PV_SCALAR] = 'i', [PV_ARRAY] = 'a', [PV_MATRIX] = 'm'};
  const pv_relation *relation = callee->relation;
  char takes[PV_MOST_PARAMETERS + 1] = {0};
  for (int32_t i = 0; i < PV_MOST_PARAMETERS && relation->parameters[i].name; i++)
    takes[i] = letters[relation->parameters[i].shape];
  if (!check_letters(callee->name, takes, arguments, count, fault))
    return false;
  pv_argument shapes[PV_MOST_PARAMETERS] = {0};
  for (int32_t i = 0; i < count; i++)
    shapes[i] = pv_shape_of(relation->parameters[i].shape, arguments[i]);
  const char *misfit = relation->misfit ? relation->misfit(shapes) : NULL;
  return !misfit || pv_blame(fault, -1, "in %s, %s", callee->name, misfit);
}

bool pv_check_arguments(const pv_operator *callee, const pv_expression *const *arguments, int32_t count,
                        pv_fault *fault) {
  if (!pv_check_count(callee, count, fault))
    return false;
  if (callee->relation)
    return check_relation(callee, arguments, count, fault);
  if (callee->op == PV_OP_ELEMENT && count == 2 && arguments[0]->nested)
    return arguments[0]->partial
               ? pv_blame(fault, 0, "an array of arrays cannot be indexed while an item may be undefined")
               : pv_blame(fault, 1,
                          "an array of arrays needs a constant index from 0 to %d; for any other, index one flat "
                          "array, as in a[row * width + column]",
                          arguments[0]->count - 1);
  if (!check_letters(callee->name, callee->takes, arguments, count, fault))
    return false;
  return callee->op != PV_OP_DOT || pv_check_dot(arguments, fault);
}

bool pv_check_dot(const pv_expression *const *arguments, pv_fault *fault) {
  return arguments[0]->count == arguments[1]->count ||
         pv_blame(fault, -1, "in dot, the coefficients and the terms differ in length: %d and %d", arguments[0]->count,
                  arguments[1]->count);
}

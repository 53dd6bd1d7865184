#include "engine/model/lowering/addends.h"

#include "engine/kernel/space.h"
#include "engine/propagators/exact.h"

#include <stdlib.h>

typedef struct expansion {
  pv_space *space;
  const pv_equation **definitions; /* for each variable, an equation that makes it a total; each is used once */
  PV_VECTOR(pv_term) terms;
  pv_int128 constant;
} expansion;

/* The position of the one term whose sign no other has, if its coefficient is 1 or -1; or -1. */
static int32_t total_in(const pv_equation *equation) {
  int32_t counts[2] = {0};
  int32_t last[2] = {0};
  for (int32_t i = 0; i < equation->count; i++) {
    counts[equation->terms[i].coefficient > 0]++;
    last[equation->terms[i].coefficient > 0] = i;
  }
  for (int sign = 0; sign < 2; sign++)
    if (counts[sign] == 1 && counts[!sign] > 1 && llabs(equation->terms[last[sign]].coefficient) == 1)
      return last[sign];
  return -1;
}

/* The first position at which the variable has a coefficient of 1 or -1; or -1. */
static int32_t unit_place(const pv_equation *equation, pv_var x) {
  for (int32_t i = 0; i < equation->count; i++)
    if (equation->terms[i].variable.index >> 1 == x.index >> 1 && llabs(equation->terms[i].coefficient) == 1)
      return i;
  return -1;
}

/* Any equation will do for the goal itself, since its terms may have either sign. */
static void find_definitions(expansion *work, pv_var goal, const pv_equation *equations, int32_t count) {
  for (int32_t e = 0; e < count; e++) {
    int32_t total = total_in(&equations[e]);
    if (total >= 0 && !work->definitions[equations[e].terms[total].variable.index >> 1])
      work->definitions[equations[e].terms[total].variable.index >> 1] = &equations[e];
  }
  const pv_equation *longest = work->definitions[goal.index >> 1];
  for (int32_t e = 0; e < count; e++)
    if (equations[e].count > (longest ? longest->count : 2) && unit_place(&equations[e], goal) >= 0)
      longest = &equations[e];
  for (int32_t i = 0; longest && i < longest->count; i++)
    if (work->definitions[longest->terms[i].variable.index >> 1] == longest)
      work->definitions[longest->terms[i].variable.index >> 1] = NULL;
  work->definitions[goal.index >> 1] = longest;
}

/* Replaces a term by the rest of its definition. Returns false if a number would be too large. */
static bool expand(expansion *work, int32_t position) {
  pv_term term = work->terms.at[position];
  const pv_equation *equation = work->definitions[term.variable.index >> 1];
  if (!equation || term.variable.index < 2)
    return true;
  work->definitions[term.variable.index >> 1] = NULL;
  int32_t place = unit_place(equation, term.variable);
  pv_term own = equation->terms[place];
  int64_t scaled = own.variable.index == term.variable.index ? term.coefficient : -term.coefficient;
  int64_t factor = scaled * own.coefficient;
  work->constant += (pv_int128)term.coefficient * term.variable.offset - (pv_int128)scaled * own.variable.offset +
                    (pv_int128)factor * equation->constant;
  work->terms.at[position] = (pv_term){1, pv_constant(0)};
  for (int32_t i = 0; i < equation->count; i++) {
    pv_int128 coefficient = -(pv_int128)factor * equation->terms[i].coefficient;
    if (pv_magnitude(coefficient) > PV_LARGEST_ADDENDS)
      return false;
    if (i != place)
      PV_PUSH(&work->space->memory, work->terms, (pv_term){(int64_t)coefficient, equation->terms[i].variable});
  }
  return pv_magnitude(work->constant) <= PV_LARGEST_ADDENDS;
}

/* Adds up the coefficients of each variable, and leaves the terms in `memory`. */
static pv_addends collect(expansion *work, pv_memory *memory) {
  pv_space *space = work->space;
  int64_t *weights = pv_allocate(&space->memory, (size_t)pv_variable_count(space), sizeof *weights);
  pv_int128 size = 0;
  for (int32_t i = 0; i < work->terms.count && size <= PV_LARGEST_ADDENDS; i++) {
    pv_term term = work->terms.at[i];
    pv_var x = {term.variable.index, 0};
    size += (pv_int128)llabs(term.coefficient) *
            (1 + llabs(term.variable.offset) + pv_most(pv_max(space, x), -pv_min(space, x)));
    work->constant += (pv_int128)term.coefficient * term.variable.offset;
    weights[x.index >> 1] += x.index & 1 ? -term.coefficient : term.coefficient;
  }
  pv_addends addends = {pv_keep(memory, (size_t)work->terms.count, sizeof(pv_term)), 0, (int64_t)work->constant};
  for (int32_t v = 1; v < pv_variable_count(space) && size + pv_magnitude(work->constant) <= PV_LARGEST_ADDENDS; v++)
    if (weights[v] != 0)
      addends.terms[addends.count++] = (pv_term){llabs(weights[v]), {2 * v + (weights[v] < 0), 0}};
  pv_release(&space->memory, weights);
  return addends;
}

pv_addends pv_find_addends(pv_space *space, pv_var goal, const pv_equation *equations, int32_t count,
                           pv_memory *memory) {
  expansion work = {.space = space};
  work.definitions = pv_allocate(&space->memory, (size_t)pv_variable_count(space), sizeof(const pv_equation *));
  find_definitions(&work, goal, equations, count);
  bool fits = work.definitions[goal.index >> 1] != NULL;
  PV_PUSH(&space->memory, work.terms, (pv_term){1, goal});
  for (int32_t i = 0; fits && i < work.terms.count; i++)
    fits = expand(&work, i);
  pv_addends addends = fits ? collect(&work, memory) : (pv_addends){0};
  pv_release(&space->memory, (void *)work.definitions);
  pv_release(&space->memory, work.terms.at);
  return addends;
}

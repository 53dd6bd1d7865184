/* Solving linear equations over the integers, to see what their bounds would only creep toward (Knuth, The Art of
 * Computer Programming, volume 2, section 4.5.2).
 *
 * Each equation in turn defines one unknown by the free ones. Where no coefficient is 1, changes of variable shrink
 * them as Euclid's algorithm does. Whatever grows too long or too large is forgotten, which loses deductions but no
 * solution; and the effort is linear in the size of the equations. */
#include "engine/propagators/arithmetic.h"
#include "engine/propagators/exact.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST_ROW = 64, STEPS_PER_TERM = 24, SPARE_STEPS = 1 << 20, SPARE_UNKNOWNS = 1024 };

typedef struct entry {
  int64_t coefficient;
  int32_t unknown;
} entry;

/* The sum of its entries and its constant. */
typedef struct row {
  entry *entries;
  int32_t count;
  pv_int128 constant;
} row;

/* The first unknowns are the store's variables. */
typedef struct unknown {
  row definition;
  int32_t capacity; /* for entries */
  int32_t uses;     /* in definitions, roughly */
  bool defined;
} unknown;

typedef struct elimination {
  pv_space *space;
  unknown *unknowns;
  int32_t *stack;
  int32_t variables, count, capacity;
  int64_t steps;
} elimination;

static bool add_entry(row *sum, int32_t name, pv_int128 coefficient) {
  int32_t i = 0;
  while (i < sum->count && sum->entries[i].unknown != name)
    i++;
  coefficient += i < sum->count ? sum->entries[i].coefficient : 0;
  if (i == LONGEST_ROW || pv_magnitude(coefficient) > 4 * PV_MAX_VALUE)
    return false;
  sum->count += i == sum->count;
  sum->entries[i] = (entry){(int64_t)coefficient, name};
  if (coefficient == 0)
    sum->entries[i] = sum->entries[--sum->count];
  return true;
}

static bool add_constant(row *sum, int64_t factor, pv_int128 constant) {
  const pv_int128 largest = (pv_int128)PV_MAX_VALUE * PV_MAX_VALUE;
  return !__builtin_mul_overflow(constant, factor, &constant) && constant >= -largest && constant <= largest &&
         pv_magnitude(sum->constant += constant) <= largest;
}

/* Adds a multiple of an unknown, or of its definition. Returns false if the row cannot hold it. */
static bool add_unknown(elimination *work, row *sum, entry term) {
  const unknown *own = &work->unknowns[term.unknown];
  work->steps -= 1 + own->definition.count;
  if (!own->defined)
    return add_entry(sum, term.unknown, term.coefficient);
  for (int32_t i = 0; i < own->definition.count; i++) {
    entry part = own->definition.entries[i];
    if (!add_entry(sum, part.unknown, (pv_int128)term.coefficient * part.coefficient))
      return false;
  }
  return add_constant(sum, term.coefficient, own->definition.constant);
}

static void define(elimination *work, int32_t name, const row *definition) {
  unknown *own = &work->unknowns[name];
  entry *entries = own->definition.entries;
  if (definition->count > own->capacity) {
    own->capacity = (int32_t)pv_most(definition->count, 2 * own->capacity);
    entries = pv_scratch(work->space, (size_t)own->capacity, sizeof *entries);
  }
  for (int32_t i = 0; i < definition->count; i++) {
    entries[i] = definition->entries[i];
    work->unknowns[entries[i].unknown].uses += work->unknowns[entries[i].unknown].uses < INT32_MAX;
  }
  own->definition = (row){entries, definition->count, definition->constant};
  own->defined = true;
}

/* The first unknown in a definition that is itself defined, and if `deep` by one that is too; or -1. */
static int32_t find_defined(elimination *work, int32_t name, bool deep) {
  const row *definition = &work->unknowns[name].definition;
  for (int32_t i = 0; i < definition->count; i++) {
    int32_t part = definition->entries[i].unknown;
    if (work->unknowns[part].defined && (!deep || find_defined(work, part, false) >= 0))
      return part;
  }
  return -1;
}

/* Rewrites a definition, and those that it rests on, over free unknowns. Returns false once the steps are spent. */
static bool refresh(elimination *work, int32_t name) {
  int32_t depth = find_defined(work, name, false) >= 0;
  work->stack[0] = name;
  while (depth > 0 && work->steps-- > 0) {
    int32_t top = work->stack[depth - 1];
    int32_t stale = find_defined(work, top, true);
    if (stale >= 0) {
      work->stack[depth++] = stale;
      continue;
    }
    depth--;
    unknown *own = &work->unknowns[top];
    entry entries[LONGEST_ROW];
    row fresh = {entries, 0, own->definition.constant};
    for (int32_t i = 0; own->defined && i < own->definition.count; i++)
      own->defined = add_unknown(work, &fresh, own->definition.entries[i]);
    if (own->defined)
      define(work, top, &fresh);
    else
      own->definition.count = 0;
  }
  return work->steps > 0;
}

/* The equation as a row over free unknowns that is zero. Returns false if there is no such row. */
static bool read_equation(elimination *work, const pv_equation *equation, row *zero) {
  zero->constant = -(pv_int128)equation->constant;
  for (int32_t i = 0; i < equation->count; i++) {
    int64_t coefficient = equation->terms[i].coefficient;
    pv_var x = equation->terms[i].variable;
    x = pv_is_fixed(work->space, x) ? pv_constant(pv_min(work->space, x)) : pv_representative(work->space, x);
    if (!add_constant(zero, coefficient, x.offset))
      return false;
    entry term = {x.index & 1 ? -coefficient : coefficient, x.index >> 1};
    if (x.index >= 2 && !(refresh(work, term.unknown) && add_unknown(work, zero, term)))
      return false;
  }
  return true;
}

static int64_t divisor_of(const row *sum) {
  int64_t divisor = 0;
  for (int32_t i = 0; i < sum->count; i++)
    divisor = pv_common_divisor(llabs(sum->entries[i].coefficient), divisor);
  return divisor;
}

/* Takes out the entry with the least coefficient, made positive; of those, the one that fewest definitions use. */
static entry take_pivot(const elimination *work, row *zero) {
  entry *best = zero->entries;
  for (entry *next = best + 1; next < zero->entries + zero->count; next++) {
    int64_t lead = llabs(best->coefficient) - llabs(next->coefficient);
    if (lead > 0 || (lead == 0 && work->unknowns[next->unknown].uses < work->unknowns[best->unknown].uses))
      best = next;
  }
  entry pivot = *best;
  *best = zero->entries[--zero->count];
  if (pivot.coefficient < 0) {
    for (int32_t i = 0; i < zero->count; i++)
      zero->entries[i].coefficient = -zero->entries[i].coefficient;
    zero->constant = -zero->constant;
  }
  return (entry){llabs(pivot.coefficient), pivot.unknown};
}

/* Defines the pivot so that the rest of the row keeps only its residues, beside a new unknown if the pivot's
 * coefficient is not 1. */
static void change_variable(elimination *work, row *zero) {
  entry pivot = take_pivot(work, zero);
  entry entries[LONGEST_ROW];
  row definition = {entries, 0, -pv_divide_down(zero->constant, pivot.coefficient)};
  int32_t count = zero->count;
  work->steps -= count;
  zero->constant = pv_residue(zero->constant, pivot.coefficient);
  zero->count = 0;
  for (int32_t i = 0; i < count; i++) {
    entry term = zero->entries[i];
    entries[definition.count++] = (entry){-(term.coefficient / pivot.coefficient), term.unknown};
    if (term.coefficient % pivot.coefficient != 0)
      zero->entries[zero->count++] = (entry){term.coefficient % pivot.coefficient, term.unknown};
  }
  if (pivot.coefficient > 1) {
    work->unknowns[work->count] = (unknown){0};
    entries[definition.count++] = (entry){1, work->count};
    zero->entries[zero->count++] = (entry){pivot.coefficient, work->count++};
  }
  define(work, pivot.unknown, &definition);
}

/* Returns false if the equation has no solution beside the earlier ones. */
static bool eliminate(elimination *work, const pv_equation *equation) {
  entry entries[LONGEST_ROW];
  row zero = {.entries = entries};
  if (!read_equation(work, equation, &zero))
    return true;
  int64_t divisor = divisor_of(&zero);
  if (divisor == 0 || pv_residue(zero.constant, divisor) != 0)
    return zero.constant == 0;
  zero.constant = pv_divide_down(zero.constant, divisor);
  for (int32_t i = 0; i < zero.count; i++)
    entries[i].coefficient /= divisor;
  while (zero.count > 0 && work->count < work->capacity)
    change_variable(work, &zero);
  return true;
}

/* A defined variable is its constant plus a multiple of its coefficients' common divisor. */
static bool narrow(pv_space *space, pv_var x, const row *definition) {
  int64_t divisor = divisor_of(definition);
  if (divisor == 0)
    return pv_confine(space, x, definition->constant, definition->constant, PV_UNEXPLAINED);
  pv_int128 min = pv_min(space, x);
  pv_int128 max = pv_max(space, x);
  return pv_confine(space, x, min + pv_residue(definition->constant - min, divisor),
                    max - pv_residue(max - definition->constant, divisor), PV_UNEXPLAINED);
}

static elimination prepare(pv_space *space, const pv_equation *equations, int32_t count) {
  elimination work = {.space = space, .steps = SPARE_STEPS};
  for (int32_t i = 0; i < count; i++) {
    work.steps += (int64_t)STEPS_PER_TERM * equations[i].count;
    for (int32_t k = 0; k < equations[i].count; k++)
      work.variables =
          (int32_t)pv_most(work.variables, pv_representative(space, equations[i].terms[k].variable).index / 2 + 1);
  }
  work.count = work.variables;
  work.capacity = (int32_t)pv_least(work.variables + 2 * (int64_t)count + SPARE_UNKNOWNS, INT32_MAX);
  work.unknowns = pv_scratch(space, (size_t)work.capacity, sizeof *work.unknowns);
  work.stack = pv_scratch(space, (size_t)work.capacity, sizeof *work.stack);
  memset(work.unknowns, 0, (size_t)work.count * sizeof *work.unknowns);
  return work;
}

void pv_presolve_equations(pv_space *space, const pv_equation *equations, int32_t count) {
  if (count < 2)
    return;
  elimination work = prepare(space, equations, count);
  for (int32_t i = 0; i < count && work.steps > 0; i++) {
    if (!eliminate(&work, &equations[i])) {
      pv_fail(space, PV_UNEXPLAINED);
      return;
    }
  }
  for (int32_t name = 1; name < work.variables; name++) {
    refresh(&work, name);
    if (work.unknowns[name].defined && !narrow(space, (pv_var){2 * name, 0}, &work.unknowns[name].definition))
      return;
  }
}

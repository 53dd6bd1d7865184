#include "tests/tables/trial.h"

#include <criterion/criterion.h>
#include <math.h>
#include <proviso/search.h>
#include <stdlib.h>

int64_t draw(trial *made, int64_t low, int64_t high) {
  return pv_random_between(&made->random, low, high);
}

void begin_argument(trial *made, int32_t rows, int32_t columns) {
  made->arguments[made->argument_count++] = (pv_argument){.rows = rows, .columns = columns};
}

static void add_term(trial *made, term added) {
  made->terms[made->term_count++] = added;
  made->arguments[made->argument_count - 1].count++;
}

void add_constant(trial *made, int64_t value) {
  add_term(made, (term){0, 0, value});
}

void add_unknown(trial *made, int64_t low, int64_t high, int64_t scale) {
  int64_t kept = draw(made, low, high);
  if (made->unknown_count == MOST_UNKNOWNS || made->assignments * (high - low + 1) > made->most_assignments) {
    add_constant(made, kept * scale);
    return;
  }
  /* The store holds it negated or not, and shifted. */
  term view = {made->unknown_count++, draw(made, 0, 3) ? 1 : -1, draw(made, -1, 1)};
  int32_t *count = &made->unknowns[view.unknown].count;
  for (int64_t i = 0; i <= high - low; i++) {
    int64_t value = view.sign > 0 ? low + i : high - i;
    if (value == kept || draw(made, 0, 5))
      made->unknowns[view.unknown].values[(*count)++] = view.sign * (value * scale - view.offset);
  }
  made->assignments *= *count;
  add_term(made, view);
}

void add_any(trial *made, int64_t low, int64_t high, int64_t scale) {
  int64_t kind = draw(made, 0, 9);
  if (kind == 0) {
    add_constant(made, draw(made, low, high) * scale);
  } else if (kind == 1 && made->unknown_count > 0) {
    term view = {(int32_t)draw(made, 0, made->unknown_count - 1), draw(made, 0, 2) ? 1 : -1, 0};
    view.offset = draw(made, low, high) * scale - view.sign * made->unknowns[view.unknown].values[0];
    add_term(made, view);
  } else {
    add_unknown(made, low, high, scale);
  }
}

/* Assignments are numbered, with the first unknown as the lowest digit. */
static bool holds_at(const trial *made, const pv_relation *relation, int64_t number) {
  int64_t assigned[MOST_UNKNOWNS] = {0};
  for (int32_t i = 0; i < made->unknown_count; number /= made->unknowns[i++].count)
    assigned[i] = made->unknowns[i].values[number % made->unknowns[i].count];
  int64_t values[MOST_TERMS];
  for (int32_t i = 0; i < made->term_count; i++)
    values[i] = made->terms[i].sign * assigned[made->terms[i].unknown] + made->terms[i].offset;
  pv_argument arguments[PV_MOST_PARAMETERS];
  for (int32_t i = 0, first = 0; i < made->argument_count; first += arguments[i++].count) {
    arguments[i] = made->arguments[i];
    arguments[i].values = values + first;
  }
  return relation->holds(arguments, NULL);
}

static int64_t number_of(const trial *made, const pv_space *space, const pv_var *unknowns) {
  int64_t number = 0;
  for (int32_t i = made->unknown_count - 1; i >= 0; i--) {
    int32_t digit = 0;
    while (digit < made->unknowns[i].count && made->unknowns[i].values[digit] != pv_min(space, unknowns[i]))
      digit++;
    number = number * made->unknowns[i].count + digit;
  }
  return number;
}

static void impose(const trial *made, const pv_relation *relation, pv_space *space, pv_var *unknowns,
                   pv_literal truth) {
  for (int32_t i = 0; i < made->unknown_count; i++) {
    const int64_t *values = made->unknowns[i].values;
    unknowns[i] = pv_new_int(space, values[0], values[made->unknowns[i].count - 1]);
    pv_restrict(space, unknowns[i], values, made->unknowns[i].count, PV_UNEXPLAINED);
  }
  pv_var views[MOST_TERMS];
  for (int32_t i = 0; i < made->term_count; i++) {
    term view = made->terms[i];
    pv_var x = view.sign ? unknowns[view.unknown] : pv_constant(0);
    views[i] = pv_shift(view.sign < 0 ? pv_negate(x) : x, view.offset);
  }
  pv_argument arguments[PV_MOST_PARAMETERS];
  for (int32_t i = 0, first = 0; i < made->argument_count; first += arguments[i++].count) {
    arguments[i] = made->arguments[i];
    arguments[i].variables = views + first;
  }
  const char *fault =
      pv_impose_reified(space, relation, arguments, made->argument_count, PV_CONSISTENCY_DEFAULT, truth);
  cr_assert_null(fault, "seed %lu: %s", made->seed, fault);
}

static void expect_supported(const trial *made, const bool *expected, const pv_space *space, const pv_var *unknowns) {
  int64_t weight = 1;
  for (int32_t i = 0; i < made->unknown_count; weight *= made->unknowns[i++].count) {
    uint64_t used = 0;
    for (int64_t number = 0; number < made->assignments; number++)
      used |= (uint64_t)expected[number] << number / weight % made->unknowns[i].count;
    if (pv_size(space, unknowns[i]) != __builtin_popcountll(used))
      cr_assert_fail("seed %lu: unknown %d keeps a value with no solution", made->seed, i);
  }
}

static void compare(trial *made, const family *all, const bool *expected, bool learning, bool reified) {
  pv_space *space = pv_space_new(learning, 0);
  pv_literal truth = reified ? pv_new_bool(space) : PV_TRUE;
  pv_var unknowns[MOST_UNKNOWNS] = {0};
  impose(made, all->relation, space, unknowns, truth);
  if (all->domain_consistent && !reified && pv_space_propagate(space) == PV_SPACE_STABLE)
    expect_supported(made, expected, space, unknowns);
  pv_search *search = pv_search_new(space, made->seed);
  if (made->seed % 4)
    pv_search_branch(search, unknowns, made->unknown_count, (pv_selection)draw(made, 0, PV_SELECT_ACTIVITY),
                     (pv_value_order)draw(made, 0, PV_VALUE_RANDOM));
  bool *found = calloc((size_t)made->assignments, sizeof *found);
  while (pv_search_next(search, INFINITY) == PV_FOUND_SOLUTION) {
    const pv_space *solved = pv_search_space(search);
    int64_t number = number_of(made, solved, unknowns);
    if (found[number] || expected[number] != pv_holds(solved, truth) || pv_space_propagators(solved) > 0)
      cr_assert_fail("seed %lu, learning %d, reified %d: assignment %ld is %s", made->seed, learning, reified, number,
                     found[number]                                 ? "found twice"
                     : expected[number] != pv_holds(solved, truth) ? "wrong"
                                                                   : "not entailed");
    found[number] = true;
  }
  for (int64_t number = 0; number < made->assignments; number++)
    if (!found[number] && (reified || expected[number]))
      cr_assert_fail("seed %lu, learning %d, reified %d: assignment %ld is lost", made->seed, learning, reified,
                     number);
  free(found);
  pv_search_free(search);
  pv_space_free(space);
}

void try_family(family all) {
  trial *made = malloc(sizeof *made);
  bool *expected = calloc((size_t)all.most_assignments, sizeof *expected);
  int32_t mixed = 0;
  for (uint64_t seed = 0; seed < (uint64_t)all.trials; seed++) {
    *made = (trial){.random = {seed}, .seed = seed, .assignments = 1, .most_assignments = all.most_assignments};
    all.generate(made);
    int64_t solutions = 0;
    for (int64_t number = 0; number < made->assignments; number++)
      solutions += expected[number] = holds_at(made, all.relation, number);
    mixed += solutions > 0 && solutions < made->assignments;
    for (int mode = 0; mode < (made->assignments <= 400 ? 4 : 2); mode++)
      compare(made, &all, expected, mode & 1, mode & 2);
  }
  cr_expect_geq(mixed, all.trials / 5, "only %d trials have both solutions and failures", mixed);
  free(expected);
  free(made);
}

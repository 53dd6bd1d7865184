/* What propagation alone finds, and the system's handlers. */
#include "engine/kernel/sink.h"
#include "engine/model/lowering/problem.h"
#include "engine/systems/systems.h"
#include "tests/sets/solving.h"

#include <stdio.h>

typedef struct root {
  pv_model *model;
  pv_space *space;
  pv_problem problem;
  pv_sink sink;
} root;

/* Its variables are n, and the sets a, b and c. */
static root open_root(const char *constraints) {
  char text[1024];
  (void)snprintf(text, sizeof text,
                 "{'variables':{'n':{'min':0,'max':9},'a':{'type':'set','min':1,'max':6},"
                 "'b':{'type':'set','min':1,'max':6},'c':{'type':'set','min':1,'max':6}},'constraints':[%s]}",
                 constraints);
  pv_error error;
  root opened = {.model = read_model(text, ways[0], &error), .space = pv_space_new(true, 0)};
  cr_assert(opened.model, "%s in %s", error.detail, text);
  cr_assert(pv_lower_problem(&opened.problem, opened.model, opened.space, &opened.model->memory));
  cr_assert_eq(pv_space_propagate(opened.space), PV_SPACE_STABLE, "%s", constraints);
  opened.sink = pv_sink_in(&opened.model->memory);
  return opened;
}

static void close_root(root *opened) {
  pv_space_free(opened->space);
  pv_model_free(opened->model);
}

static void expect_bounds(const char *constraints, int64_t min, int64_t max) {
  root opened = open_root(constraints);
  pv_var n = opened.problem.variables[0];
  cr_expect(pv_min(opened.space, n) == min && pv_max(opened.space, n) == max, "%ld..%ld from %s",
            pv_min(opened.space, n), pv_max(opened.space, n), constraints);
  close_root(&opened);
}

Test(propagation, sizes, .timeout = 900) {
  expect_bounds("'card(a) == 4', 'card(b) == 5', 'n == card(intersect(a, b))'", 3, 4);
  expect_bounds("'card(a) == 1', 'card(b) == 2', 'n == card(union(a, b))'", 2, 3);
  expect_bounds("'card(a) == 4', 'card(b) == 1', 'c == difference(a, b)', 'n == card(c)'", 3, 4);
  expect_bounds("'card(a) == 5', 'card(b) == 5', 'n == card(symmetric_difference(a, b))'", 0, 2);
  expect_bounds("'card(a) == 4', 'subset(a, b)', 'n == card(b)'", 4, 6);
  expect_bounds("'card(a) == 4', 'disjoint(a, b)', 'n == card(b)'", 0, 2);
  expect_bounds("'card(a) == 2', 'card(b) == 3', 'disjoint(a, b, c)', 'n == card(c)'", 0, 1);
  expect_bounds("'card(a) == 2', 'card(b) == 1', 'disjoint(a, b)', 'disjoint(c, a)', 'disjoint(b, c)',"
                "'union(a, union(b, c)) == [1, 2, 3, 4, 5]', 'n == card(c)'",
                2, 2);
}

Test(propagation, members, .timeout = 900) {
  expect_bounds("'in(n, a)', 'disjoint(a, [1, 6])'", 2, 5);
  expect_bounds("'a == element([[1, 2], union([2, 3], []), [3], [4]], n)', 'in(3, a)'", 1, 2);
  expect_bounds("'a == b', 'b == c', 'n == (a != c)'", 0, 0);
  expect_bounds("'subset(a, [1, 2])', 'subset([1, 2], b)', 'n == subset(a, b)'", 1, 1);
}

Test(propagation, a_guard_is_entailed_as_soon_as_the_bounds_show_it, .timeout = 900) {
  static const char *const guards[][2] = {{"'subset(b, [1, 2])', 'subset([1, 2], c)'", "subset(intersect(a, b), c)"},
                                          {"'in(3, b)'", "in(3, union(a, b))"},
                                          {"'a == b'", "b == a"},
                                          {"'card(a) < 2', 'card(b) > 2'", "a != b"},
                                          {"'card(a) > 3', 'card(b) > 3'", "not disjoint(a, b)"},
                                          {"'card(a) < 3'", "card(a) <= 3"}};
  for (size_t i = 0; i < sizeof guards / sizeof *guards; i++)
    for (int known = 0; known < 2; known++) {
      char text[256];
      (void)snprintf(text, sizeof text, "%s, {'cond':{'clauses':[{'when':['%s'],'then':['n == 7']}],'else':['n < 7']}}",
                     known ? guards[i][0] : "true", guards[i][1]);
      expect_bounds(text, known ? 7 : 0, known ? 7 : 9);
    }
}

static void expect_text(root *opened, const char *text) {
  cr_expect_str_eq(pv_sink_text(&opened->sink), text);
  opened->sink.text.length = 0;
}

Test(handlers, domains_and_branches_in_words, .timeout = 900) {
  root opened = open_root("'subset([3], a)', 'subset(a, [1, 3, 5, 6])'");
  pv_var a = opened.problem.variables[1];
  pv_set_system.describe(opened.space, a, &opened.sink);
  pv_set_system.write(pv_sink_words(&opened.sink), false, &opened.sink);
  expect_text(&opened, "{\"required\":[3],\"possible\":[1,3,5,6]}");
  pv_set_system.print(pv_sink_words(&opened.sink), &opened.sink);
  expect_text(&opened, "[3]..[1, 3, 5, 6]");
  cr_expect_eq(pv_set_system.size(opened.space, a), 3);
  static const char *const branches[][2] = {[PV_VALUE_MIN] = {"in(1, a)", "not in(1, a)"},
                                            [PV_VALUE_MAX] = {"in(6, a)", "not in(6, a)"},
                                            [PV_VALUE_SPLIT] = {"card(a) <= 2", "card(a) >= 3"}};
  for (pv_value_order order = PV_VALUE_MIN; order <= PV_VALUE_SPLIT; order++)
    for (int side = 0; side < 2; side++) {
      pv_literal first = pv_set_system.split(opened.space, a, order);
      cr_assert(pv_set_system.word(opened.space, a, "a", side ? pv_not(first) : first, &opened.sink));
      expect_text(&opened, branches[order][side]);
    }
  close_root(&opened);
}

Test(handlers, unification_says_what_it_narrows, .timeout = 900) {
  root opened = open_root("'in(1, a)', 'not in(1, c)'");
  pv_space *space = opened.space;
  const pv_var *sets = opened.problem.variables + 1;
  cr_expect_eq(pv_unify_open(space, sets[0], sets[2], true), PV_CLASHES);
  cr_expect_eq(pv_unify_open(space, sets[1], sets[0], true), PV_NARROWS_LEFT);
  cr_expect_eq(pv_unify_open(space, sets[0], sets[1], false), PV_NARROWS_RIGHT | PV_IDENTICAL);
  cr_assert_eq(pv_space_propagate(space), PV_SPACE_STABLE);
  cr_expect_eq(pv_unify_open(space, sets[0], sets[1], true), PV_IDENTICAL);
  cr_expect_eq(pv_set_system.unify_value(space, sets[0], (pv_attribute){(int64_t[]){2, 1, 7}, 3}, true), PV_CLASHES);
  cr_expect_eq(pv_set_system.unify_value(space, sets[0], (pv_attribute){(int64_t[]){2, 1, 4}, 3}, false),
               PV_NARROWS_LEFT | PV_IDENTICAL);
  cr_assert_eq(pv_space_propagate(space), PV_SPACE_STABLE);
  cr_expect(pv_is_determined(space, sets[1]));
  close_root(&opened);
}

Test(handlers, a_set_is_not_determined_before_its_size_is, .timeout = 900) {
  root opened = open_root("true");
  pv_var a = opened.problem.variables[1];
  int32_t count = 0;
  const pv_var *cells = pv_cells_of(opened.space, a, &count);
  for (int32_t i = 0; i < count - 1; i++)
    cr_assert(pv_fix(opened.space, cells[i], i % 2, PV_UNEXPLAINED));
  cr_expect_not(pv_is_determined(opened.space, a));
  cr_assert_eq(pv_space_propagate(opened.space), PV_SPACE_STABLE);
  cr_expect(pv_is_determined(opened.space, a));
  close_root(&opened);
}

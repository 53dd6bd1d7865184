#include "engine/model/language/catalogue.h"

#include "engine/model/language/predicates.h"
#include "engine/scheduling/globals.h"
#include "engine/systems/systems.h"

#include <proviso/library.h>
#include <string.h>

static bool differ(const pv_argument *arguments, int first, int last) {
  for (int i = first; i < last; i++)
    if (arguments[i].count != arguments[last].count)
      return true;
  return false;
}

static const char *misfit_global_cardinality(const pv_argument *arguments) {
  return differ(arguments, 1, 2) ? "the values and the counts differ in length" : NULL;
}

static const char *misfit_table(const pv_argument *arguments) {
  return arguments[1].rows && arguments[1].columns != arguments[0].count ? "the rows and the array differ in length"
                                                                         : NULL;
}

static const char *misfit_regular(const pv_argument *arguments) {
  return arguments[1].rows && arguments[1].columns != 3 ? "a transition is not [state, symbol, next]" : NULL;
}

static const char *misfit_inverse(const pv_argument *arguments) {
  return differ(arguments, 0, 1) ? "the two arrays differ in length" : NULL;
}

static const char *misfit_bin_packing(const pv_argument *arguments) {
  return differ(arguments, 1, 2) ? "the bins and the sizes differ in length" : NULL;
}

static const char *misfit_no_overlap(const pv_argument *arguments) {
  return differ(arguments, 0, 1) ? "the starts and the durations differ in length" : NULL;
}

static const char *misfit_cumulative(const pv_argument *arguments) {
  return differ(arguments, 0, 2) ? "the starts, durations and demands differ in length" : NULL;
}

static const char *misfit_no_overlap_2d(const pv_argument *arguments) {
  return differ(arguments, 0, 3) ? "the xs, ys, widths and heights differ in length" : NULL;
}

/* clang-format off */
#define OPERATOR(group_, name_, infix_, op_, takes_, parameters_, summary_) \
  {.name = #name_, .group = #group_, .infix = infix_, .signature = #name_ parameters_, .summary = summary_, \
   .op = PV_OP_##op_, .takes = takes_, .takes_task = PV_OP_##op_ >= PV_OP_START && PV_OP_##op_ <= PV_OP_MODE}
#define GLOBAL(name_, summary_, ...) \
  {.name = #name_, .group = "global", .op = PV_OP_RELATION, .relation = &(const pv_relation){ \
   .name = #name_, .summary = summary_, .holds = pv_holds_##name_, .post = pv_post_##name_, .parameters = __VA_ARGS__}}
#define OPEN(group_, name_, infix_, takes_, parameters_, summary_, ...) \
  {.name = #name_, .group = #group_, .infix = infix_, .signature = #name_ parameters_, .summary = summary_, \
   .op = PV_OP_OPEN, .takes = takes_, .system = &pv_##group_##_system, __VA_ARGS__}
#define ARRAY(name) {#name, PV_ARRAY, false}
#define FIXED(name, shape) {#name, shape, true}

static const pv_operator operators[] = {
  OPERATOR(arithmetic, add, "+", ADD, "ii+", "(x, y, ...)", "The sum of two or more integers."),
  OPERATOR(arithmetic, sub, "-", SUB, "ii", "(x, y)", "The difference of x and y."),
  OPERATOR(arithmetic, mul, "*", MUL, "ii+", "(x, y, ...)", "The product of two or more integers."),
  OPERATOR(arithmetic, neg, "-", NEG, "i", "(x)", "The opposite of x."),
  OPERATOR(arithmetic, div, NULL, DIV, "ii", "(x, y)", "The quotient, truncated toward zero; undefined if y is 0."),
  OPERATOR(arithmetic, mod, NULL, MOD, "ii", "(x, y)", "The remainder, with the sign of x; undefined if y is 0."),
  OPERATOR(arithmetic, pow, NULL, POW, "ii", "(x, y)", "x to the power y; undefined if y is negative."),
  OPERATOR(arithmetic, abs, NULL, ABS, "i", "(x)", "The absolute value of x."),
  OPERATOR(arithmetic, min, NULL, MIN, "I", "(...)", "The least of the values; undefined if there are none."),
  OPERATOR(arithmetic, max, NULL, MAX, "I", "(...)", "The greatest of the values; undefined if there are none."),
  OPERATOR(arithmetic, sum, NULL, ADD, "I", "(...)", "The sum of the values."),
  OPERATOR(arithmetic, dot, NULL, DOT, "aa", "(coefficients, terms)", "The sum of each coefficient times its term."),

  OPERATOR(comparison, eq, "==", EQ, "ii", "(x, y)", "x equals y."),
  OPERATOR(comparison, ne, "!=", NE, "ii", "(x, y)", "x differs from y."),
  OPERATOR(comparison, lt, "<", LT, "ii", "(x, y)", "x is less than y."),
  OPERATOR(comparison, le, "<=", LE, "ii", "(x, y)", "x is at most y."),
  OPERATOR(comparison, gt, ">", GT, "ii", "(x, y)", "x is greater than y."),
  OPERATOR(comparison, ge, ">=", GE, "ii", "(x, y)", "x is at least y."),
  OPERATOR(comparison, in, NULL, IN, "ia", "(x, array)", "x equals an item of the array."),

  OPERATOR(logic, not, "not", NOT, "b", "(p)", "p does not hold."),
  OPERATOR(logic, and, "and", AND, "B", "(...)", "All of them hold."),
  OPERATOR(logic, or, "or", OR, "B", "(...)", "At least one of them holds."),
  OPERATOR(logic, xor, "xor", XOR, "bb", "(p, q)", "Exactly one of p and q holds."),
  OPERATOR(logic, implies, "->", IMPLIES, "bb", "(p, q)", "If p holds, so does q."),
  OPERATOR(logic, iff, "<->", IFF, "bb", "(p, q)", "Both hold, or neither does."),
  OPERATOR(logic, if, NULL, IF, "bii", "(condition, a, b)", "a if the condition holds, and otherwise b."),

  OPERATOR(arrays, element, "[]", ELEMENT, "ai", "(array, index)",
           "The item at the index, from 0; undefined out of range."),
  OPERATOR(arrays, count, NULL, COUNT, "ai", "(array, value)", "How many items equal the value."),
  OPERATOR(arrays, nvalue, NULL, NVALUE, "a", "(array)", "How many distinct values the items have."),

  GLOBAL(all_different, "No two items are equal.", {ARRAY(array)}, .flattens = true),
  GLOBAL(all_different_except_0, "No two items are equal, unless they are 0.", {ARRAY(array)}, .flattens = true),
  GLOBAL(all_equal, "All items are equal.", {ARRAY(array)}, .flattens = true),
  GLOBAL(increasing, "No item is less than the one before it.", {ARRAY(array)}, .flattens = true),
  GLOBAL(lex_le, "a equals b, or comes before it in dictionary order.", {ARRAY(a), ARRAY(b)}),
  GLOBAL(lex_lt, "a comes before b in dictionary order.", {ARRAY(a), ARRAY(b)}),
  GLOBAL(global_cardinality, "Each listed value occurs as often as its count says; others may occur too.",
         {ARRAY(array), FIXED(values, PV_ARRAY), ARRAY(counts)}, .misfit = misfit_global_cardinality),
  GLOBAL(table, "The array equals one of the rows.", {ARRAY(array), FIXED(rows, PV_MATRIX)}, .misfit = misfit_table),
  GLOBAL(regular, "The array spells a path of [state, symbol, next] transitions from the start to an accepting state.",
         {ARRAY(array), FIXED(transitions, PV_MATRIX), FIXED(start, PV_SCALAR), FIXED(accepting, PV_ARRAY)},
         .misfit = misfit_regular),
  GLOBAL(circuit, "The successors, numbered from 0, form one cycle through every node.", {ARRAY(successors)}),
  GLOBAL(subcircuit, "The nodes that are not their own successors form one cycle.", {ARRAY(successors)}),
  GLOBAL(inverse, "a[i] is j exactly where b[j] is i.", {ARRAY(a), ARRAY(b)}, .misfit = misfit_inverse),
  GLOBAL(bin_packing, "Each load is the total size of the items in that bin; bins are numbered from 0.",
         {ARRAY(loads), ARRAY(bins), ARRAY(sizes)}, .misfit = misfit_bin_packing),
  GLOBAL(no_overlap, "No two tasks run at once.", {ARRAY(starts), ARRAY(durations)}, .misfit = misfit_no_overlap),
  GLOBAL(cumulative, "The tasks that run at once never demand more than the capacity.",
         {ARRAY(starts), ARRAY(durations), ARRAY(demands), {"capacity", PV_SCALAR, false}},
         .misfit = misfit_cumulative),
  GLOBAL(no_overlap_2d, "No two rectangles overlap.", {ARRAY(xs), ARRAY(ys), ARRAY(widths), ARRAY(heights)},
         .misfit = misfit_no_overlap_2d),

  OPEN(real, divide, "/", "ss", "(x, y)", "The quotient, where x or y is real; undefined if y is 0.",),
  OPEN(real, sqrt, NULL, "s", "(x)", "The square root; undefined if x is negative.",),
  OPEN(real, exp, NULL, "s", "(x)", "e to the power x.",),
  OPEN(real, log, NULL, "s", "(x)", "The natural logarithm; undefined unless x is positive.",),
  OPEN(real, sin, NULL, "s", "(x)", "The sine of x radians.",),
  OPEN(real, cos, NULL, "s", "(x)", "The cosine of x radians.",),

  OPEN(set, card, NULL, "s", "(s)", "How many members the set has.",),
  OPEN(set, union, NULL, "ss+", "(s, t, ...)", "The members of any of the sets.",),
  OPEN(set, intersect, NULL, "ss+", "(s, t, ...)", "The members of all of the sets.",),
  OPEN(set, difference, NULL, "ss", "(s, t)", "The members of s that are not in t.",),
  OPEN(set, symmetric_difference, NULL, "ss", "(s, t)", "The members of exactly one of s and t.",),
  OPEN(set, subset, NULL, "ss", "(s, t)", "Each member of s is in t.",),
  OPEN(set, disjoint, NULL, "ss+", "(s, t, ...)", "No two of the sets share a member.",),

  OPEN(term, tree, NULL, "ts*", "(\"label\", child, ...)", "The tree with that label and those children.",
       .takes_text = true),

  OPERATOR(guards, exists, NULL, EXISTS, "", "{variables, when}", "Some values of the variables satisfy the guard."),
  OPERATOR(guards, cond, NULL, COND, "", "{clauses, else}",
           "The first clause whose guard can be satisfied holds; if none can, else holds."),
  OPERATOR(guards, choice, NULL, CHOICE, "", "{clauses}", "At least one clause holds, guard and body."),
  OPERATOR(objective, previous, NULL, PREVIOUS, "i", "(x)", "In improve: x, or an array, in the solution before."),

  OPERATOR(task, start, NULL, START, "t", "(task)", "When the task starts."),
  OPERATOR(task, end, NULL, END, "t", "(task)", "When the task ends."),
  OPERATOR(task, duration, NULL, DURATION, "t", "(task)", "How long the task works in its mode, without pauses."),
  OPERATOR(task, present, NULL, PRESENT, "t", "(task)", "The task is carried out."),
  OPERATOR(task, mode, NULL, MODE, "t", "(task)", "The number of the task's mode, from 0."),
  OPERATOR(task, makespan, NULL, MAKESPAN, "", "()", "When the last task ends."),
  OPERATOR(task, total_tardiness, NULL, TOTAL_TARDINESS, "", "()", "The weighted sum of how late tasks end."),
  OPERATOR(task, max_tardiness, NULL, MAX_TARDINESS, "", "()", "The longest that a task ends after it is due, or 0."),
  OPERATOR(task, tardy_tasks, NULL, TARDY_TASKS, "", "()", "How many tasks end after they are due."),
  OPERATOR(task, total_earliness, NULL, TOTAL_EARLINESS, "", "()", "The weighted sum of how early tasks end."),
  OPERATOR(task, total_completion, NULL, TOTAL_COMPLETION, "", "()", "The weighted sum of the tasks' ends."),
  OPERATOR(task, total_setup, NULL, TOTAL_SETUP, "", "()", "The sum of the setups between neighbours."),
  OPERATOR(task, moved_tasks, NULL, MOVED_TASKS, "", "()", "How many tasks start elsewhere than the hint says."),
  OPERATOR(task, total_shift, NULL, TOTAL_SHIFT, "", "()", "The sum of how far tasks start from where the hint says."),
};

/* clang-format on */

enum { BUILT_IN = sizeof operators / sizeof *operators };

static bool is_named(const char *known, const char *name, size_t length) {
  return length > 0 && known[0] == name[0] && strlen(known) == length && memcmp(known, name, length) == 0;
}

const pv_operator *pv_operator_at(const pv_catalogue *catalogue, int32_t position) {
  if (position < BUILT_IN)
    return position < 0 ? NULL : &operators[position];
  return catalogue && position - BUILT_IN < catalogue->count ? &catalogue->added[position - BUILT_IN] : NULL;
}

const pv_operator *pv_find_operator(const pv_catalogue *catalogue, const char *name, size_t length) {
  for (int32_t position = 0;; position++) {
    const pv_operator *known = pv_operator_at(catalogue, position);
    if (!known || is_named(known->name, name, length))
      return known;
  }
}

const pv_system *pv_system_at(const pv_catalogue *catalogue, int32_t position) {
  static const pv_system *const own[] = {&pv_real_system, &pv_set_system, &pv_term_system};
  enum { OWN = sizeof own / sizeof *own };
  if (position < OWN)
    return own[position];
  return catalogue && position - OWN < catalogue->system_count ? catalogue->systems[position - OWN] : NULL;
}

const pv_relation *pv_find_relation(const char *name) {
  const pv_operator *known = pv_find_operator(NULL, name, strlen(name));
  return known ? known->relation : NULL;
}

#include "tests/sets/formula.h"

/* NOLINTBEGIN(misc-no-recursion): bounded by `depth` */

#define EACH(n) for (int n = 0; (n) < ASSIGNMENTS; (n)++)

/* A multiple of x by this has too many values to give each a cell. */
enum { WIDE = 2000 };

static meaning random_set(generator *made, int depth);
static meaning random_test(generator *made, int depth);

static int32_t bit_of(int32_t value) {
  return 1 << (value != 0 && value % WIDE == 0 ? 20 + value / WIDE : value + 1);
}

static int pick(generator *made, int count) {
  return pv_random_below(&made->random, count);
}

static void say(generator *made, const char *words) {
  pv_text_add(&made->text, words);
}

static meaning random_variable(generator *made, int which) {
  meaning set;
  say(made, (const char *[]){"a", "b", "c"}[which]);
  EACH(n)
  set.at[n] = which == 0 ? (n & 7) << 1 : which == 1 ? (n >> 3 & 7) << 2 : (n >> 6 & 1) << 1 | 8 | (n >> 7 & 1) << 4;
  return set;
}

static meaning random_integer(generator *made, bool may_be_wide) {
  int kind = pick(made, may_be_wide ? 9 : 7);
  meaning value;
  if (kind == 6)
    return random_size(made, 0);
  int constant = pick(made, 5) - 1;
  if (kind < 2)
    pv_text_integer(&made->text, constant);
  else
    say(made, (const char *[]){"x", "x", "2 - x", "div(1, x)", "", "2000 * x", "2000 * (1 - x)"}[kind - 2]);
  EACH(n) {
    int x = (n >> 8) - 1;
    value.at[n] = (int[]){constant, constant, x, x, 2 - x, x ? 1 / x : UNDEFINED, 0, WIDE * x, WIDE * (1 - x)}[kind];
  }
  return value;
}

meaning random_size(generator *made, int depth) {
  say(made, "card(");
  meaning size = random_set(made, depth);
  say(made, ")");
  EACH(n)
  size.at[n] = size.at[n] == UNDEFINED ? UNDEFINED : __builtin_popcount((unsigned)size.at[n]);
  return size;
}

/* A set, or an array of integers. */
static meaning random_operand(generator *made, int depth) {
  if (pick(made, 4))
    return random_set(made, depth);
  meaning set = {{0}};
  say(made, "[");
  for (int i = 0, count = pick(made, 4); i < count; i++) {
    say(made, i ? ", " : "");
    meaning item = random_integer(made, true);
    EACH(n)
    set.at[n] = set.at[n] == UNDEFINED || item.at[n] == UNDEFINED ? UNDEFINED : set.at[n] | bit_of(item.at[n]);
  }
  say(made, "]");
  return set;
}

/* Unless `any` is set, at least one is no array. Where one is undefined, the first is. */
static void random_operands(generator *made, int depth, meaning *operands, int count, bool any) {
  int surely_a_set = any ? -1 : pick(made, count);
  for (int i = 0; i < count; i++) {
    say(made, i ? ", " : "");
    operands[i] = i == surely_a_set ? random_set(made, depth) : random_operand(made, depth);
    EACH(n)
    operands[0].at[n] = operands[i].at[n] == UNDEFINED ? UNDEFINED : operands[0].at[n];
  }
}

static meaning random_conditional(generator *made, int depth) {
  say(made, "if(");
  meaning set = random_test(made, depth);
  say(made, ", ");
  meaning first = random_set(made, depth);
  say(made, ", ");
  meaning second = random_operand(made, depth);
  say(made, ")");
  EACH(n)
  set.at[n] = set.at[n] ? first.at[n] : second.at[n];
  return set;
}

/* The index is never a constant, which could be refused. */
static meaning random_element(generator *made, int depth) {
  meaning items[3] = {{{0}}};
  int count = 1 + pick(made, 3);
  int shift = pick(made, 2);
  say(made, "element([");
  random_operands(made, depth, items, count, false);
  pv_text_format(&made->text, "], x + %d)", shift);
  EACH(n) {
    int index = (n >> 8) - 1 + shift;
    items[0].at[n] = items[0].at[n] == UNDEFINED || index < 0 || index >= count ? UNDEFINED : items[index].at[n];
  }
  return items[0];
}

static meaning random_set(generator *made, int depth) {
  int kind = depth > 0 ? pick(made, 9) : 8;
  if (kind > 5)
    return random_variable(made, pick(made, 3));
  if (kind > 3)
    return kind == 4 ? random_conditional(made, depth - 1) : random_element(made, depth - 1);
  meaning operands[3] = {{{0}}};
  int count = kind < 2 && pick(made, 3) == 0 ? 3 : 2;
  say(made, (const char *[]){"union(", "intersect(", "difference(", "symmetric_difference("}[kind]);
  random_operands(made, depth - 1, operands, count, true);
  say(made, ")");
  for (int i = 1; i < count; i++)
    EACH(n) {
      int32_t s = operands[0].at[n];
      int32_t t = operands[i].at[n];
      operands[0].at[n] = s == UNDEFINED ? s : (int32_t[]){s | t, s & t, s & ~t, s ^ t}[kind];
    }
  return operands[0];
}

static meaning random_comparison(generator *made, int depth) {
  meaning sets[3] = {{{0}}};
  int kind = pick(made, 5);
  say(made, (const char *[]){"subset(", "eq(", "ne(", "disjoint(", "disjoint("}[kind]);
  random_operands(made, depth, sets, kind == 4 ? 3 : 2, false);
  say(made, ")");
  EACH(n) {
    int32_t s = sets[0].at[n];
    int32_t t = sets[1].at[n];
    bool apart = !(s & t) && !((s | t) & sets[2].at[n]);
    sets[0].at[n] = s != UNDEFINED && (bool[]){!(s & ~t), s == t, s != t, apart, apart}[kind];
  }
  return sets[0];
}

static meaning random_test(generator *made, int depth) {
  int kind = pick(made, 7);
  if (kind > 3)
    return random_comparison(made, depth);
  say(made, (const char *[]){"in(", "eq(", "le(", "ge("}[kind]);
  meaning left = random_integer(made, kind == 0);
  say(made, ", ");
  meaning right = kind == 0 ? random_set(made, depth) : random_size(made, depth);
  say(made, ")");
  EACH(n) {
    int32_t x = left.at[n];
    int32_t y = right.at[n];
    left.at[n] = x != UNDEFINED && y != UNDEFINED && (bool[]){y & bit_of(x), x == y, x <= y, x >= y}[kind];
  }
  return left;
}

static meaning random_call(generator *made) {
  bool meets = pick(made, 2);
  say(made, meets ? "meet(union(" : "within(union(");
  meaning s = random_variable(made, pick(made, 3));
  say(made, ", [1]), ");
  meaning t = random_variable(made, pick(made, 3));
  say(made, ")");
  EACH(n) {
    int32_t larger = s.at[n] | bit_of(1);
    s.at[n] = meets ? (larger & t.at[n]) != 0 : !(larger & ~t.at[n]) && !(t.at[n] & ~larger & bit_of(0));
  }
  return s;
}

static meaning random_quoted(generator *made) {
  bool negated = pick(made, 4) == 0;
  say(made, negated ? "'not " : "'");
  meaning truth = pick(made, 10) ? random_test(made, pick(made, 3)) : random_call(made);
  say(made, "'");
  EACH(n)
  truth.at[n] ^= negated;
  return truth;
}

meaning random_constraint(generator *made) {
  static const char *const forms[][4] = {{"{'or':[", ",", "]}"},
                                         {"{'iff':[", ",", "]}"},
                                         {"{'choice':{'clauses':[{'when':[", "]},{'then':[", "]}]}}"},
                                         {"{'not':[{'exists':{'when':[", ",", "]}}]}"},
                                         {"{'cond':{'clauses':[{'when':[", "],'then':[", "]}],'else':[", "]}}"}};
  int kind = pick(made, 9);
  if (kind > 4)
    return random_quoted(made);
  meaning parts[3] = {{{0}}};
  int count = kind == 4 ? 3 : 2;
  for (int i = 0; i < count; i++) {
    say(made, forms[kind][i]);
    parts[i] = random_quoted(made);
  }
  say(made, forms[kind][count]);
  EACH(n) {
    bool p = parts[0].at[n];
    bool q = parts[1].at[n];
    parts[0].at[n] = (bool[]){p || q, p == q, p || q, !(p && q), p ? q : parts[2].at[n]}[kind];
  }
  return parts[0];
}

/* NOLINTEND(misc-no-recursion) */

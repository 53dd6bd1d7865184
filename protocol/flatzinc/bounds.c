/* Bounds for the variables that were declared without: inferred from the constraints, and failing that assumed. */
#include "protocol/flatzinc/reader.h"

#include <math.h>

/* The product of two such integers does not overflow. */
static const double assumed_bound = 1e9;
/* Rounding moves no result further, for the size of its terms. */
static const double error_share = 1e-12;
enum { MOST_SWEEPS = 16, MOST_ARGUMENTS = 3 };

typedef struct clue {
  const struct rule *rule;
  pv_flat_argument at[MOST_ARGUMENTS];
} clue;

typedef struct inference {
  pv_flat_reader *reader;
  PV_VECTOR(clue) clues;
  bool has_gained;
} inference;

typedef struct rule {
  const char *name;
  const char *takes; /* a letter for each argument: a for an array, s for a constant set, x for anything else */
  void (*apply)(inference *job, const pv_flat_argument *at);
} rule;

static pv_flat_range range_of(const inference *job, pv_flat_argument value) {
  return pv_flat_range_of(job->reader, value.node);
}

static double limit_of(const pv_declaration *declared) {
  return declared->system ? 1e300 : (double)PV_JSON_MAX;
}

/* Fills in only the ends that are missing, with room for rounding. */
static void offer(inference *job, pv_flat_argument value, pv_flat_range range) {
  if (!value.node || value.node->op != PV_OP_VARIABLE)
    return;
  pv_flat_range *known = &job->reader->ranges.at[value.node->value];
  const pv_declaration *declared = &job->reader->model->declarations.at[value.node->value];
  double low = range.low - fabs(range.low) * error_share - 1e-300;
  double high = range.high + fabs(range.high) * error_share + 1e-300;
  if (isinf(known->low) && fabs(low) < limit_of(declared)) {
    known->low = declared->system ? low : ceil(low);
    job->has_gained = true;
  }
  if (isinf(known->high) && fabs(high) < limit_of(declared)) {
    known->high = declared->system ? high : floor(high);
    job->has_gained = true;
  }
}

static double times(double a, double b) {
  return a == 0 || b == 0 ? 0 : a * b;
}

static pv_flat_range product(pv_flat_range a, pv_flat_range b) {
  double ends[] = {times(a.low, b.low), times(a.low, b.high), times(a.high, b.low), times(a.high, b.high)};
  return (pv_flat_range){fmin(fmin(ends[0], ends[1]), fmin(ends[2], ends[3])),
                         fmax(fmax(ends[0], ends[1]), fmax(ends[2], ends[3]))};
}

static double magnitude(pv_flat_range range) {
  return fmax(fabs(range.low), fabs(range.high));
}

/* The least that a term can be, on that side. */
static double least_of_term(const inference *job, const pv_flat_argument *at, int32_t i, double side) {
  pv_flat_range term = product(range_of(job, pv_flat_item(at[0], i)), range_of(job, pv_flat_item(at[1], i)));
  return side > 0 ? term.low : -term.high;
}

/* From side * sum <= side * total, where the side is 1 or -1. */
static void bound_terms(inference *job, const pv_flat_argument *at, double side) {
  if (at[0].count != at[1].count)
    return;
  double room = side > 0 ? range_of(job, at[2]).high : -range_of(job, at[2]).low;
  double size = fabs(room);
  int32_t endless = 0;
  for (int32_t i = 0; i < at[0].count; i++) {
    double least = least_of_term(job, at, i, side);
    endless += !isfinite(least);
    room -= isfinite(least) ? least : 0;
    size += isfinite(least) ? fabs(least) : 0;
  }
  double error = size * (error_share + at[0].count * 1e-15);
  for (int32_t i = 0; endless <= 1 && i < at[0].count; i++) {
    double least = least_of_term(job, at, i, side);
    pv_flat_range factor = range_of(job, pv_flat_item(at[0], i));
    if ((endless && isfinite(least)) || factor.low * factor.high <= 0)
      continue;
    double most = room + (endless ? 0 : least) + error;
    pv_flat_range term = side > 0 ? (pv_flat_range){-INFINITY, most} : (pv_flat_range){-most, INFINITY};
    if (isfinite(most))
      offer(job, pv_flat_item(at[1], i), product(term, (pv_flat_range){1 / factor.high, 1 / factor.low}));
  }
}

static void linear_at_most(inference *job, const pv_flat_argument *at) {
  bound_terms(job, at, 1);
}

static void linear_equal(inference *job, const pv_flat_argument *at) {
  bound_terms(job, at, 1);
  bound_terms(job, at, -1);
}

static void at_most(inference *job, const pv_flat_argument *at) {
  offer(job, at[0], (pv_flat_range){-INFINITY, range_of(job, at[1]).high});
  offer(job, at[1], (pv_flat_range){range_of(job, at[0]).low, INFINITY});
}

static void equal(inference *job, const pv_flat_argument *at) {
  offer(job, at[0], range_of(job, at[1]));
  offer(job, at[1], range_of(job, at[0]));
}

static void plus(inference *job, const pv_flat_argument *at) {
  pv_flat_range a = range_of(job, at[0]), b = range_of(job, at[1]);
  offer(job, at[2], (pv_flat_range){a.low + b.low, a.high + b.high});
}

static void multiplied(inference *job, const pv_flat_argument *at) {
  offer(job, at[2], product(range_of(job, at[0]), range_of(job, at[1])));
}

/* An integer quotient or remainder is no larger than the dividend. */
static void divided(inference *job, const pv_flat_argument *at) {
  double most = magnitude(range_of(job, at[0]));
  offer(job, at[2], (pv_flat_range){-most, most});
}

static void remainder_of(inference *job, const pv_flat_argument *at) {
  double most = fmin(magnitude(range_of(job, at[0])), magnitude(range_of(job, at[1])));
  offer(job, at[2], (pv_flat_range){-most, most});
}

static void float_quotient(inference *job, const pv_flat_argument *at) {
  pv_flat_range divisor = range_of(job, at[1]);
  if (divisor.low > 0 || divisor.high < 0)
    offer(job, at[2], product(range_of(job, at[0]), (pv_flat_range){1 / divisor.high, 1 / divisor.low}));
}

static void integer_power(inference *job, const pv_flat_argument *at) {
  double most = pow(fmax(1, magnitude(range_of(job, at[0]))), fmax(0, range_of(job, at[1]).high));
  offer(job, at[2], (pv_flat_range){-most, most});
}

/* Its size is greatest at an end of the exponent and of the base's size. */
static void float_power(inference *job, const pv_flat_argument *at) {
  pv_flat_range x = range_of(job, at[0]), y = range_of(job, at[1]);
  double least = fabs(fmax(0, fmax(x.low, -x.high)));
  double most =
      fmax(fmax(pow(least, y.low), pow(least, y.high)), fmax(pow(magnitude(x), y.low), pow(magnitude(x), y.high)));
  offer(job, at[2], (pv_flat_range){x.low >= 0 ? 0 : -most, most});
}

static void absolute(inference *job, const pv_flat_argument *at) {
  offer(job, at[1], (pv_flat_range){0, magnitude(range_of(job, at[0]))});
  offer(job, at[0], (pv_flat_range){-range_of(job, at[1]).high, range_of(job, at[1]).high});
}

static void square_root(inference *job, const pv_flat_argument *at) {
  offer(job, at[1], (pv_flat_range){0, sqrt(magnitude(range_of(job, at[0])))});
}

static void exponential(inference *job, const pv_flat_argument *at) {
  offer(job, at[1], (pv_flat_range){0, exp(range_of(job, at[0]).high)});
}

static void logarithm(inference *job, const pv_flat_argument *at) {
  pv_flat_range x = range_of(job, at[0]);
  offer(job, at[1], (pv_flat_range){log(fmax(0, x.low)), log(fmax(0, x.high))});
}

static void wave(inference *job, const pv_flat_argument *at) {
  offer(job, at[1], (pv_flat_range){-1, 1});
}

static void one_of(inference *job, pv_flat_argument value, pv_flat_argument array) {
  pv_flat_range hull = {INFINITY, -INFINITY};
  for (int32_t i = 0; i < array.count; i++) {
    pv_flat_range item = range_of(job, pv_flat_item(array, i));
    hull = (pv_flat_range){fmin(hull.low, item.low), fmax(hull.high, item.high)};
  }
  offer(job, value, hull);
}

static void either(inference *job, const pv_flat_argument *at) {
  one_of(job, at[2], (pv_flat_argument){.items = at, .count = 2});
}

static void extreme(inference *job, const pv_flat_argument *at) {
  one_of(job, at[0], at[1]);
}

static void element(inference *job, const pv_flat_argument *at) {
  offer(job, at[0], (pv_flat_range){1, at[1].count});
  one_of(job, at[2], at[1]);
}

static void member(inference *job, const pv_flat_argument *at) {
  if (at[1].count > 0)
    offer(job, at[0], (pv_flat_range){(double)at[1].ranges[0].from, (double)(at[1].ranges[at[1].count - 1].to - 1)});
}

/* The set system allows no variable this many members. */
static void cardinality(inference *job, const pv_flat_argument *at) {
  if (at[0].node)
    offer(job, at[1], (pv_flat_range){0, assumed_bound});
}

/* clang-format off */
#define BOTH(name, takes, apply) {"int_" name, takes, apply}, {"float_" name, takes, apply}
static const rule rules[] = {
  BOTH("lin_eq", "aax", linear_equal), BOTH("lin_le", "aax", linear_at_most), {"float_lin_lt", "aax", linear_at_most},
  BOTH("eq", "xx", equal), BOTH("le", "xx", at_most), BOTH("lt", "xx", at_most),
  BOTH("plus", "xxx", plus), BOTH("times", "xxx", multiplied), BOTH("abs", "xx", absolute),
  BOTH("min", "xxx", either), BOTH("max", "xxx", either),
  {"int_div", "xxx", divided}, {"int_mod", "xxx", remainder_of}, {"float_div", "xxx", float_quotient},
  {"int_pow", "xxx", integer_power}, {"int_pow_fixed", "xxx", integer_power}, {"float_pow", "xxx", float_power},
  {"float_sqrt", "xx", square_root}, {"float_exp", "xx", exponential}, {"float_ln", "xx", logarithm},
  {"float_sin", "xx", wave}, {"float_cos", "xx", wave},
  {"bool2int", "xx", equal}, {"int2float", "xx", equal}, {"set_in", "xs", member}, {"set_card", "xx", cardinality},
  {"array_int_element", "xax", element}, {"array_var_int_element", "xax", element},
  {"array_float_element", "xax", element}, {"array_var_float_element", "xax", element},
  {"array_bool_element", "xax", element}, {"array_var_bool_element", "xax", element},
  {"array_int_maximum", "xa", extreme}, {"array_int_minimum", "xa", extreme},
  {"array_float_maximum", "xa", extreme}, {"array_float_minimum", "xa", extreme},
};
/* clang-format on */

static const rule *find_rule(pv_slice name) {
  for (size_t i = 0; i < sizeof rules / sizeof *rules; i++)
    if (pv_flat_is(name, rules[i].name))
      return &rules[i];
  return NULL;
}

static bool is_unbounded(const pv_flat_reader *reader, pv_flat_argument value) {
  return value.node && value.node->op == PV_OP_VARIABLE && isinf(magnitude(reader->ranges.at[value.node->value]));
}

/* Keeps the constraint whose arguments the reader holds, if they fit the rule and one is unbounded. Returns how many
 * items it looked at. */
static int64_t note(inference *job, const rule *found) {
  pv_flat_reader *reader = job->reader;
  clue noted = {.rule = found};
  bool helps = false;
  int64_t items = 0;
  if ((size_t)reader->arguments.count != strlen(found->takes))
    return 0;
  for (int32_t a = 0; a < reader->arguments.count; a++) {
    pv_flat_argument argument = noted.at[a] = reader->arguments.at[a];
    if (argument.is_array != (found->takes[a] == 'a') || (found->takes[a] == 's' && argument.node))
      return items;
    helps |= is_unbounded(reader, argument);
    for (int32_t i = 0; argument.is_array && i < argument.count; i++, items++)
      helps |= is_unbounded(reader, pv_flat_item(argument, i));
  }
  if (helps)
    PV_PUSH(&reader->scratch, job->clues, noted);
  return items;
}

/* Reads ahead as far as the constraints are sound. Any fault is met again, and refused, when they are built. */
static void scout(inference *job) {
  pv_flat_reader *reader = job->reader;
  pv_flat_lexer *lexer = &reader->lexer;
  pv_flat_lexer start = *lexer;
  reader->is_scouting = true;
  for (int64_t items = 0; items <= PV_MOST_TERMS && pv_flat_take_word(lexer, "constraint");) {
    const rule *found = find_rule(pv_flat_token(lexer));
    if (found && !(pv_flat_advance(lexer) && pv_read_flat_arguments(reader)))
      break;
    items += found ? note(job, found) : 0;
    while (lexer->kind != PV_FLAT_END && !pv_flat_take(lexer, ';'))
      pv_flat_advance(lexer);
  }
  reader->is_scouting = false;
  *lexer = start;
}

/* Returns whether it assumed anything. */
static bool settle(pv_flat_reader *reader, int32_t variable) {
  pv_flat_range range = reader->ranges.at[variable];
  double limit = reader->model->declarations.at[variable].system ? PV_LARGEST_FLOAT : (double)PV_JSON_MAX;
  bool assumes = isinf(magnitude(range));
  if (isinf(range.low))
    range.low = range.high > -assumed_bound / 2 ? -assumed_bound : fmax(range.high - assumed_bound, -limit);
  if (isinf(range.high))
    range.high = range.low < assumed_bound / 2 ? assumed_bound : fmin(range.low + assumed_bound, limit);
  reader->is_infeasible |= range.low > range.high;
  pv_bound_flat_variable(reader, variable, (pv_flat_range){fmin(range.low, range.high), range.high});
  return assumes;
}

/* An array holds the range of its items. */
static void remake_arrays(pv_flat_reader *reader) {
  for (int32_t i = 0; i < reader->arrays.count; i++) {
    pv_expression *array = (pv_expression *)reader->arrays.at[i];
    pv_fault fault;
    if (array->low > -PV_JSON_MAX && array->high < PV_JSON_MAX)
      continue;
    const pv_expression *remade = pv_make_array(reader->model, array->items, array->count, &fault);
    if (remade)
      *array = *remade;
  }
}

void pv_settle_flat_bounds(pv_flat_reader *reader) {
  if (reader->unbounded.count == 0)
    return;
  inference job = {.reader = reader, .has_gained = true};
  scout(&job);
  /* A compiler writes definitions in the order of their use or against it, so the sweeps alternate. */
  for (int sweep = 0; sweep < MOST_SWEEPS && job.has_gained; sweep++) {
    job.has_gained = false;
    for (int32_t i = 0; i < job.clues.count; i++) {
      const clue *next = &job.clues.at[sweep % 2 ? job.clues.count - 1 - i : i];
      next->rule->apply(&job, next->at);
    }
  }
  for (int32_t i = 0; i < reader->unbounded.count; i++)
    reader->model->assumes_bounds |= settle(reader, reader->unbounded.at[i]);
  remake_arrays(reader);
}

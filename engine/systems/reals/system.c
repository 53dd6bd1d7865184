/* Real intervals as a constraint system: declaring, unifying, splitting, reading and writing them. */
#include "engine/systems/reals/numerals.h"
#include "engine/systems/reals/operations.h"
#include "engine/systems/reals/variable.h"

/* The words of a declaration: two codes, and the bits of a double. */
enum { DECLARED_MIN, DECLARED_MAX, DECLARED_PRECISION };
enum { FEWEST_CODES_TO_SPLIT = 5 };

static const double default_precision = 1e-6;
static const double largest_bound = 1e308;
/* A cut is a little off centre, and an odd multiple of a fine step, so that round numbers are seldom on it. */
static const double cut_share = 0.47;
enum { CUT_BITS = 6 };

static bool is_number(const pv_datum *datum) {
  return datum->kind == PV_DATUM_INTEGER || datum->kind == PV_DATUM_DECIMAL;
}

static double nearest(const pv_datum *number) {
  return number->kind == PV_DATUM_INTEGER ? (double)number->integer : pv_nearest_to_numeral(number->text);
}

static bool read_bound(const pv_datum *declaration, const char *key, bool greatest, pv_sink *declared) {
  const pv_datum *bound = pv_datum_at(declaration, key);
  if (!bound)
    return pv_refuse_datum(declared, declaration, "a real needs \"%s\"", key);
  if (!is_number(bound) || fabs(nearest(bound)) > largest_bound)
    return pv_refuse_datum(declared, bound, "\"%s\" must be a finite number, from -1e308 to 1e308", key);
  pv_interval x = bound->kind == PV_DATUM_INTEGER ? pv_around_integer(bound->integer) : pv_enclose_numeral(bound->text);
  pv_put_word(declared, pv_code_of(greatest ? x.high : x.low));
  return true;
}

static bool read_declaration(const pv_datum *declaration, pv_sink *declared) {
  if (!read_bound(declaration, "min", false, declared) || !read_bound(declaration, "max", true, declared))
    return false;
  const pv_datum *max = pv_datum_at(declaration, "max");
  if (nearest(pv_datum_at(declaration, "min")) > nearest(max))
    return pv_refuse_datum(declared, max, "\"max\" is less than \"min\"");
  const pv_datum *precision = pv_datum_at(declaration, "precision");
  if (precision && (!is_number(precision) || nearest(precision) <= 0))
    return pv_refuse_datum(declared, precision, "\"precision\" must be a number above 0");
  pv_put_word(declared, pv_bits_of(precision ? nearest(precision) : default_precision));
  return true;
}

static pv_var make(pv_space *space, pv_attribute declared) {
  const int64_t *words = declared.words;
  pv_var x = pv_new_open(space, &pv_real_system, words[DECLARED_MIN], words[DECLARED_MAX], NULL, 0, sizeof(double));
  *(double *)pv_data_of(space, x) = pv_double_of(words[DECLARED_PRECISION]);
  return x;
}

static pv_certainty allows(pv_attribute declared, pv_attribute value) {
  pv_interval x = pv_interval_in(value);
  double low = pv_end_of_code(declared.words[DECLARED_MIN], false);
  double high = pv_end_of_code(declared.words[DECLARED_MAX], true);
  return x.low >= low && x.high <= high ? PV_YES : PV_NO;
}

static bool is_one_point(const pv_space *space, pv_var x) {
  return pv_is_fixed(space, x) && !pv_is_gap(pv_min(space, x));
}

static int overlap(const pv_space *space, pv_var x, int64_t min, int64_t max) {
  if (max < pv_min(space, x) || min > pv_max(space, x))
    return PV_CLASHES;
  return (min > pv_min(space, x) || max < pv_max(space, x) ? PV_NARROWS_LEFT : 0) |
         (min < pv_min(space, x) || max > pv_max(space, x) ? PV_NARROWS_RIGHT : 0) |
         (min == max && is_one_point(space, x) ? PV_IDENTICAL : 0);
}

static int unify_value(pv_space *space, pv_var x, pv_attribute value, bool only_ask) {
  int64_t min = pv_code_of(pv_interval_in(value).low);
  int64_t max = pv_code_of(pv_interval_in(value).high);
  int outcome = overlap(space, x, min, max);
  if (only_ask || outcome & PV_CLASHES)
    return outcome;
  if (!pv_set_min(space, x, min, PV_UNEXPLAINED) || !pv_set_max(space, x, max, PV_UNEXPLAINED))
    return PV_CLASHES;
  return outcome | (min == max && !pv_is_gap(min) ? PV_IDENTICAL : 0);
}

static int unify_variable(pv_space *space, pv_var x, pv_var y, bool only_ask) {
  if (pv_are_unified(space, x, y))
    return PV_IDENTICAL;
  int outcome = overlap(space, x, pv_min(space, y), pv_max(space, y));
  if (only_ask || outcome & (PV_CLASHES | PV_IDENTICAL))
    return outcome;
  return pv_unify(space, x, y, PV_UNEXPLAINED) ? outcome | PV_IDENTICAL : PV_CLASHES;
}

static bool is_determined(const pv_space *space, pv_var x) {
  double precision = pv_precision_of(space, x);
  return precision == 0 || pv_max(space, x) - pv_min(space, x) + 1 < FEWEST_CODES_TO_SPLIT ||
         pv_width(pv_interval_of(space, x)) <= precision;
}

static double size(const pv_space *space, pv_var x) {
  double precision = pv_precision_of(space, x);
  return precision == 0 ? 0 : pv_width(pv_interval_of(space, x)) / precision;
}

static pv_literal split(const pv_space *space, pv_var x, pv_value_order order) {
  pv_interval domain = pv_meet(pv_interval_of(space, x), (pv_interval){-DBL_MAX, DBL_MAX});
  int64_t min = pv_min(space, x);
  int64_t max = pv_max(space, x);
  double step = ldexp(1, ilogb(pv_greater(domain.high / 2 - domain.low / 2, DBL_MIN)) - CUT_BITS);
  int64_t cut = pv_code_of((2 * floor(pv_along(domain, cut_share) / step / 2) + 1) * step);
  if (pv_is_gap(cut) || cut <= min || cut >= max) {
    cut = min + (max - min) / 2;
    cut -= pv_is_gap(cut) && cut > min;
  }
  return order == PV_VALUE_MAX ? pv_not(pv_at_most(x, cut)) : pv_at_most(x, cut);
}

static bool word(const pv_space *space, pv_var x, const char *name, pv_literal literal, pv_sink *text) {
  (void)space;
  if (literal.index >> 1 != x.index >> 1)
    return false;
  bool is_upper = literal.index == x.index;
  int64_t code = x.offset + (is_upper ? literal.bound : -literal.bound);
  pv_put_text(text, "%s %c%s %s", name, is_upper ? '<' : '>', pv_is_gap(code) ? "" : "=",
              pv_numeral_of(pv_end_of_code(code, is_upper)).text);
  return true;
}

static void describe(const pv_space *space, pv_var x, pv_sink *domain) {
  pv_put_interval(domain, pv_interval_of(space, x));
}

static void write_json(pv_attribute domain, bool as_value, pv_sink *json) {
  pv_interval x = pv_interval_in(domain);
  pv_put_text(json, "%s%s,%s%s", as_value ? "[" : "[[", pv_numeral_of(x.low).text, pv_numeral_of(x.high).text,
              as_value ? "]" : "]]");
}

static void print(pv_attribute domain, pv_sink *text) {
  pv_interval x = pv_interval_in(domain);
  if (pv_is_point(x))
    pv_put_text(text, "%s", pv_numeral_of(x.low).text);
  else
    pv_put_text(text, "[%s, %s]", pv_numeral_of(x.low).text, pv_numeral_of(x.high).text);
}

static bool read_value(const pv_datum *json, pv_sink *value) {
  if (json->kind != PV_DATUM_ARRAY || json->count != 2 || !is_number(&json->items[0]) || !is_number(&json->items[1]))
    return pv_refuse_datum(value, json, "a real's value is two numbers, [low, high]");
  pv_interval x = {nearest(&json->items[0]), nearest(&json->items[1])};
  if (pv_is_void(x))
    return pv_refuse_datum(value, json, "the low end is above the high end");
  pv_put_interval(value, x);
  return true;
}

static double number(int64_t code, bool greatest) {
  return pv_greater(-DBL_MAX, pv_lesser(pv_end_of_code(code, greatest), DBL_MAX));
}

static int64_t rank(pv_attribute domain, bool greatest) {
  return pv_code_of(pv_double_of(domain.words[greatest]));
}

const pv_system pv_real_system = {.name = "real",
                                  .keys = (const char *const[]){"min", "max", "precision", NULL},
                                  .is_approximate = true,
                                  .unify_value = unify_value,
                                  .unify_variable = unify_variable,
                                  .print = print,
                                  .is_determined = is_determined,
                                  .split = split,
                                  .size = size,
                                  .word = word,
                                  .read_declaration = read_declaration,
                                  .make = make,
                                  .describe = describe,
                                  .write = write_json,
                                  .read_value = read_value,
                                  .allows = allows,
                                  .operations = pv_real_operations,
                                  .impose = pv_impose_real,
                                  .compute = pv_compute_real,
                                  .strengthen = pv_strengthen_reals,
                                  .number = number,
                                  .rank = rank};

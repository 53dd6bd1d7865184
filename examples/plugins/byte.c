/* A constraint system of bytes, of which single bits may be known: {"type": "byte", "like": "10????01"}.
 *
 *   cc -shared -fPIC $(pkg-config --cflags proviso) byte.c -o byte.so
 *   proviso solve byte.json --plugin byte.so
 *
 * A variable's cells are its bits, the lowest first. An attribute is two words: the bits that must be 1, and those
 * that may be. */
#include <proviso/plugin.h>

#include <string.h>

enum { BITS = 8, ALL = 255, MUST = 0, MAY = 1 };
enum { FROM_INTEGER, BIT_XOR, ONES, COVERS };

static const pv_system bytes;

static pv_var bit(const pv_space *space, pv_var x, int k) {
  int32_t count = 0;
  return pv_cells_of(space, x, &count)[k];
}

static int64_t mask(const pv_space *space, pv_var x, int which) {
  int64_t bits = 0;
  for (int k = 0; k < BITS; k++)
    bits |= (which == MUST ? pv_min : pv_max)(space, bit(space, x, k)) << k;
  return bits;
}

static void put_masks(pv_sink *sink, int64_t must, int64_t may) {
  pv_put_word(sink, must);
  pv_put_word(sink, may);
}

/* Variables */

static pv_var make(pv_space *space, pv_attribute declared) {
  pv_var cells[BITS];
  for (int k = 0; k < BITS; k++)
    cells[k] = pv_new_int(space, declared.words[MUST] >> k & 1, declared.words[MAY] >> k & 1);
  return pv_new_open(space, &bytes, 0, 0, cells, BITS, 0);
}

static void describe(const pv_space *space, pv_var x, pv_sink *domain) {
  put_masks(domain, mask(space, x, MUST), mask(space, x, MAY));
}

static bool is_determined(const pv_space *space, pv_var x) {
  return mask(space, x, MUST) == mask(space, x, MAY);
}

static pv_literal split(const pv_space *space, pv_var x, pv_value_order order) {
  int k = BITS - 1;
  while (pv_is_fixed(space, bit(space, x, k)))
    k--;
  return order == PV_VALUE_MAX ? pv_at_least(bit(space, x, k), 1) : pv_at_most(bit(space, x, k), 0);
}

static bool word(const pv_space *space, pv_var x, const char *name, pv_literal literal, pv_sink *text) {
  for (int k = 0; k < BITS; k++) {
    pv_literal is_set = pv_is_true(bit(space, x, k));
    if (literal.index == is_set.index || literal.index == pv_not(is_set).index) {
      pv_put_text(text, "%scovers(%s, %d)", literal.index == is_set.index ? "" : "not ", name, 1 << k);
      return true;
    }
  }
  return false;
}

/* Unification, bit by bit. Either side narrows if a bit of it does, but they are identical only if all bits are. */

static int combine(int so_far, int next) {
  return ((so_far | next) & ~PV_IDENTICAL) | (so_far & next & PV_IDENTICAL);
}

static int unify_variable(pv_space *space, pv_var x, pv_var y, bool only_ask) {
  int outcome = PV_IDENTICAL;
  for (int k = 0; k < BITS && !(outcome & PV_CLASHES); k++)
    outcome = combine(outcome, pv_unify_open(space, bit(space, x, k), bit(space, y, k), only_ask));
  return outcome & PV_CLASHES ? PV_CLASHES : outcome;
}

static int unify_value(pv_space *space, pv_var x, pv_attribute value, bool only_ask) {
  int outcome = PV_IDENTICAL;
  for (int k = 0; k < BITS && !(outcome & PV_CLASHES); k++)
    outcome = combine(outcome, pv_unify_open(space, bit(space, x, k), pv_constant(value.words[0] >> k & 1), only_ask));
  return outcome & PV_CLASHES ? PV_CLASHES : outcome;
}

/* Reading and writing */

static bool read_pattern(const pv_datum *pattern, const char *digits, pv_sink *sink) {
  if (pattern->kind != PV_DATUM_TEXT || strlen(pattern->text) != BITS || strspn(pattern->text, digits) != BITS)
    return pv_refuse_datum(sink, pattern, "must be a text of %d characters out of %s", BITS, digits);
  int64_t must = 0;
  int64_t may = 0;
  for (const char *digit = pattern->text; *digit; digit++) {
    must = 2 * must + (*digit == '1');
    may = 2 * may + (*digit != '0');
  }
  put_masks(sink, must, may);
  return true;
}

static bool read_declaration(const pv_datum *declaration, pv_sink *declared) {
  const pv_datum *like = pv_datum_at(declaration, "like");
  if (!like)
    put_masks(declared, 0, ALL);
  return !like || read_pattern(like, "01?", declared);
}

static bool read_value(const pv_datum *json, pv_sink *value) {
  return read_pattern(json, "01", value);
}

static pv_certainty allows(pv_attribute declared, pv_attribute value) {
  return (declared.words[MUST] & ~value.words[0]) || (value.words[0] & ~declared.words[MAY]) ? PV_NO : PV_YES;
}

static void print(pv_attribute domain, pv_sink *text) {
  for (int k = BITS - 1; k >= 0; k--)
    pv_put_text(text, "%c", domain.words[MUST] >> k & 1 ? '1' : domain.words[MAY] >> k & 1 ? '?' : '0');
}

static void write_json(pv_attribute domain, bool as_value, pv_sink *json) {
  (void)as_value;
  pv_put_text(json, "\"");
  print(domain, json);
  pv_put_text(json, "\"");
}

/* The operations' plain meaning, which checks every solution */

static pv_certainty evaluate(const pv_operation *self, const pv_formula *operands, int32_t count, pv_sink *result) {
  int64_t x = self->code == FROM_INTEGER ? operands[0].integer & ALL : operands[0].value.words[0];
  int64_t y = count > 1 ? operands[1].value.words[0] : 0;
  if (self->code == COVERS)
    return y & ~x ? PV_NO : PV_YES;
  if (self->code == ONES)
    pv_put_word(result, __builtin_popcount((unsigned)x));
  else
    put_masks(result, x ^ y, x ^ y);
  return PV_YES;
}

/* Their propagation: terms by the engine's own constraints on cells, and the test by a propagator on handles */

static void post_xor(pv_space *space, pv_var x, pv_var y, pv_var z) {
  pv_literal p = pv_is_true(x);
  pv_literal q = pv_is_true(y);
  pv_literal r = pv_is_true(z);
  pv_post_clause(space, (pv_literal[]){pv_not(p), q, r}, 3);
  pv_post_clause(space, (pv_literal[]){p, pv_not(q), r}, 3);
  pv_post_clause(space, (pv_literal[]){p, q, pv_not(r)}, 3);
  pv_post_clause(space, (pv_literal[]){pv_not(p), pv_not(q), pv_not(r)}, 3);
}

/* NOLINTNEXTLINE(misc-no-recursion): the language bounds a formula's depth */
static pv_var compute(pv_space *space, const pv_formula *formula, pv_literal *defined) {
  if (!formula->operation)
    return formula->variable;
  int code = formula->operation->code;
  pv_var x = compute(space, &formula->items[0], defined);
  pv_var result = code == ONES ? pv_new_int(space, 0, BITS) : make(space, (pv_attribute){(int64_t[]){0, ALL}, 2});
  if (code == BIT_XOR) {
    pv_var y = compute(space, &formula->items[1], defined);
    for (int k = 0; k < BITS; k++)
      post_xor(space, bit(space, x, k), bit(space, y, k), bit(space, result, k));
    return result;
  }
  /* The result is the sum of the bits of x; or x is the bits of the result by their weights, plus a multiple of 256. */
  pv_term terms[BITS + 2];
  for (int k = 0; k < BITS; k++)
    terms[k] = code == ONES ? (pv_term){1, bit(space, x, k)} : (pv_term){1 << k, bit(space, result, k)};
  terms[BITS] = (pv_term){-1, code == ONES ? result : x};
  if (code == FROM_INTEGER)
    terms[BITS + 1] = (pv_term){ALL + 1, pv_new_int(space, pv_min(space, x) >> BITS, pv_max(space, x) >> BITS)};
  pv_post_linear(space, terms, code == ONES ? BITS + 1 : BITS + 2, PV_EQUAL, 0, PV_TRUE, PV_CONSISTENCY_DEFAULT);
  return result;
}

static pv_outcome propagate_covers(pv_space *space, pv_propagator *self) {
  pv_var x = self->parameters[0];
  pv_var y = self->parameters[1];
  pv_literal truth = pv_is_true(self->parameters[2]);
  for (int k = 0; k < BITS && pv_holds(space, truth); k++)
    if (!pv_set_min(space, bit(space, x, k), pv_min(space, bit(space, y, k)), PV_UNEXPLAINED) ||
        !pv_set_max(space, bit(space, y, k), pv_max(space, bit(space, x, k)), PV_UNEXPLAINED))
      return PV_FAILED;
  bool is_broken = mask(space, y, MUST) & ~mask(space, x, MAY);
  if (!is_broken && mask(space, y, MAY) & ~mask(space, x, MUST))
    return PV_SLEEP;
  return pv_tell(space, is_broken ? pv_not(truth) : truth, PV_UNEXPLAINED) ? PV_ENTAILED : PV_FAILED;
}

static const pv_kind covers = {.name = "covers", .propagate = propagate_covers, .events = PV_ON_BOUNDS};

static void impose(pv_space *space, const pv_formula *test, pv_literal truth) {
  pv_literal defined = PV_TRUE; /* and it stays so, because no operation is partial */
  pv_var x = compute(space, &test->items[0], &defined);
  pv_var y = compute(space, &test->items[1], &defined);
  pv_post(space, &covers, (pv_var[]){x, y, pv_witness(truth)}, 3, 0, 0);
}

/* The tables */

/* clang-format off */
static const pv_operation operations[] = {
    /* Without a name: an integer stands for its lowest eight bits wherever a byte is needed. */
    {.takes = "i", .gives = PV_SORT_OWN, .code = FROM_INTEGER, .evaluate = evaluate},
    {.name = "bit_xor", .signature = "bit_xor(x, y)", .summary = "The bits in which two bytes differ.",
     .takes = "ss", .gives = PV_SORT_OWN, .code = BIT_XOR, .evaluate = evaluate},
    {.name = "ones", .signature = "ones(x)", .summary = "How many bits of the byte are 1.",
     .takes = "s", .gives = PV_SORT_INTEGER, .low = 0, .high = BITS, .code = ONES, .evaluate = evaluate},
    {.name = "covers", .signature = "covers(x, y)", .summary = "Each bit that is 1 in y is 1 in x.",
     .takes = "ss", .gives = PV_SORT_BOOLEAN, .code = COVERS, .evaluate = evaluate},
    {.takes = NULL}};

static const pv_system bytes = {
    .name = "byte", .keys = (const char *const[]){"like", NULL},
    .unify_value = unify_value, .unify_variable = unify_variable, .print = print, .is_determined = is_determined,
    .read_declaration = read_declaration, .make = make, .describe = describe, .write = write_json,
    .read_value = read_value, .allows = allows,
    .split = split, .word = word, .operations = operations, .impose = impose, .compute = compute};
/* clang-format on */

static const pv_system *const systems[] = {&bytes, NULL};
const pv_plugin proviso_plugin = {.interface_version = PV_INTERFACE_VERSION, .name = "bytes", .systems = systems};

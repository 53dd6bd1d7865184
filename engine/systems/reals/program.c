#include "engine/systems/reals/program.h"

#include "engine/systems/reals/box.h"
#include "engine/systems/reals/numerals.h"

/* No part of a formula makes more steps than this. */
enum { STEPS_PER_PART = 6, SPARE_STEPS = 8 };

/* NOLINTNEXTLINE(misc-no-recursion): bounded by the depth of an expression */
static size_t count_parts(const pv_formula *formulas, int32_t count) {
  size_t parts = (size_t)count;
  for (int32_t i = 0; i < count; i++)
    parts += count_parts(formulas[i].items, formulas[i].count);
  return parts;
}

pv_real_compiler pv_new_real_compiler(pv_space *space, const pv_formula *formulas, int32_t count) {
  size_t parts = count_parts(formulas, count);
  size_t steps = STEPS_PER_PART * parts + SPARE_STEPS;
  size_t slots = SPARE_STEPS;
  while (slots <= steps)
    slots *= 2;
  return (pv_real_compiler){.space = space,
                            .program = {.steps = pv_scratch(space, steps, sizeof(pv_real_step)),
                                        .tests = pv_scratch(space, (size_t)count, sizeof(pv_real_test)),
                                        .leaves = pv_scratch(space, parts + SPARE_STEPS, sizeof(pv_var))},
                            .table = memset(pv_scratch(space, slots, sizeof(int32_t)), 0, slots * sizeof(int32_t)),
                            .mask = slots - 1};
}

static int32_t append(pv_real_compiler *compiler, pv_real_step step) {
  compiler->program.steps[compiler->program.step_count] = step;
  return compiler->program.step_count++;
}

static size_t slot_for(const pv_real_compiler *compiler, int64_t first, int64_t second) {
  uint64_t hash = ((uint64_t)first * UINT64_C(0x9E3779B97F4A7C15) + (uint64_t)second) * UINT64_C(0xBF58476D1CE4E5B9);
  return ((hash ^ hash >> 32) * UINT64_C(0x94D049BB133111EB) >> 32) & compiler->mask;
}

/* Two constants with the same enclosure may differ, unless it is a point. */
static int32_t share(pv_real_compiler *compiler, pv_real_step step) {
  if (!pv_is_point(step.constant))
    return append(compiler, step);
  size_t slot = slot_for(compiler, pv_bits_of(step.constant.low) ^ step.code, (int64_t)step.left << 32 | step.right);
  for (; compiler->table[slot]; slot = (slot + 1) & compiler->mask) {
    const pv_real_step *known = &compiler->program.steps[compiler->table[slot] - 1];
    if (known->code == step.code && known->left == step.left && known->right == step.right &&
        known->constant.low == step.constant.low)
      return compiler->table[slot] - 1;
  }
  compiler->table[slot] = compiler->program.step_count + 1;
  return append(compiler, step);
}

static int32_t constant(pv_real_compiler *compiler, pv_interval value, pv_fraction exact) {
  return share(compiler, (pv_real_step){.code = PV_REAL_CONSTANT,
                                        .constant = pv_tighten(value, exact),
                                        .exact = pv_is_known(exact) ? exact : pv_fraction_in(value)});
}

static int32_t whole_constant(pv_real_compiler *compiler, int64_t value) {
  return constant(compiler, pv_around_integer(value), pv_whole_fraction(value));
}

/* Inside search, no reason would tell that two variables had been unified. */
int32_t pv_compile_real_leaf(pv_real_compiler *compiler, pv_var x, bool is_integer) {
  pv_real_program *program = &compiler->program;
  if (x.index < 2)
    return whole_constant(compiler, x.offset);
  pv_var same = pv_at_root(compiler->space) ? pv_representative(compiler->space, x) : x;
  if (same.index >= 2)
    x = same;
  pv_real_code code = is_integer ? PV_REAL_INTEGER : PV_REAL_VARIABLE;
  size_t slot = slot_for(compiler, x.index, x.offset);
  for (; compiler->table[slot]; slot = (slot + 1) & compiler->mask) {
    const pv_real_step *known = &program->steps[compiler->table[slot] - 1];
    if (known->code == code && program->leaves[known->left].index == x.index &&
        program->leaves[known->left].offset == x.offset)
      return compiler->table[slot] - 1;
  }
  compiler->table[slot] = program->step_count + 1;
  program->leaves[program->leaf_count] = x;
  return append(compiler, (pv_real_step){.code = code, .left = program->leaf_count++});
}

static int32_t operate(pv_real_compiler *compiler, pv_real_code code, int32_t left, int32_t right) {
  const pv_real_step *steps = compiler->program.steps;
  if (steps[left].code == PV_REAL_CONSTANT && steps[right].code == PV_REAL_CONSTANT &&
      pv_is_real_total(code, steps[left].constant, steps[right].constant))
    return constant(compiler, pv_apply_real(code, steps[left].constant, steps[right].constant),
                    pv_apply_exactly(code, steps[left].exact, steps[right].exact));
  return share(compiler, (pv_real_step){.code = code, .left = left, .right = right});
}

/* The step for `power` times `factor`, if `power` is that factor or a constant power of it, or else -1. */
static int32_t next_power(pv_real_compiler *compiler, int32_t power, int32_t factor) {
  const pv_real_step *steps = compiler->program.steps;
  double exponent = power == factor;
  if (steps[power].code == PV_REAL_WHOLE_POW && steps[power].left == factor &&
      steps[steps[power].right].code == PV_REAL_CONSTANT)
    exponent = steps[steps[power].right].constant.low;
  if (exponent < 1 || exponent > INT8_MAX)
    return -1;
  return operate(compiler, PV_REAL_WHOLE_POW, factor, whole_constant(compiler, (int64_t)exponent + 1));
}

/* a * x * x is also a times a square. It stays as it was written too, because the two overflow differently. */
static int32_t multiply(pv_real_compiler *compiler, int32_t left, int32_t right) {
  const pv_real_step *steps = compiler->program.steps;
  int32_t power = next_power(compiler, left, right);
  if (power >= 0)
    return power;
  int32_t written = operate(compiler, PV_REAL_MUL, left, right);
  const pv_real_step *inner = &steps[steps[left].code == PV_REAL_BOTH ? steps[left].right : left];
  power = inner->code == PV_REAL_MUL ? next_power(compiler, inner->right, right) : -1;
  return power < 0 ? written
                   : operate(compiler, PV_REAL_BOTH, written, operate(compiler, PV_REAL_MUL, inner->left, power));
}

static int32_t gather(pv_real_compiler *compiler, pv_real_code code, const int32_t *items, int32_t count,
                      int32_t index) {
  int32_t first = compiler->program.step_count;
  for (int32_t i = 0; i < count; i++)
    append(compiler, (pv_real_step){.code = PV_REAL_ITEM, .left = items[i], .right = items[i]});
  return append(compiler, (pv_real_step){.code = code, .left = first, .right = index, .count = count});
}

int32_t pv_compile_real_if(pv_real_compiler *compiler, pv_literal condition, int32_t step) {
  int32_t index = pv_compile_real_leaf(compiler, pv_as_int(compiler->space, condition), true);
  return gather(compiler, PV_REAL_IF, (int32_t[]){whole_constant(compiler, 0), step}, 2, index);
}

/* NOLINTBEGIN(misc-no-recursion): bounded by the depth of an expression */
static int32_t compile_array(pv_real_compiler *compiler, pv_real_code code, const pv_formula *array, int32_t index) {
  int32_t *items = pv_scratch(compiler->space, (size_t)array->count, sizeof *items);
  for (int32_t i = 0; i < array->count; i++)
    items[i] = pv_compile_real(compiler, &array->items[i]);
  return gather(compiler, code, items, array->count, index);
}

/* Each branch of an `if` is an exponent of its own kind. */
static int32_t compile_power(pv_real_compiler *compiler, int32_t base, const pv_formula *exponent) {
  int code = exponent->operation ? exponent->operation->code : PV_REAL_CONSTANT;
  if (code != PV_REAL_IF)
    return operate(compiler, code == PV_REAL_INTEGER ? PV_REAL_WHOLE_POW : PV_REAL_POW, base,
                   pv_compile_real(compiler, exponent));
  int32_t otherwise = compile_power(compiler, base, &exponent->items[2]);
  int32_t branches[] = {otherwise, compile_power(compiler, base, &exponent->items[1])};
  return gather(compiler, PV_REAL_IF, branches, 2, pv_compile_real(compiler, &exponent->items[0]));
}

static int32_t compile_dot(pv_real_compiler *compiler, const pv_formula *arrays) {
  int32_t total = whole_constant(compiler, 0);
  for (int32_t i = 0; i < arrays[0].count; i++) {
    int32_t coefficient = pv_compile_real(compiler, &arrays[0].items[i]);
    int32_t term = pv_compile_real(compiler, &arrays[1].items[i]);
    total = operate(compiler, PV_REAL_ADD, total, multiply(compiler, coefficient, term));
  }
  return total;
}

int32_t pv_compile_real(pv_real_compiler *compiler, const pv_formula *formula) {
  const pv_formula *items = formula->items;
  if (formula->sort == PV_SORT_ARRAY)
    return compile_array(compiler, PV_REAL_LIST, formula, 0);
  if (!formula->operation)
    return formula->value.words
               ? constant(compiler, pv_interval_in(formula->value), pv_fraction_of_numeral(formula->text))
               : pv_compile_real_leaf(compiler, formula->variable, formula->sort != PV_SORT_OWN);
  pv_real_code code = (pv_real_code)formula->operation->code;
  if (code == PV_REAL_DOT)
    return compile_dot(compiler, items);
  if (code == PV_REAL_ELEMENT)
    return compile_array(compiler, code, &items[0], pv_compile_real(compiler, &items[1]));
  int32_t total = pv_compile_real(compiler, &items[0]);
  if (code == PV_REAL_IF)
    return compile_array(compiler, code, &(pv_formula){.items = (pv_formula[]){items[2], items[1]}, .count = 2}, total);
  if (code == PV_REAL_POW)
    return compile_power(compiler, total, &items[1]);
  if (code >= PV_REAL_NEG && code <= PV_REAL_COS)
    return operate(compiler, code, total, total);
  for (int32_t i = 1; i < formula->count; i++) {
    int32_t next = pv_compile_real(compiler, &items[i]);
    total = code == PV_REAL_MUL ? multiply(compiler, total, next) : operate(compiler, code, total, next);
  }
  return total;
}
/* NOLINTEND(misc-no-recursion) */

void pv_compile_real_test(pv_real_compiler *compiler, const pv_formula *test) {
  pv_real_code code = (pv_real_code)test->operation->code;
  int32_t left = pv_compile_real(compiler, &test->items[0]);
  int32_t right = pv_compile_real(compiler, &test->items[1]);
  compiler->program.tests[compiler->program.test_count++] =
      code == PV_REAL_GT || code == PV_REAL_GE
          ? (pv_real_test){code == PV_REAL_GT ? PV_REAL_LT : PV_REAL_LE, right, left}
          : (pv_real_test){code, left, right};
}

/* A propagator's data: this, the steps, the tests, and which leaves are repeated. */
typedef struct header {
  int32_t step_count, test_count;
} header;

pv_real_program pv_real_program_of(const pv_propagator *self) {
  header *counts = self->data;
  pv_real_step *steps = (pv_real_step *)(counts + 1);
  pv_real_test *tests = (pv_real_test *)(steps + counts->step_count);
  return (pv_real_program){.steps = steps,
                           .tests = tests,
                           .leaves = (pv_var *)self->parameters,
                           .is_repeated = (bool *)(tests + counts->test_count),
                           .step_count = counts->step_count,
                           .test_count = counts->test_count,
                           .leaf_count = self->count - 1};
}

static void add_ways(uint8_t *ways, uint8_t more) {
  *ways = *ways + more > 1 ? 2 : *ways + more;
}

static void find_repeats(pv_space *space, const pv_real_program *program) {
  uint8_t *ways = memset(pv_scratch(space, (size_t)program->step_count, 1), 0, (size_t)program->step_count);
  for (int32_t t = 0; t < program->test_count; t++) {
    add_ways(&ways[program->tests[t].left], 1);
    add_ways(&ways[program->tests[t].right], 1);
  }
  for (int32_t i = program->step_count - 1; i >= 0; i--) {
    const pv_real_step *step = &program->steps[i];
    if (step->code == PV_REAL_VARIABLE)
      program->is_repeated[step->left] = ways[i] > 1;
    for (int32_t item = 0; item < step->count; item++)
      ways[step->left + item] = ways[i];
    if (step->code >= PV_REAL_NEG && step->code <= PV_REAL_BOTH)
      add_ways(&ways[step->right], ways[i]);
    if (step->code >= PV_REAL_ADD && step->code < PV_REAL_BOTH)
      add_ways(&ways[step->left], ways[i]);
  }
}

void pv_post_real_program(pv_space *space, const pv_kind *kind, const pv_real_program *program, pv_literal truth) {
  size_t steps = (size_t)program->step_count * sizeof *program->steps;
  size_t tests = (size_t)program->test_count * sizeof *program->tests;
  program->leaves[program->leaf_count] = pv_witness(truth);
  pv_propagator *self = pv_post(space, kind, program->leaves, program->leaf_count + 1,
                                sizeof(header) + steps + tests + (size_t)program->leaf_count, sizeof(pv_patience));
  *(header *)self->data = (header){program->step_count, program->test_count};
  pv_real_program kept = pv_real_program_of(self);
  memcpy(kept.steps, program->steps, steps);
  memcpy(kept.tests, program->tests, tests);
  find_repeats(space, &kept);
}

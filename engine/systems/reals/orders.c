/* Comparisons of a variable with another or with a constant. They work on the codes, and so know open ends from closed.
 */
#include "engine/systems/reals/box.h"

/* A side has two parameters, for its least and its greatest code: a variable twice, or two constants. */
typedef struct side {
  pv_var low, high;
} side;

static bool is_surely_before(const pv_space *space, side x, side y, bool strictly) {
  if (pv_are_unified(space, x.high, y.low))
    return !strictly;
  int64_t last = pv_max(space, x.high);
  return last < pv_min(space, y.low) + (!strictly && !pv_is_gap(last));
}

static bool put_before(pv_space *space, side x, side y, bool strictly) {
  int64_t max = pv_max(space, y.high);
  int64_t min = pv_min(space, x.low);
  return pv_set_max(space, x.low, max - (strictly && !pv_is_gap(max)), PV_UNEXPLAINED) &&
         pv_set_min(space, y.high, min + (strictly && !pv_is_gap(min)), PV_UNEXPLAINED);
}

/* Takes a constant that is a point from either end of the other side. */
static bool keep_off(pv_space *space, side x, side y) {
  int64_t code = pv_min(space, y.low);
  if (x.low.index < 2 || code != pv_max(space, y.high) || pv_is_gap(code))
    return true;
  return (pv_min(space, x.low) != code || pv_set_min(space, x.low, code + 1, PV_UNEXPLAINED)) &&
         (pv_max(space, x.low) != code || pv_set_max(space, x.low, code - 1, PV_UNEXPLAINED));
}

/* The truth is that of x <= y, or of x = y. */
static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  side x = {self->parameters[0], self->parameters[1]};
  side y = {self->parameters[2], self->parameters[3]};
  pv_literal truth = pv_is_true(self->parameters[4]);
  bool is_equation = *(const bool *)self->data;
  bool holds = is_surely_before(space, x, y, false) && (!is_equation || is_surely_before(space, y, x, false));
  if (holds || is_surely_before(space, y, x, true) || (is_equation && is_surely_before(space, x, y, true)))
    return pv_tell(space, holds ? truth : pv_not(truth), PV_UNEXPLAINED) ? PV_ENTAILED : PV_FAILED;
  bool is_possible = true;
  if (pv_holds(space, truth))
    is_possible = put_before(space, x, y, false) && (!is_equation || put_before(space, y, x, false));
  else if (pv_is_refuted(space, truth))
    is_possible = is_equation ? keep_off(space, x, y) && keep_off(space, y, x) : put_before(space, y, x, true);
  return is_possible ? PV_SLEEP : PV_FAILED;
}

static const pv_kind order_kind = {
    .name = "real_order", .propagate = propagate, .events = PV_ON_BOUNDS | PV_ON_UNIFIED};

static side side_of(const pv_real_program *program, const pv_real_step *step) {
  if (step->code == PV_REAL_VARIABLE)
    return (side){program->leaves[step->left], program->leaves[step->left]};
  int64_t min = pv_code_of(step->constant.low);
  int64_t max = pv_code_of(step->constant.high);
  pv_find_code(step->exact, &min, &max);
  return (side){pv_constant(min), pv_constant(max)};
}

bool pv_post_real_order(pv_space *space, const pv_real_program *program, pv_literal truth) {
  pv_real_test test = program->tests[0];
  const pv_real_step *left = &program->steps[test.code == PV_REAL_LT ? test.right : test.left];
  const pv_real_step *right = &program->steps[test.code == PV_REAL_LT ? test.left : test.right];
  int variables = (left->code == PV_REAL_VARIABLE) + (right->code == PV_REAL_VARIABLE);
  int constants = (left->code == PV_REAL_CONSTANT) + (right->code == PV_REAL_CONSTANT);
  if (variables == 0 || variables + constants < 2)
    return false;
  side x = side_of(program, left);
  side y = side_of(program, right);
  bool is_equation = test.code == PV_REAL_EQ || test.code == PV_REAL_NE;
  if (test.code == PV_REAL_NE || test.code == PV_REAL_LT)
    truth = pv_not(truth);
  pv_var parameters[] = {x.low, x.high, y.low, y.high, pv_witness(truth)};
  if (is_equation && variables == 2)
    pv_post_unification(space, x.low, y.low, truth);
  else
    *(bool *)pv_post(space, &order_kind, parameters, 5, sizeof(bool), 0)->data = is_equation;
  return true;
}

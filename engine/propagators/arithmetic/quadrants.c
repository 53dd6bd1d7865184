/* The propagator of product, quotient and remainder. Once the signs are known, each bound has the few facts of its rule
 * as its reason. Until then it takes the hull of what each quadrant allows. A run takes constant time. */
#include "engine/propagators/arithmetic/quadrants.h"

typedef struct applied {
  const pv_machine_task *operation;
  uint64_t runs;
} applied;

/* Views of x, y and z that are not negative in it, and the box that those have there. */
typedef struct quadrant {
  pv_var views[3];
  bool negated[3];
  int64_t box[PV_BOX_BOUNDS];
} quadrant;

static quadrant quadrant_of(const pv_space *space, const pv_propagator *self, bool negative_x, bool negative_y) {
  const pv_machine_task *operation = ((const applied *)self->data)->operation;
  quadrant made = {.negated = {negative_x, negative_y, operation->sign_of_x ? negative_x : negative_x != negative_y}};
  for (int i = 0; i < 3; i++) {
    made.views[i] = made.negated[i] ? pv_negate(self->parameters[i]) : self->parameters[i];
    made.box[2 * i] = pv_most(pv_min(space, made.views[i]), i == 1 && operation->divides);
    made.box[2 * i + 1] = pv_max(space, made.views[i]);
  }
  return made;
}

static pv_findings apply_rules(const pv_machine_task *operation, const int64_t *box) {
  pv_findings found;
  for (int bound = 0; bound < PV_BOX_BOUNDS; bound++) {
    found.bounds[bound] = box[bound];
    found.causes[bound] = 0;
  }
  operation->rules(box, &found);
  return found;
}

static pv_literal literal_of(const quadrant *signs, int bound, pv_int128 value) {
  return (bound & 1 ? pv_at_most128 : pv_at_least128)(signs->views[bound / 2], value);
}

static pv_reason because_bounds(pv_space *space, const quadrant *signs, unsigned causes) {
  if (!pv_explaining(space))
    return PV_UNEXPLAINED;
  for (int bound = 0; bound < PV_BOX_BOUNDS; bound++) {
    pv_literal fact = literal_of(signs, bound, causes & PV_FROM(bound) ? signs->box[bound] : 0);
    /* That y is not zero is part of the constraint. */
    if (bound == PV_Y_MIN && !pv_holds(space, fact))
      fact = literal_of(signs, bound, 0);
    if (causes & PV_FROM(bound) || bound == PV_X_MIN || bound == PV_Y_MIN)
      pv_because(space, fact);
  }
  return pv_stated(space);
}

static bool narrow_within(pv_space *space, const pv_machine_task *operation, quadrant *signs) {
  for (int i = 1; i < 3; i++) {
    if (pv_min(space, signs->views[i]) < signs->box[2 * i] &&
        !pv_set_min(space, signs->views[i], signs->box[2 * i], because_bounds(space, signs, 0)))
      return false;
  }
  pv_findings found = apply_rules(operation, signs->box);
  for (int bound = PV_BOX_BOUNDS - 1; bound >= 0; bound--) {
    if (found.bounds[bound] != signs->box[bound] && !pv_tell(space, literal_of(signs, bound, found.bounds[bound]),
                                                             because_bounds(space, signs, found.causes[bound])))
      return false;
  }
  return true;
}

/* Widens the hull by what the quadrant allows. */
static void add_to_hull(const pv_machine_task *operation, const quadrant *signs, int64_t *hull) {
  for (int i = 0; i < 3; i++)
    if (signs->box[2 * i] > signs->box[2 * i + 1])
      return;
  pv_findings found = apply_rules(operation, signs->box);
  for (int i = 0; i < 3; i++)
    if (found.bounds[2 * i] > found.bounds[2 * i + 1])
      return;
  for (int i = 0; i < 3; i++) {
    int64_t low = (int64_t)found.bounds[2 * i];
    int64_t high = (int64_t)found.bounds[2 * i + 1];
    hull[2 * i] = pv_least(hull[2 * i], signs->negated[i] ? -high : low);
    hull[2 * i + 1] = pv_most(hull[2 * i + 1], signs->negated[i] ? -low : high);
  }
}

static bool narrow_across(pv_space *space, const pv_propagator *self) {
  const pv_machine_task *operation = ((const applied *)self->data)->operation;
  int64_t hull[] = {INT64_MAX, -INT64_MAX, INT64_MAX, -INT64_MAX, INT64_MAX, -INT64_MAX};
  for (int signs = 0; signs < 4; signs++) {
    quadrant next = quadrant_of(space, self, signs & 1, signs & 2);
    add_to_hull(operation, &next, hull);
  }
  bool narrows = false;
  for (int i = 0; i < 3; i++)
    narrows |= hull[2 * i] > pv_min(space, self->parameters[i]) || hull[2 * i + 1] < pv_max(space, self->parameters[i]);
  for (int i = 0; narrows && i < 3; i++) {
    pv_because_min(space, self->parameters[i]);
    pv_because_max(space, self->parameters[i]);
  }
  pv_reason reason = pv_stated(space);
  for (int i = 0; narrows && i < 3; i++)
    if (!pv_confine(space, self->parameters[i], hull[2 * i], hull[2 * i + 1], reason))
      return false;
  return true;
}

static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  applied *data = self->data;
  const pv_machine_task *operation = data->operation;
  pv_var x = self->parameters[0];
  pv_var y = self->parameters[1];
  pv_var z = self->parameters[2];
  bool creeps =
      (pv_span(space, x) > PV_CREEP_SPAN || pv_span(space, y) > PV_CREEP_SPAN) && pv_may_creep(space, &data->runs);
  if ((pv_was_unified(self) || creeps || pv_at_root(space)) && operation->simplify(space, x, y, z))
    return PV_ENTAILED;
  bool negative_x = pv_min(space, x) < 0;
  bool negative_y = pv_min(space, y) < 0;
  if ((negative_x && pv_max(space, x) > 0) || (negative_y && pv_max(space, y) > 0))
    return narrow_across(space, self) ? PV_SLEEP : PV_FAILED;
  bool decided = pv_is_fixed(space, x) && pv_is_fixed(space, y);
  quadrant signs = quadrant_of(space, self, negative_x, negative_y);
  if (!narrow_within(space, operation, &signs))
    return PV_FAILED;
  if (creeps)
    operation->post_orders(space, signs.views[0], signs.views[1], signs.views[2]);
  return decided || signs.box[PV_X_MAX] == 0 || signs.box[PV_Y_MAX] == 0 ? PV_ENTAILED : PV_SLEEP;
}

static const pv_kind operation_kind = {
    .name = "operation", .propagate = propagate, .events = PV_ON_BOUNDS | PV_ON_UNIFIED, .cost = PV_COST_LINEAR};

void pv_post_operation(pv_space *space, const pv_machine_task *operation, pv_var x, pv_var y, pv_var z) {
  if (operation->divides && !pv_remove(space, y, 0, PV_UNEXPLAINED))
    return;
  ((applied *)pv_post(space, &operation_kind, (pv_var[]){x, y, z}, 3, sizeof(applied), 0)->data)->operation = operation;
}

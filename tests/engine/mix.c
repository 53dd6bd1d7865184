#include "tests/engine/mix.h"

static int64_t view_value(pv_var x, int64_t own) {
  return (x.index & 1 ? -own : own) + x.offset;
}

int64_t mix_value(const mix *problem, int assignment, pv_var x) {
  int variable = x.index / 2 - 1;
  return view_value(x, variable < 0 ? 0 : problem->domains[variable][(assignment >> 2 * variable) % MIX_VALUES]);
}

static int64_t random_value(const mix *problem, pv_random *random, pv_var x) {
  return mix_value(problem, pv_random_below(random, MIX_ASSIGNMENTS), x);
}

static pv_var random_view(pv_random *random) {
  pv_var x = mix_variable(pv_random_below(random, MIX_VARIABLES));
  x = pv_random_below(random, 2) ? pv_negate(x) : x;
  return pv_shift(x, pv_random_between(random, -3, 3));
}

pv_literal random_literal(const mix *problem, pv_random *random) {
  pv_var x = random_view(random);
  int64_t value = random_value(problem, random, x);
  return pv_at_most(x, value - pv_random_below(random, 2));
}

static rule random_rule(const mix *problem, pv_random *random) {
  rule made = {.action = (action)pv_random_below(random, ACTIONS), .trigger = PV_TRUE};
  made.style = (reason_style)pv_random_below(random, STYLES);
  if (pv_random_below(random, 8))
    made.trigger = random_literal(problem, random);
  made.first = random_literal(problem, random);
  made.second = random_literal(problem, random);
  made.x = random_view(random);
  made.y = random_view(random);
  int64_t meeting = random_value(problem, random, made.x);
  made.y = pv_shift(made.y, meeting - random_value(problem, random, made.y));
  for (int i = 0; i < 3; i++) {
    int64_t value = random_value(problem, random, made.x);
    made.values[i] = i == 0 || value > made.values[i - 1] ? value : made.values[i - 1] + 1;
  }
  return made;
}

mix random_mix(uint64_t seed) {
  static const int64_t steps[] = {1, 1, 2, 30, 1000000000000};
  pv_random random = {seed};
  mix problem = {.rule_count = 3 + pv_random_below(&random, MOST_RULES - 2)};
  for (int v = 0; v < MIX_VARIABLES; v++) {
    int64_t step = steps[pv_random_below(&random, 5)];
    problem.expects_holes[v] = pv_random_below(&random, 2);
    problem.domains[v][0] = pv_random_between(&random, -3, 1);
    for (int i = 1; i < MIX_VALUES; i++)
      problem.domains[v][i] = problem.domains[v][i - 1] + (pv_random_below(&random, 3) ? step : 1);
  }
  for (int i = 0; i < problem.rule_count; i++)
    problem.rules[i] = random_rule(&problem, &random);
  return problem;
}

static bool is_true(const mix *problem, int assignment, pv_literal literal) {
  return mix_value(problem, assignment, pv_witness(literal)) >= 1;
}

static bool obeys(const mix *problem, int assignment, const rule *told) {
  int64_t x = mix_value(problem, assignment, told->x);
  int64_t y = mix_value(problem, assignment, told->y);
  bool first = is_true(problem, assignment, told->first);
  bool second = is_true(problem, assignment, told->second);
  const int64_t *values = told->values;
  const bool holds[ACTIONS] = {[CLAUSE] = first || second || x <= values[0],
                               [DIFFERENCE] = !first || x <= y,
                               [REMOVE] = x != values[0],
                               [REMOVE_RANGE] = x < values[0] || x > values[1],
                               [RESTRICT] = x == values[0] || x == values[1] || x == values[2],
                               [FIX] = x == values[0],
                               [UNIFY] = x == y,
                               [DIFFER] = x != y,
                               [EQUALS] = (x == values[0]) == first,
                               [AS_INT] = first != second,
                               [FRESH_VARIABLE] = x != y};
  return holds[told->action] || !is_true(problem, assignment, told->trigger);
}

bool mix_allows(const mix *problem, int assignment) {
  for (int i = 0; i < problem->rule_count; i++)
    if (!obeys(problem, assignment, &problem->rules[i]))
      return false;
  return true;
}

/* x != y, whose data is its style of reason. */
static pv_outcome propagate_differ(pv_space *space, pv_propagator *self) {
  reason_style style = *(reason_style *)self->data;
  if (pv_same(space, self->parameters[0], self->parameters[1]))
    return PV_FAILED;
  for (int i = 0; i < 2; i++) {
    pv_var fixed = self->parameters[i];
    if (!pv_is_fixed(space, fixed))
      continue;
    if (style == STATED)
      pv_because_fixed(space, fixed);
    pv_reason reason = style == STATED ? pv_stated(space) : style == LAZY ? pv_later(i) : PV_UNEXPLAINED;
    return pv_remove(space, self->parameters[!i], pv_min(space, fixed), reason) ? PV_ENTAILED : PV_FAILED;
  }
  return PV_SLEEP;
}

static void explain_differ(pv_space *space, const pv_propagator *self, int64_t note, pv_literal needed) {
  (void)needed;
  pv_because_fixed(space, self->parameters[note]);
}

static void post_differ(pv_space *space, pv_var x, pv_var y, reason_style style) {
  static const pv_kind kind = {.name = "differ",
                               .propagate = propagate_differ,
                               .events = PV_ON_FIXED | PV_ON_UNIFIED,
                               .explain = explain_differ};
  *(reason_style *)pv_post(space, &kind, (pv_var[]){x, y}, 2, sizeof style, 0)->data = style;
}

static bool act(pv_space *space, const rule *told, pv_reason reason) {
  pv_var x = told->x;
  switch (told->action) {
  case CLAUSE:
    pv_post_clause(space, (pv_literal[]){told->first, told->second, pv_at_most(x, told->values[0])}, 3);
    return true;
  case DIFFERENCE:
    pv_post_difference(space, x, told->y, told->first);
    return true;
  case REMOVE:
    return pv_remove(space, x, told->values[0], reason);
  case REMOVE_RANGE:
    return pv_remove_range(space, x, told->values[0], told->values[1], reason);
  case RESTRICT:
    return pv_restrict(space, x, told->values, 3, reason);
  case FIX:
    return pv_fix(space, x, told->values[0], reason);
  case UNIFY:
    return pv_unify(space, x, told->y, reason);
  case DIFFER:
    post_differ(space, x, told->y, told->style);
    return true;
  case EQUALS: {
    pv_literal equal = pv_equals(space, x, told->values[0]);
    pv_post_clause(space, (pv_literal[]){pv_not(equal), told->first}, 2);
    pv_post_clause(space, (pv_literal[]){equal, pv_not(told->first)}, 2);
    return true;
  }
  case AS_INT: {
    pv_var first = pv_as_int(space, told->first);
    return pv_unify(space, first, pv_shift(pv_negate(pv_as_int(space, told->second)), 1), reason);
  }
  default: {
    pv_var copy = pv_new_int(space, pv_root_min(space, x), pv_root_max(space, x));
    pv_post_difference(space, copy, x, PV_TRUE);
    pv_post_difference(space, x, copy, PV_TRUE);
    post_differ(space, copy, told->y, told->style);
    return true;
  }
  }
}

static pv_outcome propagate_rule(pv_space *space, pv_propagator *self) {
  const rule *told = self->data;
  if (!pv_holds(space, told->trigger))
    return pv_is_refuted(space, told->trigger) ? PV_ENTAILED : PV_SLEEP;
  pv_reason reason = told->style == LAZY ? pv_later(0) : PV_UNEXPLAINED;
  if (told->style == STATED) {
    pv_because(space, told->trigger);
    reason = pv_stated(space);
  }
  if (told->style != UNEXPLAINED)
    pv_post_because(space, reason);
  return act(space, told, reason) ? PV_ENTAILED : PV_FAILED;
}

static void explain_rule(pv_space *space, const pv_propagator *self, int64_t note, pv_literal needed) {
  (void)note;
  (void)needed;
  pv_because(space, ((const rule *)self->data)->trigger);
}

void post_mix(pv_space *space, void *context) {
  static const pv_kind kind = {
      .name = "rule", .propagate = propagate_rule, .events = PV_ON_BOUNDS, .explain = explain_rule};
  const mix *problem = context;
  for (int v = 0; v < MIX_VARIABLES; v++)
    pv_new_int(space, problem->domains[v][0] - 1, problem->domains[v][MIX_VALUES - 1] + 1);
  for (int v = 0; v < MIX_VARIABLES; v++) {
    if (problem->expects_holes[v] && v % 2)
      pv_expect_holes(space, mix_variable(v));
    pv_restrict(space, mix_variable(v), problem->domains[v], MIX_VALUES, PV_UNEXPLAINED);
    if (problem->expects_holes[v])
      pv_expect_holes(space, mix_variable(v));
  }
  for (const rule *told = problem->rules; told < problem->rules + problem->rule_count; told++) {
    pv_var parameters[] = {pv_witness(told->trigger), pv_witness(told->first), pv_witness(told->second), told->x,
                           told->y};
    if (told->trigger.index == 0)
      act(space, told, PV_UNEXPLAINED);
    else
      *(rule *)pv_post(space, &kind, parameters, 5, sizeof *told, 0)->data = *told;
  }
}

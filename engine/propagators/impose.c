/* Imposing a relation: checking its arguments' types, waiting until they are constrained enough, and reifying it by
 * encapsulated propagation (Müller and Würtz, 1997, sections 3 and 5).
 *
 * One propagator does the last two. Its parameters are the arguments' variables in order, then the truth. Once the
 * relation is known to hold, it replaces itself with whatever the relation posts. */
#include <proviso/relation.h>

typedef struct call {
  const pv_relation *relation;
  pv_consistency consistency;
  int32_t count;
  pv_argument shapes[PV_MOST_PARAMETERS]; /* without their pointers */
} call;

static const char *check_types(const pv_relation *relation, const pv_argument *arguments, int32_t count) {
  int32_t expected = 0;
  while (expected < PV_MOST_PARAMETERS && relation->parameters[expected].name)
    expected++;
  if (count != expected)
    return count < expected ? "it has too few arguments" : "it has too many arguments";
  for (int32_t i = 0; i < count; i++) {
    const pv_argument *argument = &arguments[i];
    pv_shape shape = relation->parameters[i].shape;
    if (argument->count < 0 || (argument->count > 0 && !argument->variables))
      return "an argument has no variables";
    if (shape == PV_SCALAR && argument->count != 1)
      return "an array stands where one variable belongs";
    if (shape == PV_MATRIX ? argument->rows < 0 || argument->columns < 0 ||
                                 (int64_t)argument->rows * argument->columns != argument->count
                           : argument->rows != 0 || argument->columns != 0)
      return shape == PV_MATRIX ? "a matrix's rows and columns do not make its count"
                                : "a matrix stands where none belongs";
  }
  return relation->misfit ? relation->misfit(arguments) : NULL;
}

static bool all_fixed(const pv_space *space, const pv_var *variables, int32_t count) {
  for (int32_t i = 0; i < count; i++)
    if (!pv_is_fixed(space, variables[i]))
      return false;
  return true;
}

static bool is_ready(const pv_space *space, const pv_relation *relation, const pv_argument *arguments, int32_t count) {
  for (int32_t i = 0; i < count; i++)
    if (relation->parameters[i].fixed && !all_fixed(space, arguments[i].variables, arguments[i].count))
      return false;
  return true;
}

static void post_call(pv_space *space, const void *context) {
  call made = *(const call *)context;
  for (int32_t i = 0; i < made.count; i++) {
    pv_argument *argument = &made.shapes[i];
    int64_t *values =
        made.relation->parameters[i].fixed ? pv_scratch(space, (size_t)argument->count, sizeof *values) : NULL;
    for (int32_t k = 0; values && k < argument->count; k++)
      values[k] = pv_min(space, argument->variables[k]);
    argument->values = values;
  }
  made.relation->post(space, made.shapes, made.consistency);
}

static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  call made = *(const call *)self->data;
  const pv_var *next = self->parameters;
  for (int32_t i = 0; i < made.count; next += made.shapes[i++].count)
    made.shapes[i].variables = next;
  pv_literal truth = pv_is_true(*next);
  if (!is_ready(space, made.relation, made.shapes, made.count))
    return PV_SLEEP;
  if (pv_holds(space, truth)) {
    post_call(space, &made);
    return PV_ENTAILED;
  }
  pv_answer answer = pv_ask(space, post_call, &made, all_fixed(space, self->parameters, self->count - 1));
  if (answer == PV_ASKED_UNKNOWN || answer == PV_ASKED_STOPPED)
    return answer == PV_ASKED_UNKNOWN ? PV_SLEEP : PV_RUNNABLE;
  return pv_tell(space, answer == PV_ASKED_ENTAILED ? truth : pv_not(truth), PV_UNEXPLAINED) ? PV_ENTAILED : PV_FAILED;
}

static const pv_kind imposition = {
    .name = "imposition", .propagate = propagate, .events = PV_ON_DOMAIN | PV_ON_UNIFIED, .cost = PV_COST_HIGH};

const char *pv_impose_reified(pv_space *space, const pv_relation *relation, const pv_argument *arguments, int32_t count,
                              pv_consistency consistency, pv_literal truth) {
  const char *fault = check_types(relation, arguments, count);
  if (fault)
    return fault;
  call made = {.relation = relation, .consistency = consistency, .count = count};
  int64_t total = 1;
  for (int32_t i = 0; i < count; i++) {
    made.shapes[i] = arguments[i];
    total += arguments[i].count;
  }
  if (total > INT32_MAX / 2)
    return "it has too many variables";
  if (pv_holds(space, truth) && is_ready(space, relation, arguments, count)) {
    post_call(space, &made);
    return NULL;
  }
  pv_var *parameters = pv_scratch(space, (size_t)total, sizeof *parameters);
  pv_var *next = parameters;
  for (int32_t i = 0; i < count; i++) {
    for (int32_t k = 0; k < arguments[i].count; k++)
      *next++ = arguments[i].variables[k];
    made.shapes[i].variables = NULL;
    made.shapes[i].values = NULL;
  }
  *next = pv_witness(truth);
  *(call *)pv_post(space, &imposition, parameters, (int32_t)total, sizeof made, 0)->data = made;
  return NULL;
}

const char *pv_impose(pv_space *space, const pv_relation *relation, const pv_argument *arguments, int32_t count,
                      pv_consistency consistency) {
  return pv_impose_reified(space, relation, arguments, count, consistency, PV_TRUE);
}

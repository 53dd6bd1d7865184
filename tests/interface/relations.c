#include "tests/interface/relations.h"

enum { MOST_SCALARS = 3 };

static int32_t arity(const pv_relation *relation) {
  return relation->parameters[2].name ? 3 : 2;
}

void impose_on(pv_space *space, const pv_relation *relation, const pv_var *variables, pv_literal truth) {
  pv_argument arguments[MOST_SCALARS];
  for (int32_t i = 0; i < arity(relation); i++)
    arguments[i] = (pv_argument){.variables = &variables[i], .count = 1};
  if (pv_impose_reified(space, relation, arguments, arity(relation), PV_CONSISTENCY_DEFAULT, truth))
    cr_assert_fail("%s was refused", relation->name);
}

bool holds_for(const pv_relation *relation, const int64_t *values) {
  pv_argument arguments[MOST_SCALARS];
  for (int32_t i = 0; i < arity(relation); i++)
    arguments[i] = (pv_argument){.values = &values[i], .count = 1};
  return relation->holds(arguments, (int64_t[2 * MOST_SCALARS]){0});
}

typedef struct question {
  const pv_relation *relation;
  const pv_var *variables;
} question;

static void post_question(pv_space *space, const void *context) {
  const question *asked = context;
  impose_on(space, asked->relation, asked->variables, PV_TRUE);
}

pv_answer ask_of(pv_space *space, const pv_relation *relation, const pv_var *variables, bool search) {
  return pv_ask(space, post_question, &(question){relation, variables}, search);
}

#define X (arguments[0].variables[0])
#define Y (arguments[1].variables[0])
#define POST(name)                                                                                                     \
  static void post_##name(pv_space *space, const pv_argument *arguments,                                               \
                          __attribute__((unused)) pv_consistency consistency)
/* A relation of x, y and perhaps a further parameter, with its predicate. */
#define RELATION(label, predicate, ...)                                                                                \
  static bool holds_##label(const pv_argument *arguments, void *scratch) {                                             \
    (void)scratch;                                                                                                     \
    int64_t x = arguments[0].values[0];                                                                                \
    int64_t y = arguments[1].values[0];                                                                                \
    return predicate;                                                                                                  \
  }                                                                                                                    \
  const pv_relation label = {.name = #label,                                                                           \
                             .parameters = {{.name = "x"}, {.name = "y"}, {__VA_ARGS__}},                              \
                             .holds = holds_##label,                                                                   \
                             .post = post_##label}

POST(apart) {
  impose_on(space, LESS_EQUAL, (pv_var[]){pv_shift(X, arguments[2].values[0]), Y}, PV_TRUE);
}
RELATION(apart, x + arguments[2].values[0] <= y, .name = "gap", .fixed = true);

/* x + y = 2 * half, which it only checks. */
static pv_outcome check_half(pv_space *space, pv_propagator *self) {
  int64_t values[3];
  for (int i = 0; i < 3; i++) {
    if (!pv_is_fixed(space, self->parameters[i]))
      return PV_SLEEP;
    values[i] = pv_min(space, self->parameters[i]);
  }
  return values[0] + values[1] == 2 * values[2] ? PV_ENTAILED : PV_FAILED;
}

POST(even_sum) {
  static const pv_kind kind = {.name = "half", .propagate = check_half, .events = PV_ON_FIXED};
  pv_post(space, &kind, (pv_var[]){X, Y, pv_new_int(space, 0, 9)}, 3, 0, 0);
}
RELATION(even_sum, (x + y) % 2 == 0 && x + y >= 0, .name = NULL);

POST(alike) {
  pv_var local = pv_new_int(space, -99, 99);
  (void)(pv_unify(space, local, X, PV_UNEXPLAINED) && pv_unify(space, local, Y, PV_UNEXPLAINED));
}
RELATION(alike, x == y, .name = NULL);

POST(nested) {
  pv_literal even = pv_new_bool(space);
  pv_literal ordered = pv_new_bool(space);
  impose_on(space, &even_sum, (pv_var[]){X, Y}, even);
  impose_on(space, LESS_EQUAL, (pv_var[]){X, Y}, ordered);
  pv_post_clause(space, (pv_literal[]){pv_not(even), ordered}, 2);
}
RELATION(nested, (x + y) % 2 != 0 || x + y < 0 || x <= y, .name = NULL);

POST(has_two) {
  pv_literal first = pv_equals(space, X, 2);
  pv_post_clause(space, (pv_literal[]){first, pv_equals(space, Y, 2)}, 2);
}
RELATION(has_two, x == 2 || y == 2, .name = NULL);

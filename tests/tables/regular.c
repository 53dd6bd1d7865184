#include "engine/propagators/globals.h"
#include "tests/tables/trial.h"

#include <criterion/criterion.h>

TestSuite(regular, .timeout = 120);

static bool accepts_from(const pv_argument *arguments, int32_t position, int64_t state) {
  for (int32_t i = 0; position == arguments[0].count && i < arguments[3].count; i++)
    if (arguments[3].values[i] == state)
      return true;
  for (int32_t r = 0; position < arguments[0].count && r < arguments[1].rows; r++) {
    const int64_t *row = arguments[1].values + 3 * r;
    if (row[0] == state && row[1] == arguments[0].values[position] && accepts_from(arguments, position + 1, row[2]))
      return true;
  }
  return false;
}

static bool accepts(const pv_argument *arguments, void *scratch) {
  (void)scratch;
  return accepts_from(arguments, 0, arguments[2].values[0]);
}

static const pv_relation regular = {.name = "regular",
                                    .parameters = {{"array", PV_ARRAY, false},
                                                   {"transitions", PV_MATRIX, true},
                                                   {"start", PV_SCALAR, true},
                                                   {"accepting", PV_ARRAY, true}},
                                    .holds = accepts,
                                    .post = pv_post_regular};

/* Two transitions may leave one state by one symbol. */
static void add_automaton(trial *made, int64_t states, int32_t transitions, int64_t scale) {
  begin_argument(made, transitions, 3);
  for (int32_t i = 0; i < 3 * transitions; i++)
    add_constant(made, i % 3 == 1 ? draw(made, 0, 2) * scale : 7 * draw(made, 1, states) - 10);
  begin_argument(made, 0, 0);
  add_constant(made, -3);
  begin_argument(made, 0, 0);
  for (int64_t i = draw(made, 0, states); i > 0; i--)
    add_constant(made, 7 * draw(made, 1, states) - 10);
}

static void any_small_automaton(trial *made) {
  int64_t scale = made->seed % 5 ? 1 : INT64_C(1000000000000000);
  begin_argument(made, 0, 0);
  for (int64_t i = draw(made, 0, 5); i > 0; i--)
    add_any(made, 0, 2, scale);
  add_automaton(made, 3, (int32_t)draw(made, 0, 14), scale);
}

Test(regular, agrees_with_enumeration) {
  try_family((family){&regular, any_small_automaton, 300, 250, false});
}

static void automaton_of_many_states(trial *made) {
  begin_argument(made, 0, 0);
  for (int32_t i = 0; i < 6; i++)
    add_unknown(made, 0, 2, 1);
  add_automaton(made, 100, 230, 1);
}

Test(regular, is_domain_consistent_over_many_states) {
  try_family((family){&regular, automaton_of_many_states, 30, 729, true});
}

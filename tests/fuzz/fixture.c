#include "tests/fuzz/fixture.h"

#include "protocol/solution.h"

#define JSON(...) #__VA_ARGS__

/* clang-format off */
static const char problem[] = JSON({
  "clock": {"origin": "2027-01-04T08:00:00+01:00", "unit": "hour"},
  "variables": {"x": {"min": -4, "max": 4}, "y": {"min": 0, "max": 1000000000}, "p": {"type": "bool"},
                "q": {"min": 0, "max": 2, "size": 3}, "a b": {"values": [-7, 0, 9]}},
  "resources": [{"id": "saw", "unavailable": [[4, 5]], "setup": {"oak": {"ash": 1}}}],
  "tasks": [{"id": "cut", "family": "oak", "due": 1, "pausable": true,
             "modes": [{"duration": 2, "uses": {"saw": 1}}, {"duration": 3}]},
            {"id": "fit", "family": "ash", "duration": 1, "uses": {"saw": 1}, "optional": true, "deadline": 9}],
  "definitions": {
    "near": {"parameters": ["a", "b"], "variables": {"d": {"min": -1, "max": 1}}, "constraints": ["a + d == b"]},
    "down": {"parameters": ["n"],
             "constraints": [{"cond": {"clauses": [{"when": ["n <= 0 or n > 5"]}], "else": ["down(n - 1)"]}}]}},
  "constraints": ["all_different(q)"]
});

static const char solution[] = JSON({
  "values": {"x": -3, "y": 1000000000, "p": true, "q": [2, 0, 1], "a b": 0},
  "tasks": {"cut": {"start": 0, "end": 2, "mode": 0}, "fit": null}
});
/* clang-format on */

pv_problem_source fixture_source(void) {
  return (pv_problem_source){.bytes = problem, .length = sizeof problem - 1, .max_model_size = 2000};
}

const pv_model *fixture_model(void) {
  static const pv_model *model;
  pv_problem_source source = fixture_source();
  pv_error error = {0};
  if (!model)
    model = pv_read_problem(&source, NULL, &error);
  require(model, "the fixture is refused: %s", error.detail);
  return model;
}

const pv_solution *fixture_solution(void) {
  static pv_memory memory;
  static pv_solution read;
  pv_error error = {0};
  require(read.values || pv_read_solution(fixture_model(), solution, sizeof solution - 1, &memory, &read, &error),
          "the fixture's solution is refused: %s", error.detail);
  return &read;
}

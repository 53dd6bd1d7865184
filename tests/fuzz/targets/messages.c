/* What is read about a problem after the problem itself. Each line starts with a letter:
 *
 *   s  a solution to check
 *   r  a checkpoint, a tab and a solution, to resume from      e  the same for an enumeration, with an event to recall
 *   t a c d  the body of a space's tell, ask, commit or search      k m x  clone it, merge the clone, swap the two */
#include "engine/support/clock.h"
#include "protocol/report.h"
#include "protocol/resumption.h"
#include "protocol/session.h"
#include "protocol/solution.h"
#include "tests/fuzz/fixture.h"

#include <string.h>

enum { MOST_LINES = 8, STEPS_AFTER_RESUMING = 4 };
static const double seconds_of_work = 0.05; /* on the clock of support.c */

static void try_solution(pv_slice text) {
  const pv_model *model = fixture_model();
  pv_solution solution;
  pv_score claimed;
  pv_verdict verdict = {0};
  pv_error error = {0};
  if (!pv_read_scored_solution(model, text.at, text.length, &input_memory, &solution, &claimed, &error)) {
    require_placed_error(&error);
  } else if (!pv_check_solution(model, &solution, &input_memory, &verdict)) {
    require(verdict.pointer && *verdict.pointer == '/' && *verdict.detail, "a verdict has no place or no cause");
  } else {
    pv_text again = {.memory = &input_memory};
    pv_write_solution(&again, model, &solution);
    require(pv_read_solution(model, again.at, again.length, &input_memory, &solution, &error) &&
                pv_check_solution(model, &solution, &input_memory, &verdict),
            "%s does not read back", again.at);
  }
}

static const pv_model *enumeration(void) {
  static const char problem[] = "{\"variables\": {\"x\": {\"min\": 0, \"max\": 2, \"size\": 2}, \"p\": {\"type\": "
                                "\"bool\"}}, \"output\": [\"x\"], \"options\": {\"solutions\": \"all\"}}";
  static const pv_model *model; /* never freed */
  pv_error error;
  if (!model)
    model = pv_read_problem(&(pv_problem_source){.bytes = problem, .length = sizeof problem - 1}, NULL, &error);
  return model;
}

static void try_resuming(const pv_model *model, pv_slice text) {
  pv_slice checkpoint = take_until(&text, '\t');
  pv_solver *solver = pv_solver_new(model, &input_budget);
  pv_error error = {0};
  bool resumed = pv_resume_solver(solver, model, checkpoint, text, &error) &&
                 (!pv_must_recall(model) || pv_recall_solution(solver, model, text, &error));
  for (int steps = 0; resumed && steps < STEPS_AFTER_RESUMING; steps++) {
    pv_solver_step(solver, pv_now() + seconds_of_work);
    require(!pv_solver_result(solver)->error, "a resumed solve fails: %s", pv_solver_result(solver)->error);
  }
  if (!resumed)
    require_sound_error(&error);
  pv_solver_free(solver);
}

static pv_session *new_space(void) {
  static pv_session *first; /* never freed */
  pv_problem_source source = fixture_source();
  pv_error error = {0};
  if (!first)
    first = pv_session_new(&source, &(pv_session_request){0}, &error);
  require(first, "the fixture is refused: %s", error.detail);
  return pv_session_clone(first, &error);
}

static const char *description(const pv_session *space) {
  pv_text out = {.memory = &input_memory};
  pv_error error = {0};
  require(pv_session_describe(space, "id", &out, &error), "no description: %s", error.detail);
  return out.at;
}

/* With no options of the client's, it is a valid problem. */
static void require_document(const pv_session *space) {
  pv_text out = {.memory = &input_memory};
  pv_error error = {0};
  if (!pv_session_document(space, &(pv_session_request){0}, &out, &error)) {
    require(error.status == 409, "no document: %s", error.detail);
    return;
  }
  pv_model *model = pv_read_problem(&(pv_problem_source){.bytes = out.at, .length = out.length}, NULL, &error);
  require(model, "%s is refused at %s: %s", out.at, error.pointer, error.detail);
  pv_model_free(model);
}

static bool request(pv_session **spaces, char kind, pv_slice body, pv_text *reply, pv_error *error) {
  pv_session_request sent = {.bytes = body.at, .length = body.length, .deadline = pv_now() + seconds_of_work};
  pv_session *other = kind == 'k' ? pv_session_clone(spaces[0], error) : spaces[1];
  switch (kind) {
  case 't':
    return pv_session_tell(spaces[0], &sent, error);
  case 'a':
    return pv_session_ask(spaces[0], &sent, reply, error);
  case 'c':
    return pv_session_commit(spaces[0], &sent, error);
  case 'd':
    return pv_session_document(spaces[0], &sent, reply, error);
  case 'k':
    pv_session_free(spaces[1]);
    spaces[1] = other;
    return other;
  case 'x':
    spaces[1] = other ? spaces[0] : NULL;
    spaces[0] = other ? other : spaces[0];
    return true;
  default:
    return pv_session_merge(spaces[0], other ? other : spaces[0], &sent, error);
  }
}

static void try_request(pv_session **spaces, char kind, pv_slice body) {
  pv_text reply = {.memory = &input_memory};
  pv_error error = {0};
  if (request(spaces, kind, body, &reply, &error)) {
    if (reply.length)
      require_json((pv_slice){reply.at, reply.length});
    return;
  }
  require(reply.length == 0, "a refusal left a reply");
  if (error.status == 400 || error.status == 422)
    require_placed_error(&error);
  else
    require_sound_error(&error);
}

void fuzz(pv_slice input) {
  pv_session *spaces[2] = {0};
  for (int lines = 0; input.length && lines < MOST_LINES; lines++) {
    pv_slice line = take_until(&input, '\n');
    if (line.length == 0 || !*line.at)
      continue;
    pv_slice body = {line.at + 1, line.length - 1};
    if (*line.at == 's') {
      try_solution(body);
    } else if (*line.at == 'r' || *line.at == 'e') {
      try_resuming(*line.at == 'r' ? fixture_model() : enumeration(), body);
    } else if (strchr("tacdkmx", *line.at)) {
      spaces[0] = spaces[0] ? spaces[0] : new_space();
      try_request(spaces, *line.at, body);
    }
  }
  if (spaces[0]) {
    const char *json = description(spaces[0]);
    require_json((pv_slice){json, strlen(json)});
    require_document(spaces[0]);
  }
  pv_session_free(spaces[0]);
  pv_session_free(spaces[1]);
}

/* Reads a problem from standard input, propagates it, and prints the microseconds that it takes to clone and free its
 * space, and then its session. Each is the median of several rounds. */
#include "engine/model/lowering/problem.h"
#include "engine/support/clock.h"
#include "protocol/session.h"

#include <stdio.h>
#include <stdlib.h>

enum { ROUNDS = 21, CLONES = 1000 };

static bool clone_space(const void *original) {
  pv_space *copy = pv_space_clone(original);
  bool made = copy;
  pv_space_free(copy);
  return made;
}

static bool clone_session(const void *original) {
  pv_error error;
  pv_session *copy = pv_session_clone(original, &error);
  bool made = copy;
  pv_session_free(copy);
  return made;
}

static int ascending(const void *left, const void *right) {
  double a = *(const double *)left, b = *(const double *)right;
  return (a > b) - (a < b);
}

static bool measure(bool (*clone)(const void *), const void *original) {
  double seconds[ROUNDS];
  for (int round = 0; round < ROUNDS; round++) {
    double start = pv_now();
    for (int i = 0; i < CLONES; i++)
      if (!clone(original))
        return false;
    seconds[round] = (pv_now() - start) / CLONES;
  }
  qsort(seconds, ROUNDS, sizeof *seconds, ascending);
  return printf("%.2f\n", 1e6 * seconds[ROUNDS / 2]) > 0;
}

int main(void) {
  pv_protocol_start();
  pv_memory memory = {0};
  pv_text text = {.memory = &memory};
  for (int c = getchar(); c != EOF; c = getchar())
    pv_text_append(&text, &(char){(char)c}, 1);
  pv_problem_source source = {.bytes = text.at, .length = text.length, .format = "auto"};
  pv_error error = {.detail = "the problem fails, or memory ran out"};
  pv_model *model = pv_read_problem(&source, NULL, &error);
  pv_session *session = pv_session_new(&source, &(pv_session_request){0}, &error);
  pv_space *space = pv_space_new(false, 0);
  pv_problem problem;
  bool measured = model && session && space && pv_lower_problem(&problem, model, space, &memory) &&
                  pv_space_propagate(space) == PV_SPACE_STABLE && measure(clone_space, space) &&
                  measure(clone_session, session);
  if (!measured)
    (void)fprintf(stderr, "bench_cloning: %s\n", error.detail);
  pv_space_free(space);
  pv_session_free(session);
  pv_model_free(model);
  pv_memory_clear(&memory);
  return measured ? 0 : 1;
}

/* A failing test prints its model as a problem that `proviso solve` reads. */
#ifndef PV_TESTS_LANGUAGE_DESCRIBE_H
#define PV_TESTS_LANGUAGE_DESCRIBE_H

#include "engine/model/model.h"

void print_problem(const pv_model *model);
/* Prints it should an assertion or a sanitizer end the process. NULL forgets it. */
void describe_on_abort(const pv_model *model);

/* Unlike cr_assert, it costs nothing when it passes. */
#define EXPECT(model, condition, ...)                                                                                  \
  do {                                                                                                                 \
    if (!(condition)) {                                                                                                \
      print_problem(model);                                                                                            \
      cr_assert_fail(__VA_ARGS__);                                                                                     \
    }                                                                                                                  \
  } while (0)

#endif

/* Seeded random models, small enough to enumerate. */
#ifndef PV_TESTS_LANGUAGE_GENERATOR_H
#define PV_TESTS_LANGUAGE_GENERATOR_H

#include "engine/model/language/build.h"
#include "engine/support/random.h"

/* How to make arguments for an operator, and the values at which it is interesting. */
typedef struct recipe {
  const char *name;
  /* A letter for each argument: i an integer, b a Boolean, t a task, s a fixed integer, c a capacity. Arrays have one
   * of two lengths, as their letter is small or capital: a integers, p Booleans, f fixed integers, z sizes. r is rows
   * of the first length, and q transitions. */
  const char *arguments;
  bool boolean;      /* its result always is */
  int64_t low, high; /* a `high` of INDEXES stands for the last index of the first length */
  int32_t longest;
} recipe;

typedef struct generator {
  pv_model *model;
  pv_random random;
  int64_t room;    /* by what factor the number of assignments may still grow */
  bool tidy;       /* arguments are distinct variables while there is room, and constants where they are fixed */
  int64_t stretch; /* values are multiplied by about this */
  int64_t low, high;
} generator;

/* The caller frees the model. */
generator new_generator(uint64_t seed, int64_t assignments);
bool one_in(generator *make, int32_t count);

/* NULL if it has none. */
const recipe *recipe_for(const char *name);

const pv_expression *new_boolean(generator *make);
/* Tasks on one machine, which a constraint makes end in time to be enumerated. */
void add_tasks(generator *make, int32_t count);
/* Its arguments are nested up to `depth` deep. NULL if the builder refuses it, as it may for large values. */
const pv_expression *random_call(generator *make, const recipe *how, int32_t depth);
const pv_expression *random_integer(generator *make, int32_t depth);
const pv_expression *random_boolean(generator *make, int32_t depth);

/* The last argument may be NULL. It fails the test if the call is refused. */
const pv_expression *call(pv_model *model, const char *name, const pv_expression *first, const pv_expression *second);
void require(pv_model *model, const pv_expression *boolean, pv_consistency consistency);

#endif

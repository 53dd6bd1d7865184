/* Seeded optimisation problems of any size. */
#ifndef PV_TESTS_NEIGHBOURHOODS_PROBLEMS_H
#define PV_TESTS_NEIGHBOURHOODS_PROBLEMS_H

#include "engine/model/model.h"

typedef enum {
  KNAPSACK,   /* with five dimensions */
  CIRCUIT,    /* through points in a plane */
  ASSIGNMENT, /* quadratic */
  COLOURING,  /* with two objectives */
  SHOP,       /* of jobs with five tasks, and a general constraint */
  PROJECT,    /* with shared resources, modes, setups, optional tasks, a variable and two objectives */
  FAMILY_COUNT
} family;

pv_model *generate(family kind, int size, uint64_t seed);

#endif

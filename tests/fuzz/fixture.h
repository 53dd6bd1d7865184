/* A small problem with something of every kind, for the targets that read a message about one. */
#ifndef PV_TESTS_FUZZ_FIXTURE_H
#define PV_TESTS_FUZZ_FIXTURE_H

#include "engine/model/check.h"
#include "tests/fuzz/support.h"

pv_problem_source fixture_source(void);
/* These two are read once, and never freed. */
const pv_model *fixture_model(void);
const pv_solution *fixture_solution(void);

#endif

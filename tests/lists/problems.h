/* Seeded scheduling problems with every feature. */
#ifndef PV_TESTS_LISTS_PROBLEMS_H
#define PV_TESTS_LISTS_PROBLEMS_H

#include "engine/model/model.h"

/* From JSON with single quotes. */
pv_model *model_from(const char *text);
/* Only a strict one has deadlines, maximal lags, circles and budgets that bind. */
pv_model *random_problem(uint64_t seed, int32_t tasks, bool strict);

#endif

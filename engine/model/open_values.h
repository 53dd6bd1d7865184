/* The values of open variables in a solution, whose `values` only say where each begins. */
#ifndef PV_MODEL_OPEN_VALUES_H
#define PV_MODEL_OPEN_VALUES_H

#include "engine/model/check.h"

typedef struct pv_open_values {
  pv_memory *memory;
  PV_VECTOR(int64_t) words; /* each value is its count, and then its words */
  /* The objectives as the space had them, or a count of 0. Values that stand for many may not settle them. */
  pv_score claimed;
  /* No search has narrowed the values, so an objective counts at the worst end of its range. */
  bool is_hint;
} pv_open_values;

/* NULL unless the model uses a constraint system. The memory must not move. */
pv_open_values *pv_new_open_values(const pv_model *model, pv_memory *memory);

static inline pv_attribute pv_counted_words(const int64_t *counted) {
  return (pv_attribute){counted + 1, (int32_t)*counted};
}

/* `place` is among the solution's values, and not PV_NOT_GIVEN there. Valid until a value is set. */
static inline pv_attribute pv_open_value(const pv_solution *solution, int32_t place) {
  return pv_counted_words(solution->open->words.at + solution->values[place]);
}

void pv_set_open_value(pv_solution *solution, int32_t place, pv_attribute value);

/* What tells the values of a declaration's item apart: the integer, or the count and the words. */
pv_attribute pv_identity_of(const pv_solution *solution, const pv_declaration *declaration, int32_t item);

/* Whether there is such an objective, and it is of a constraint system. */
static inline bool pv_has_ranks(const pv_model *model, int32_t objective) {
  return objective < model->objectives.count && model->objectives.at[objective].expression->type == PV_TYPE_OPEN;
}

/* For an objective of a constraint system, a score is a rank. This gives the best number that it stands for. */
double pv_number_of_score(const pv_model *model, int32_t objective, int64_t score);

#endif

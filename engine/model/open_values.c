#include "engine/model/open_values.h"

pv_open_values *pv_new_open_values(const pv_model *model, pv_memory *memory) {
  if (!model->is_open)
    return NULL;
  pv_open_values *values = pv_keep(memory, 1, sizeof *values);
  values->memory = memory;
  return values;
}

void pv_set_open_value(pv_solution *solution, int32_t place, pv_attribute value) {
  pv_open_values *open = solution->open;
  PV_RESERVE(open->memory, open->words, (int64_t)open->words.count + 1 + value.count);
  solution->values[place] = open->words.count;
  for (int32_t i = -1; i < value.count; i++)
    open->words.at[open->words.count++] = i < 0 ? value.count : value.words[i];
}

pv_attribute pv_identity_of(const pv_solution *solution, const pv_declaration *declaration, int32_t item) {
  const int64_t *value = &solution->values[declaration->first + item];
  if (!declaration->system)
    return (pv_attribute){value, 1};
  const int64_t *counted = solution->open->words.at + *value;
  return (pv_attribute){counted, 1 + (int32_t)*counted};
}

double pv_number_of_score(const pv_model *model, int32_t objective, int64_t score) {
  const pv_objective *stated = &model->objectives.at[objective];
  const pv_system *system = pv_system_of_value(stated->expression);
  return system ? system->number(score, stated->maximize) : (double)score;
}

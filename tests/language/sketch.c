#include "tests/language/sketch.h"

#include "tests/strategies/run.h"

#include <criterion/criterion.h>

void begin_sketch(sketch *draft, uint64_t seed) {
  *draft = (sketch){
      .random = {pv_mix(seed)}, .variables = {.memory = &draft->memory}, .constraints = {.memory = &draft->memory}};
  pv_text_add(&draft->constraints, "'true'");
}

int32_t roll(sketch *draft, int32_t low, int32_t high) {
  return (int32_t)pv_random_between(&draft->random, low, high);
}

int32_t sketch_boolean(sketch *draft) {
  pv_text_format(&draft->variables, ",'v%d':{'type':'bool'}", draft->count);
  draft->planted[draft->count] = roll(draft, 0, 1);
  return draft->count++;
}

int32_t sketch_integer(sketch *draft, int64_t least, int32_t size, int32_t widest_step) {
  int32_t planted = roll(draft, 0, size - 1);
  pv_text_format(&draft->variables, ",'v%d':{'values':[", draft->count);
  int64_t value = least;
  for (int32_t i = 0; i < size; i++, value += roll(draft, 1, widest_step)) {
    pv_text_format(&draft->variables, "%ld%s", value, i + 1 < size ? "," : "]}");
    if (i == planted)
      draft->planted[draft->count] = value;
  }
  return draft->count++;
}

void sketch_constraint(sketch *draft, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  pv_text_add(&draft->constraints, ",'");
  pv_text_format_list(&draft->constraints, format, arguments);
  pv_text_add(&draft->constraints, "'");
  va_end(arguments);
}

pv_model *end_sketch(sketch *draft, const char *members) {
  pv_model *model =
      model_of("{'variables':{%s},'constraints':[%s]%s}", draft->variables.at + 1, draft->constraints.at, members);
  model->options.seed = roll(draft, 0, 1000);
  pv_memory_clear(&draft->memory);
  return model;
}

pv_space *lower_model(pv_model *model, bool learning, pv_problem *problem) {
  pv_space *space = pv_space_new(learning, 0);
  cr_assert(pv_lower_problem(problem, model, space, &model->memory) && !problem->overflowed);
  pv_space_propagate(space);
  return space;
}

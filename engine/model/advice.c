#include "engine/model/advice.h"

#include "engine/support/text.h"

static const char *word_order(const pv_model *model, int32_t first, int32_t second, pv_memory *memory) {
  pv_text text = {.memory = memory};
  pv_text_add(&text, "end(");
  pv_text_quoted(&text, model->tasks.at[first].id);
  pv_text_add(&text, ") <= start(");
  pv_text_quoted(&text, model->tasks.at[second].id);
  pv_text_add(&text, ")");
  return text.at;
}

bool pv_word_offer(const pv_schedule *schedule, const pv_space *space, const pv_offer *offer, pv_memory *memory,
                   pv_advice *advice) {
  const pv_model *model = schedule->model;
  for (int32_t i = 0; i < schedule->resources.count; i++) {
    const pv_posted_resource *posted = &schedule->resources.at[i];
    if (posted->propagator != offer->suggester)
      continue;
    int32_t first = posted->tasks[offer->suggestion.first];
    int32_t second = posted->tasks[offer->suggestion.second];
    const char **alternatives = pv_keep(memory, 2, sizeof *alternatives);
    alternatives[0] = word_order(model, first, second, memory);
    alternatives[1] = word_order(model, second, first, memory);
    *advice = (pv_advice){.source = space->scheduler.slots.at[offer->suggester].record->kind->name,
                          .resource = model->resources.at[posted->resource].id,
                          .reason = offer->suggestion.reason,
                          .alternatives = alternatives,
                          .alternative_count = 2};
    return true;
  }
  return false;
}

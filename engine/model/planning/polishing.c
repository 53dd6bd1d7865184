#include "engine/model/planning/polishing.h"

#include "engine/model/language/build.h"
#include "engine/support/integers.h"

#include <string.h>

typedef const pv_expression *term;

/* NULL if an argument is, or if it is refused. */
static term call(pv_model *model, const char *name, const term *arguments, int32_t count) {
  for (int32_t i = 0; i < count; i++)
    if (!arguments[i])
      return NULL;
  pv_fault fault;
  return pv_make_call(model, pv_find_operator(NULL, name, strlen(name)), arguments, count, &fault);
}

static term compare(pv_model *model, const char *relation, term left, int64_t right) {
  return call(model, relation, (term[]){left, pv_make_integer(model, right)}, 2);
}

/* As pv_has_moved. */
static term has_moved(pv_model *model, int32_t t) {
  const pv_placement *last = &model->hint.tasks[t];
  term task = pv_make_task(model, t);
  if (!last->present)
    return call(model, "present", &task, 1);
  term stays = compare(model, "eq", call(model, "start", &task, 1), last->start);
  if (last->mode >= 0 && model->tasks.at[t].mode_count > 1) {
    term keeps_mode = compare(model, "eq", call(model, "mode", &task, 1), last->mode);
    stays = call(model, "and", (term[]){stays, keeps_mode}, 2);
  }
  return call(model, "not", &stays, 1);
}

static term count_moved(pv_model *model) {
  term *each = pv_keep(&model->memory, (size_t)model->tasks.count, sizeof(term));
  int32_t count = 0;
  for (int32_t t = 0; t < model->tasks.count; t++)
    if (!model->hint.tasks[t].present || model->hint.tasks[t].start != PV_NOT_GIVEN)
      each[count++] = has_moved(model, t);
  return call(model, "sum", each, count);
}

bool pv_state_polishing(pv_model *polish, const pv_model *remainder, const pv_score *target) {
  pv_memory memory = polish->memory;
  *polish = *remainder;
  polish->memory = memory;
  polish->max_model_size = polish->max_nesting = polish->term_count = polish->other_count = 0;
  polish->objectives = (__typeof__(polish->objectives)){0};
  polish->phases.count = 0;
  polish->strategy = PV_STRATEGY_AUTO;
  PV_DETACH(&polish->memory, polish->constraints);
  int64_t last_start = 0;
  for (int32_t t = 0; t < remainder->tasks.count; t++)
    last_start = pv_most(last_start, remainder->hint.tasks[t].start);
  polish->horizon = pv_least(remainder->horizon + last_start, remainder->latest);
  bool is_whole = true;
  for (int32_t i = 0; i < target->count; i++) {
    pv_objective objective = remainder->objectives.at[i];
    term held = objective.maximize ? compare(polish, "ge", objective.expression, -target->at[i])
                                   : compare(polish, "le", objective.expression, target->at[i]);
    PV_PUSH(&polish->memory, polish->constraints, (pv_constraint){.require = held});
    is_whole &= held != NULL;
  }
  term moved = count_moved(polish);
  term shift = call(polish, "total_shift", NULL, 0);
  PV_PUSH(&polish->memory, polish->objectives, (pv_objective){moved, false});
  if (shift)
    PV_PUSH(&polish->memory, polish->objectives, (pv_objective){shift, false});
  polish->latest = polish->horizon;
  return is_whole && moved;
}

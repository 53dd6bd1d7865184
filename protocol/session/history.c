/* A session's history: reading and posting its additions. */
#include "engine/model/language/build.h"
#include "protocol/json/sections.h"
#include "protocol/session/state.h"

#include <string.h>

pv_var pv_task_time(const pv_session *session, int32_t task, pv_op which) {
  const pv_task_variables *variables = &session->ancestor->problem.schedule.tasks[task];
  return which == PV_OP_START ? variables->start : variables->end;
}

pv_addition *pv_begin_addition(pv_errand *errand, int32_t serial) {
  pv_session *session = errand->session;
  pv_memory memory = {.budget = errand->scratch.budget};
  pv_addition *addition = pv_allocate(&memory, 1, sizeof *addition);
  *addition = (pv_addition){.references = 1,
                            .earlier = session->history,
                            .serial = serial ? serial : atomic_fetch_add(&session->ancestor->serials, 1) + 1,
                            .model = session->model,
                            .variables = "",
                            .constraints = ""};
  session->history = addition;
  pv_model *model = &addition->model;
  model->memory = memory;
  memset(&model->declarations, 0, sizeof model->declarations);
  memset(&model->constraints, 0, sizeof model->constraints);
  memset(&model->objectives, 0, sizeof model->objectives);
  memset(&model->phases, 0, sizeof model->phases);
  /* It is read as a part of the document would be: for this horizon first. */
  model->horizon = pv_model_horizon(model);
  if (!errand->reader.model)
    pv_learn_names(&errand->reader, &session->model);
  errand->reader.model = model;
  return addition;
}

static const char *keep_contents(pv_reader *reader, const json_t *container) {
  pv_text text = {.memory = reader->scratch};
  pv_write_json(&text, container);
  const char *kept = pv_keep_text(&reader->model->memory, text.at + 1, text.length - 2);
  pv_release(reader->scratch, text.at);
  return kept;
}

static bool expect_new_name(pv_reader *reader, json_t *value, void *target) {
  (void)value;
  (void)target;
  const char *name = pv_current_step(reader).key;
  return !pv_scope_find(&reader->scope, name) ||
         pv_reject(reader, "the space already has a variable named \"%.100s\"", name);
}

static bool read_variables(pv_reader *reader, json_t *value, void *target) {
  pv_addition *addition = target;
  if (!pv_read_members(reader, value, expect_new_name, NULL) || !pv_read_variables(reader, value, &addition->model))
    return false;
  addition->variables = keep_contents(reader, value);
  return true;
}

static bool read_constraints(pv_reader *reader, json_t *value, void *target) {
  pv_addition *addition = target;
  if (!pv_read_constraints(reader, value, &addition->model))
    return false;
  addition->constraints = keep_contents(reader, value);
  return true;
}

bool pv_read_addition(pv_errand *errand, json_t *body) {
  static const pv_key keys[] = {{"variables", .read = read_variables}, {"constraints", .read = read_constraints}, {0}};
  pv_session *session = errand->session;
  if (!body || !pv_read_object(&errand->reader, body, keys, session->history))
    return false;
  session->model.is_open = session->history->model.is_open;
  session->model.is_approximate = session->history->model.is_approximate;
  return true;
}

void pv_fit_addition(pv_session *session) {
  pv_model *model = &session->history->model;
  pv_finish_model(model);
  if (model->latest < session->model.latest) {
    session->model.latest = session->model.horizon = model->latest;
    for (int32_t t = 0; t < model->tasks.count; t++)
      pv_set_max(session->space, pv_task_time(session, t, PV_OP_END), model->latest, PV_UNEXPLAINED);
    pv_propagate(session->space);
  }
  model->latest = model->horizon = session->model.latest;
}

bool pv_post_addition(pv_errand *errand) {
  pv_session *session = errand->session;
  const pv_model *added = &session->history->model;
  for (int32_t d = 0; d < added->declarations.count; d++)
    PV_PUSH(&session->memory, session->model.declarations, added->declarations.at[d]);
  session->model.value_count = added->value_count;
  session->model.term_count = added->term_count;
  session->model.other_count = added->other_count;
  session->problem.variables =
      pv_reallocate(&session->memory, session->problem.variables, (size_t)added->value_count, sizeof(pv_var));
  pv_fit_addition(session);
  pv_problem part = session->problem;
  part.model = added;
  if (!pv_lower_addition(&part, &session->ancestor->problem.schedule, session->space))
    return pv_refuse_stopped(errand);
  return !part.overflowed || session->space->failed || pv_refuse_overflow(errand);
}

pv_additions pv_list_history(const pv_session *session, pv_memory *memory) {
  pv_additions additions = {0};
  for (const pv_addition *addition = session->history; addition; addition = addition->earlier)
    PV_PUSH(memory, additions, addition);
  for (int32_t low = 0, high = additions.count - 1; low < high; low++, high--) {
    const pv_addition *newer = additions.at[low];
    additions.at[low] = additions.at[high];
    additions.at[high] = newer;
  }
  return additions;
}

void pv_drop_history(pv_addition *newest) {
  while (newest && atomic_fetch_sub(&newest->references, 1) == 1) {
    pv_memory memory = newest->model.memory; /* the addition itself is in it */
    newest = newest->earlier;
    pv_memory_clear(&memory);
  }
}

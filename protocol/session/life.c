/* Making, copying and freeing sessions. */
#include "protocol/session/state.h"

#include <stdlib.h>
#include <string.h>

/* A session may be told anything later, so it takes no short cut that rests on what the problem asks for now: its tasks
 * may end as late as can be held, and it has no objective but those that constrain it, by having to be defined. */
static void open_up(pv_model *model) {
  model->horizon = model->latest;
  model->measures = UINT32_MAX; /* a later tell may mention any */
  int32_t kept = 0;
  for (int32_t i = 0; i < model->objectives.count; i++)
    if (model->objectives.at[i].expression->partial)
      model->objectives.at[kept++] = model->objectives.at[i];
  model->objectives.count = kept;
}

/* Gives a session that was copied by assignment declarations and variables of its own. */
static void detach_names(pv_session *session) {
  size_t count = (size_t)session->model.value_count;
  const pv_var *shared = session->problem.variables;
  session->model.memory = (pv_memory){0};
  PV_DETACH(&session->memory, session->model.declarations);
  session->problem.model = &session->model;
  session->problem.variables =
      memcpy(pv_allocate(&session->memory, count, sizeof *shared), shared, count * sizeof *shared);
}

static bool begin(pv_errand *errand) {
  pv_session *session = errand->session;
  pv_ancestor *ancestor = session->ancestor;
  open_up(ancestor->model);
  session->space = pv_space_new_in(ancestor->memory.budget, false);
  if (!session->space)
    pv_memory_exhausted();
  pv_limit_space(errand, session->space);
  if (!pv_lower_problem(&ancestor->problem, ancestor->model, session->space, &ancestor->memory))
    return pv_refuse_stopped(errand);
  if (ancestor->problem.overflowed)
    return pv_refuse_overflow(errand);
  session->model = *ancestor->model;
  session->problem = ancestor->problem;
  detach_names(session);
  return pv_settle(errand);
}

static pv_session *refuse_for_memory(pv_session *session, pv_error *error) {
  pv_session_free(session);
  pv_refuse(error, 413, "there is no room for the space within the memory limit");
  return NULL;
}

pv_session *pv_session_new(const pv_problem_source *source, const pv_session_request *request, pv_error *error) {
  pv_session *session = calloc(1, sizeof *session);
  pv_ancestor *ancestor = session ? calloc(1, sizeof *ancestor) : NULL;
  if (!ancestor)
    return refuse_for_memory(session, error);
  session->ancestor = ancestor;
  session->memory.budget = ancestor->memory.budget = source->budget;
  ancestor->references = 1;
  ancestor->catalogue = source->catalogue;
  ancestor->document.memory = &ancestor->memory;
  ancestor->model = pv_read_problem(source, &ancestor->document, error);
  if (ancestor->model && ancestor->model->flat_outputs)
    pv_refuse(error, 422, "a space cannot be made from FlatZinc");
  else if (ancestor->model && pv_run_errand(&(pv_errand){.request = request, .session = session}, begin, error))
    return session;
  pv_session_free(session);
  return NULL;
}

static void detach_text(pv_memory *memory, const char **text) {
  if (!*text)
    return;
  size_t size = strlen(*text) + 1;
  *text = memcpy(pv_allocate(memory, size, 1), *text, size);
}

static void detach(void *context) {
  pv_session *copy = context;
  detach_names(copy);
  detach_text(&copy->memory, &copy->outcome);
  detach_text(&copy->memory, &copy->wordings[0]);
  detach_text(&copy->memory, &copy->wordings[1]);
}

pv_session *pv_session_clone(const pv_session *session, pv_error *error) {
  if (!pv_expect_alive(session, error))
    return NULL;
  pv_session *copy = malloc(sizeof *copy);
  if (!copy)
    return refuse_for_memory(NULL, error);
  *copy = *session;
  copy->memory = (pv_memory){.budget = session->memory.budget};
  atomic_fetch_add(&copy->ancestor->references, 1);
  if (copy->history)
    atomic_fetch_add(&copy->history->references, 1);
  copy->space = pv_space_clone(session->space);
  return copy->space && pv_memory_try(detach, copy) ? copy : refuse_for_memory(copy, error);
}

void pv_session_free(pv_session *session) {
  if (!session)
    return;
  pv_ancestor *ancestor = session->ancestor;
  pv_space_free(session->space);
  pv_drop_history(session->history);
  pv_memory_clear(&session->memory);
  free(session);
  if (!ancestor || atomic_fetch_sub(&ancestor->references, 1) > 1)
    return;
  pv_model_free(ancestor->model);
  pv_memory_clear(&ancestor->memory);
  free(ancestor);
}

/* The requests that change a session: tell, commit and merge. */
#include "protocol/session/state.h"

#include <inttypes.h>
#include <string.h>

static bool change(pv_session *session, pv_errand errand, pv_errand_step *step, pv_error *error) {
  pv_session *copy = errand.session = pv_session_clone(session, error);
  if (!copy)
    return false;
  pv_limit_space(&errand, copy->space);
  bool done = pv_run_errand(&errand, step, error);
  if (done) {
    pv_session before = *session;
    *session = *copy;
    *copy = before;
    session->problem.model = &session->model;
  }
  pv_session_free(copy);
  return done;
}

static void take_alternative(pv_session *session, int32_t alternative) {
  pv_space_commit(session->space, &session->alternatives, alternative);
  if (session->space->memory.exceeded)
    pv_memory_exhausted();
}

/* An alternative's wording alone does not reach the propagator, which would suggest the same again. Alternatives may
 * overlap, so of two that are told, only the first is taken. */
static void take_told_alternative(pv_errand *errand, const json_t *constraints) {
  pv_session *session = errand->session;
  if (session->offers_effects)
    return;
  for (int32_t i = 0; session->step == PV_STEP_DISTRIBUTABLE && i < session->alternatives.count; i++) {
    const char *text = session->wordings[i];
    const json_t *wording = pv_parse_quietly(&errand->scratch, (pv_slice){text, strlen(text)});
    for (size_t c = 0; c < json_array_size(constraints); c++)
      if (json_equal(wording, json_array_get(constraints, c))) {
        take_alternative(session, i);
        return;
      }
  }
}

static bool tell(pv_errand *errand) {
  pv_begin_addition(errand, 0);
  json_t *body = pv_read_body(errand);
  if (!pv_read_addition(errand, body))
    return false;
  take_told_alternative(errand, json_object_get(body, "constraints"));
  return pv_post_addition(errand) && pv_settle(errand);
}

bool pv_session_tell(pv_session *session, const pv_session_request *request, pv_error *error) {
  return change(session, (pv_errand){.request = request}, tell, error);
}

/* Adds an addition from the texts that one keeps. */
static bool enter(pv_errand *errand, int32_t serial, const char *variables, const char *constraints) {
  pv_text text = {.memory = &errand->scratch};
  pv_text_format(&text, "{\"variables\":{%s},\"constraints\":[%s]}", variables, constraints);
  pv_begin_addition(errand, serial);
  return pv_read_addition(errand, pv_parse_json(&errand->reader, (pv_slice){text.at, text.length}));
}

typedef struct decision {
  const pv_session *session;
  int64_t alternative;
} decision;

static bool read_suggestion(pv_reader *reader, json_t *value, void *target) {
  int64_t current = ((const decision *)target)->session->changes;
  int64_t id = 0;
  return pv_read_integer(reader, value, 0, PV_JSON_MAX, &id) &&
         (id == current ||
          pv_refuse(reader->error, 409, "suggestion %" PRId64 " is stale: the current one is %" PRId64, id, current));
}

static bool read_alternative(pv_reader *reader, json_t *value, void *target) {
  decision *taken = target;
  int32_t count = taken->session->alternatives.count;
  if (!pv_read_integer(reader, value, -PV_JSON_MAX, PV_JSON_MAX, &taken->alternative))
    return false;
  return (taken->alternative >= 0 && taken->alternative < count) ||
         pv_reject(reader, "there is no alternative %" PRId64 ": the suggestion has %d, numbered from 0",
                   taken->alternative, count);
}

/* The space is told the alternative itself. The history has its wording, for the checker, merges and documents.
 * Where the wording says less, the space is told only that, so that they all agree. */
static bool commit(pv_errand *errand) {
  static const pv_key keys[] = {
      {"suggestion", .read = read_suggestion}, {"alternative", .read = read_alternative, .required = true}, {0}};
  pv_session *session = errand->session;
  if (session->step == PV_STEP_SOLVED)
    return pv_refuse(errand->reader.error, 409, "the space is solved, so it has no alternative to commit to");
  if (!session->outcome)
    return pv_refuse(errand->reader.error, 409,
                     "the space has no alternative to commit to: a guard or a choice waits until it is told more");
  decision taken = {session, 0};
  json_t *body = pv_read_body(errand);
  if (!body || !pv_read_object(&errand->reader, body, keys, &taken) ||
      !enter(errand, 0, "", session->wordings[taken.alternative]))
    return false;
  if (session->offers_effects)
    return pv_post_addition(errand) && pv_settle(errand);
  take_alternative(session, (int32_t)taken.alternative);
  return pv_settle(errand);
}

bool pv_session_commit(pv_session *session, const pv_session_request *request, pv_error *error) {
  return change(session, (pv_errand){.request = request}, commit, error);
}

static bool expect_no_clash(pv_errand *errand, const pv_addition *addition) {
  for (int32_t d = 0; d < addition->model.declarations.count; d++) {
    const char *name = addition->model.declarations.at[d].name;
    if (pv_scope_find(&errand->reader.scope, name))
      return pv_refuse(errand->reader.error, 409,
                       "the spaces cannot be merged: each was told a variable of its own named \"%.100s\"", name);
  }
  return true;
}

static bool merge(pv_errand *errand) {
  pv_session *session = errand->session;
  pv_table known = {0};
  for (const pv_addition *addition = session->history; addition; addition = addition->earlier)
    pv_table_put(&known, &errand->scratch, (pv_tuple){addition->serial, 0, 0, 0}, 1);
  pv_learn_names(&errand->reader, &session->model);
  errand->reader.model = &session->model;
  const pv_addition *newest = session->history;
  pv_additions additions = pv_list_history(errand->other, &errand->scratch);
  for (int32_t e = 0; e < additions.count; e++) {
    const pv_addition *addition = additions.at[e];
    if (!pv_table_get(&known, (pv_tuple){addition->serial, 0, 0, 0}) &&
        !(expect_no_clash(errand, addition) &&
          enter(errand, addition->serial, addition->variables, addition->constraints) && pv_post_addition(errand)))
      return false;
  }
  return session->history == newest || pv_settle(errand);
}

bool pv_session_merge(pv_session *session, const pv_session *from, const pv_session_request *request, pv_error *error) {
  if (from->ancestor != session->ancestor)
    return pv_refuse(error, 409, "the spaces are unrelated: only spaces that come from one by cloning can be merged");
  if (session->step != PV_STEP_FAILED && from->step == PV_STEP_FAILED)
    return pv_refuse(error, 409, "the space to merge from has failed: it has no solution");
  return change(session, (pv_errand){.request = request, .other = from}, merge, error);
}

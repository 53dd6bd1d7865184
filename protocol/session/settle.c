/* Bringing a session to rest: failed, solved with a checked solution, or distributable with a suggestion. */
#include "engine/model/language/forms.h"
#include "engine/model/solving/advice.h"
#include "engine/model/solving/board.h"
#include "engine/model/solving/thorough.h"
#include "protocol/report.h"
#include "protocol/session/state.h"

/* The problem with every constraint that it has been told since. */
static pv_model whole_model(pv_errand *errand) {
  pv_model whole = errand->session->model;
  PV_DETACH(&errand->scratch, whole.constraints);
  pv_additions additions = pv_list_history(errand->session, &errand->scratch);
  for (int32_t e = 0; e < additions.count; e++)
    for (int32_t c = 0; c < additions.at[e]->model.constraints.count; c++)
      PV_PUSH(&errand->scratch, whole.constraints, additions.at[e]->model.constraints.at[c]);
  return whole;
}

static bool refuse_solution(const pv_errand *errand, const pv_verdict *verdict) {
  if (verdict->undecided)
    return pv_refuse(errand->reader.error, 422, "the solution cannot be checked at %.100s: %.300s", verdict->pointer,
                     verdict->detail);
  return pv_refuse(errand->reader.error, 500, "the solver's own solution breaks %.100s: %.300s", verdict->pointer,
                   verdict->detail);
}

static bool keep_solution(pv_errand *errand, const pv_space *solved) {
  pv_session *session = errand->session;
  pv_model whole = whole_model(errand);
  pv_solution solution = pv_new_solution(&whole, &errand->scratch);
  pv_read_solved_space(&session->problem, solved, &solution);
  pv_verdict verdict;
  if (!pv_check_thoroughly(&whole, &solution, NULL, &errand->scratch, &verdict) && !verdict.undecided)
    return refuse_solution(errand, &verdict);
  pv_text text = {.memory = &session->memory};
  pv_write_solution(&text, &whole, &solution);
  session->outcome = text.at;
  session->step = PV_STEP_SOLVED;
  return true;
}

/* A failure that came of a limit proves nothing, so the request is refused instead. */
static bool accept_failure(const pv_errand *errand, const pv_space *failed) {
  if (failed->lost & PV_LOST_TO_OVERFLOW)
    return pv_refuse_overflow(errand);
  return !failed->lost || pv_refuse(errand->reader.error, 422,
                                    "propagation met the limit of depth: %d calls, or %d guards inside each other",
                                    PV_DEEPEST_RECURSION, PV_DEEPEST_GUARD);
}

/* The space has neither a solution nor a suggestion until it is told more. */
static void leave_waiting(pv_session *session) {
  session->step = PV_STEP_DISTRIBUTABLE;
  session->alternatives = (pv_alternatives){0};
}

/* All that the problem names is fixed, so what is left is whether the other variables can be too. */
static bool complete(pv_errand *errand) {
  pv_search search;
  pv_search_start(&search, pv_start_trial(errand), 0);
  pv_search_event event = pv_search_run(&search, INT64_MAX);
  if (event == PV_SEARCH_PAUSED)
    return pv_refuse_stopped(errand);
  if (event != PV_SEARCH_SOLVED && search.space->lost == PV_LOST_TO_WAITING) {
    leave_waiting(errand->session);
    return true;
  }
  return event == PV_SEARCH_SOLVED ? keep_solution(errand, search.space) : accept_failure(errand, search.space);
}

static bool offer_from_phases(const pv_session *session, pv_offer *offer) {
  const pv_model *model = &session->model;
  pv_search search;
  pv_search_start(&search, session->space, (uint64_t)(model->options.seed + session->changes));
  for (int32_t p = 0; p < model->phases.count; p++) {
    const pv_phase *phase = &model->phases.at[p];
    pv_search_add_phase(&search, session->problem.phase_variables[p], phase->variables->count, phase->select,
                        phase->value);
  }
  pv_search_fall_back_on(&search, session->problem.variables, model->value_count);
  bool found = pv_offer_own_branch(&search, offer);
  pv_end_preview(&search);
  return found;
}

static void keep_suggestion(pv_session *session, const pv_advice *advice) {
  for (int32_t i = 0; i < session->alternatives.count; i++) {
    pv_text wording = {.memory = &session->memory};
    pv_write_alternative(&wording, advice->alternatives[i]);
    session->wordings[i] = wording.at;
  }
  pv_text text = {.memory = &session->memory};
  pv_write_suggestion(&text, advice);
  session->outcome = text.at;
  session->step = PV_STEP_DISTRIBUTABLE;
}

/* Takes the first that the problem has words for: a propagator's offer, the phases' branch, or the last resort. */
static void suggest(pv_errand *errand, pv_offer offer, pv_branch last_resort) {
  pv_session *session = errand->session;
  const pv_problem *problem = &session->problem;
  pv_advice advice;
  bool worded =
      offer.suggester != PV_NOBODY && pv_word_offer(problem, session->space, &offer, &errand->scratch, &advice);
  if (!worded && !(offer_from_phases(session, &offer) &&
                   pv_word_offer(problem, session->space, &offer, &errand->scratch, &advice))) {
    offer = (pv_offer){.suggester = PV_NOBODY, .branch = last_resort};
    /* A plugin's system may have no words for its branches. */
    if (!pv_word_offer(problem, session->space, &offer, &errand->scratch, &advice)) {
      session->step = PV_STEP_DISTRIBUTABLE;
      session->alternatives = (pv_alternatives){0};
      return;
    }
  }
  advice.id = session->changes;
  session->alternatives = pv_alternatives_of(session->space, &offer);
  keep_suggestion(session, &advice);
}

/* Whether a variable that search never splits, as a term, has parts that a choice could still decide. If time
 * runs out first, the search that follows refuses the request. */
static bool has_free_parts(const pv_session *session) {
  enum { STEPS = 16 };
  for (int32_t i = 0; i < session->model.value_count && !pv_should_stop(session->space, STEPS); i++) {
    const pv_system *system = pv_system_of(session->space, session->problem.variables[i]);
    if (system && !system->split && system->size && system->size(session->space, session->problem.variables[i]) > 0)
      return true;
  }
  return false;
}

/* A choice inside a definition has no words, so its effects are offered, if both would lead on. */
static bool suggest_choice(pv_errand *errand, pv_offer offer) {
  pv_session *session = errand->session;
  pv_advice advice;
  if (pv_word_offer(&session->problem, session->space, &offer, &errand->scratch, &advice)) {
    suggest(errand, offer, offer.branch);
    return true;
  }
  pv_alternatives alternatives = pv_alternatives_of(session->space, &offer);
  const char *effects[2] = {NULL, NULL};
  if (!pv_word_effect(errand, &alternatives, 0, &effects[0]) ||
      (effects[0] && !pv_word_effect(errand, &alternatives, 1, &effects[1])))
    return false;
  if (!effects[1]) {
    leave_waiting(session);
    return true;
  }
  advice.id = session->changes;
  advice.alternatives = effects;
  session->alternatives = alternatives;
  session->offers_effects = true;
  keep_suggestion(session, &advice);
  return true;
}

bool pv_settle(pv_errand *errand) {
  pv_session *session = errand->session;
  session->changes++;
  session->step = PV_STEP_FAILED;
  session->outcome = session->wordings[0] = session->wordings[1] = NULL;
  session->offers_effects = false;
  pv_offer offer = {0};
  pv_space_status status = pv_propagate_to_offer(session->space, &offer);
  if (status != PV_SPACE_STABLE)
    return status == PV_SPACE_FAILED ? accept_failure(errand, session->space) : pv_refuse_stopped(errand);
  pv_branch last_resort;
  if (pv_nameable_branch(&session->problem, session->space, &last_resort))
    suggest(errand, offer, last_resort);
  else if (offer.suggester != PV_NOBODY && has_free_parts(session))
    return suggest_choice(errand, offer);
  else
    return complete(errand);
  return true;
}

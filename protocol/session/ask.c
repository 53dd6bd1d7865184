/* Asking a session whether a constraint is entailed. */
#include "engine/model/lowering/lowering.h"
#include "protocol/language/expressions.h"
#include "protocol/session/state.h"

typedef struct question {
  const pv_session *session;
  const pv_expression *constraint;
  bool truth;
  bool *overflowed;
} question;

static bool read_constraint(pv_reader *reader, json_t *value, void *target) {
  pv_constraint constraint = {.require = pv_read_expression(reader, value)};
  if (!constraint.require)
    return false;
  PV_PUSH(&reader->model->memory, reader->model->constraints, constraint);
  ((question *)target)->constraint = constraint.require;
  return constraint.require->type == PV_TYPE_BOOL ||
         pv_reject(reader, "a constraint must be Boolean, but this is not; compare it with something");
}

static void post(pv_space *space, const void *context) {
  const question *asked = context;
  const pv_session *session = asked->session;
  pv_lowering lower = {.space = space,
                       .model = &session->history->model,
                       .schedule = &session->ancestor->problem.schedule,
                       .variables = session->problem.variables};
  pv_impose_expression(&lower, asked->constraint, asked->truth, PV_TRUE);
  *asked->overflowed |= lower.overflowed;
  pv_end_lowering(&lower);
}

/* A local space sees the domains but not the propagators. What it leaves open, they may still decide: by failing on the
 * constraint, or on its negation. A failure that came of a limit decides nothing. */
static pv_answer decide(pv_errand *errand, question asked) {
  pv_answer answer = pv_ask(errand->session->space, post, &asked, false);
  if (errand->session->space->lost && answer != PV_ASKED_STOPPED)
    return PV_ASKED_UNKNOWN;
  for (int truth = 1; truth >= 0 && answer == PV_ASKED_UNKNOWN; truth--) {
    asked.truth = truth;
    post(pv_start_trial(errand), &asked);
    pv_space_status status = pv_propagate(errand->trial);
    if (status == PV_SPACE_FAILED && !errand->trial->lost)
      answer = truth ? PV_ASKED_DISENTAILED : PV_ASKED_ENTAILED;
    else if (status == PV_SPACE_INTERRUPTED)
      answer = PV_ASKED_STOPPED;
  }
  return answer;
}

static bool ask(pv_errand *errand) {
  static const pv_key keys[] = {{"constraint", .read = read_constraint, .required = true}, {0}};
  static const char *const answers[] = {
      [PV_ASKED_DISENTAILED] = "disentailed", [PV_ASKED_ENTAILED] = "entailed", [PV_ASKED_UNKNOWN] = "unknown"};
  bool overflowed = false;
  question asked = {.session = errand->session, .truth = true, .overflowed = &overflowed};
  pv_limit_space(errand, errand->session->space);
  pv_begin_addition(errand, -1);
  json_t *body = pv_read_body(errand);
  if (!body || !pv_read_object(&errand->reader, body, keys, &asked))
    return false;
  pv_fit_addition(errand->session);
  if (errand->session->space->failed)
    return pv_refuse_overflow(errand);
  pv_answer answer =
      pv_propagate(errand->session->space) == PV_SPACE_INTERRUPTED ? PV_ASKED_STOPPED : decide(errand, asked);
  if (answer == PV_ASKED_STOPPED)
    return pv_refuse_stopped(errand);
  if (overflowed)
    return pv_refuse_overflow(errand);
  pv_text_format(errand->out, "{\"answer\":\"%s\"}", answers[answer]);
  return true;
}

bool pv_session_ask(const pv_session *session, const pv_session_request *request, pv_text *out, pv_error *error) {
  pv_errand errand = {.request = request, .session = pv_session_clone(session, error), .out = out};
  bool done = errand.session && pv_run_errand(&errand, ask, error);
  pv_session_free(errand.session);
  return done;
}

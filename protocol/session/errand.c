/* What every request to a session has in common: its memory, its limits and its body. */
#include "protocol/session/state.h"

#include <math.h>

typedef struct attempt {
  pv_errand *errand;
  pv_errand_step *step;
  bool done;
} attempt;

static void take_step(void *context) {
  attempt *call = context;
  call->done = call->step(call->errand);
}

bool pv_run_errand(pv_errand *errand, pv_errand_step *step, pv_error *error) {
  const pv_ancestor *ancestor = (errand->session ? errand->session : errand->other)->ancestor;
  size_t written = errand->out ? errand->out->length : 0;
  errand->scratch = (pv_memory){.budget = ancestor->memory.budget};
  errand->reader = (pv_reader){.scratch = &errand->scratch, .error = error, .catalogue = ancestor->catalogue};
  attempt call = {errand, step, false};
  if (!pv_memory_try(take_step, &call))
    pv_refuse(error, 413, "the space would pass its memory limit");
  if (errand->reader.model)
    errand->reader.model->unbounded = false; /* in case a read unwound inside a definition */
  pv_space_free(errand->trial);
  pv_memory_clear(&errand->scratch);
  if (!call.done && errand->out && errand->out->length > written) {
    errand->out->length = written;
    errand->out->at[written] = 0;
  }
  return call.done;
}

bool pv_expect_alive(const pv_session *session, pv_error *error) {
  return session->step != PV_STEP_FAILED ||
         pv_refuse(error, 409, "the space has failed: it has no solution, so go on from a copy made before it failed");
}

void pv_limit_space(const pv_errand *errand, pv_space *space) {
  const pv_session_request *request = errand->request;
  space->scheduler.limits = (pv_limits){.cancelled = request->cancel,
                                        .deadline = request->deadline > 0 ? request->deadline : INFINITY,
                                        .pause = INFINITY};
  space->scheduler.next_poll = 0;
}

pv_space *pv_start_trial(pv_errand *errand) {
  pv_space_free(errand->trial);
  errand->trial = pv_space_clone(errand->session->space);
  if (!errand->trial)
    pv_memory_exhausted();
  return errand->trial;
}

bool pv_refuse_stopped(const pv_errand *errand) {
  bool cancelled = errand->request->cancel && atomic_load(errand->request->cancel);
  return pv_refuse(errand->reader.error, 503, "propagation %s, so nothing has changed",
                   cancelled ? "was cancelled" : "did not end within the time limit");
}

bool pv_refuse_overflow(const pv_errand *errand) {
  return pv_refuse(errand->reader.error, 422, "an intermediate value is too large to hold exactly");
}

json_t *pv_read_body(pv_errand *errand) {
  pv_slice text = {errand->request->length ? errand->request->bytes : "", errand->request->length};
  return pv_decode(&text, &errand->scratch, errand->reader.error) ? pv_parse_json(&errand->reader, text) : NULL;
}

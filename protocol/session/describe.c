/* A session as JSON. */
#include "engine/kernel/sink.h"
#include "protocol/session/state.h"

/* Nothing is possible in a failed space, so there every domain is empty. */
static void write_domain(pv_text *out, const pv_session *session, pv_var x) {
  const pv_space *space = session->space;
  const char *lead = "[";
  pv_text_add(out, "[");
  for (int64_t low = pv_min(space, x); session->step != PV_STEP_FAILED && low != INT64_MAX; lead = ",[") {
    int64_t high = pv_next_gap(space, x, low) - 1;
    pv_text_add(out, lead);
    pv_text_integer(out, low);
    pv_text_add(out, ",");
    pv_text_integer(out, high);
    pv_text_add(out, "]");
    low = pv_next_value(space, x, high);
  }
  pv_text_add(out, "]");
}

/* The sinks last for all the variables, whose domains share their numbers. */
typedef struct describing {
  pv_sink domain, text;
  bool printed;
} describing;

static void write_open(pv_text *out, const pv_session *session, const pv_system *system, pv_var x, describing *job) {
  if (session->step == PV_STEP_FAILED) {
    pv_text_add(out, job->printed ? "\"{}\"" : "[]");
    return;
  }
  system->describe(session->space, x, &job->domain);
  if (job->printed) {
    system->print(pv_sink_words(&job->domain), &job->text);
    size_t start = out->length;
    pv_text_quoted(out, pv_sink_text(&job->text));
    pv_repair_utf8(out->at + start); /* a plugin's words need not be valid UTF-8 */
  } else {
    system->write(pv_sink_words(&job->domain), false, &job->text);
    pv_text_add(out, pv_sink_text(&job->text));
  }
  pv_empty_sink(&job->domain);
  pv_empty_sink(&job->text);
}

/* Every variable's domain, or else the open ones as their systems print them. */
static void write_variables(pv_errand *errand, bool printed) {
  const pv_session *session = errand->other;
  pv_text *out = errand->out;
  describing job = {pv_sink_in(&errand->scratch), pv_sink_in(&errand->scratch), printed};
  size_t start = out->length;
  for (int32_t d = 0; d < session->model.declarations.count; d++) {
    const pv_declaration *declared = &session->model.declarations.at[d];
    const pv_var *variables = session->problem.variables + declared->first;
    if (printed && !declared->system)
      continue;
    pv_text_add(out, out->length > start ? "," : "");
    pv_text_quoted(out, declared->name);
    pv_text_add(out, declared->size < 0 ? ":" : ":[");
    for (int32_t i = 0; i < pv_values_in(declared); i++) {
      pv_text_add(out, i ? "," : "");
      if (declared->system)
        write_open(out, session, declared->system, variables[i], &job);
      else
        write_domain(out, session, variables[i]);
    }
    pv_text_add(out, declared->size < 0 ? "" : "]");
  }
}

static bool has_open_variables(const pv_model *model) {
  for (int32_t d = 0; d < model->declarations.count; d++)
    if (model->declarations.at[d].system)
      return true;
  return false;
}

/* The places of the literals that may still hold, as a domain. */
static void write_cases(pv_text *out, const pv_session *session, const pv_literal *cases, int32_t count) {
  const char *lead = "";
  pv_text_add(out, "[");
  for (int32_t low = 0, end = 0; session->step != PV_STEP_FAILED && low < count; low = end + 1) {
    end = low;
    while (end < count && !pv_is_refuted(session->space, cases[end]))
      end++;
    if (end > low) {
      pv_text_format(out, "%s[%d,%d]", lead, low, end - 1);
      lead = ",";
    }
  }
  pv_text_add(out, "]");
}

/* A task that is known to be absent has no times and no mode. */
static void write_task(pv_text *out, const pv_session *session, int32_t t) {
  const pv_task *task = &session->model.tasks.at[t];
  const pv_task_variables *variables = &session->ancestor->problem.schedule.tasks[t];
  if (pv_is_refuted(session->space, variables->present)) {
    pv_text_add(out, ":{\"start\":[],\"end\":[]");
  } else {
    pv_text_add(out, ":{\"start\":");
    write_domain(out, session, variables->start);
    pv_text_add(out, ",\"end\":");
    write_domain(out, session, variables->end);
  }
  if (task->lists_modes || task->mode_count > 1) {
    pv_text_add(out, ",\"mode\":");
    write_cases(out, session, variables->modes, task->mode_count);
  }
  if (task->optional) {
    pv_text_add(out, ",\"present\":");
    write_cases(out, session, (pv_literal[]){pv_not(variables->present), variables->present}, 2);
  }
  pv_text_add(out, "}");
}

static void write_tasks(pv_text *out, const pv_session *session) {
  for (int32_t t = 0; t < session->model.tasks.count; t++) {
    pv_text_add(out, t ? "," : "");
    pv_text_quoted(out, session->model.tasks.at[t].id);
    write_task(out, session, t);
  }
}

static bool describe(pv_errand *errand) {
  static const char *const statuses[] = {
      [PV_STEP_FAILED] = "failed", [PV_STEP_SOLVED] = "solved", [PV_STEP_DISTRIBUTABLE] = "distributable"};
  const pv_session *session = errand->other;
  const char *id = errand->request->bytes;
  pv_text *out = errand->out;
  pv_text_add(out, id ? "{\"id\":" : "{\"id\":null");
  if (id)
    pv_text_quoted(out, id);
  pv_text_format(out, ",\"status\":\"%s\",\"domains\":{", statuses[session->step]);
  write_variables(errand, false);
  if (has_open_variables(&session->model)) {
    pv_text_add(out, "},\"printed\":{");
    write_variables(errand, true);
  }
  pv_text_add(out, "},\"tasks\":{");
  write_tasks(out, session);
  pv_text_add(out, "},\"propagators\":");
  pv_text_integer(out, session->step == PV_STEP_DISTRIBUTABLE ? pv_space_propagators(session->space) : 0);
  pv_text_add(out, session->step == PV_STEP_SOLVED ? ",\"suggestion\":null,\"solution\":" : ",\"suggestion\":");
  pv_text_add(out, session->outcome ? session->outcome : "null");
  pv_text_add(out, "}");
  return true;
}

bool pv_session_describe(const pv_session *session, const char *id, pv_text *out, pv_error *error) {
  pv_errand errand = {.request = &(pv_session_request){.bytes = id}, .other = session, .out = out};
  return pv_run_errand(&errand, describe, error);
}

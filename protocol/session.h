/* A session: a computation space that a client holds, with bytes in and JSON out.
 *
 * Every function is synchronous and never unwinds. One thread at a time may use a session; a session and its clones may
 * be used on different threads at once. A function that returns false or NULL has set `error`, and has left the session
 * and `out` as they were. Besides a reader's 400 and 422, the statuses are 409 (the space has failed, or its state does
 * not allow this), 413 (out of memory) and 503 (out of time, or cancelled). */
#ifndef PV_PROTOCOL_SESSION_H
#define PV_PROTOCOL_SESSION_H

#include "protocol/problem.h"

typedef struct pv_session pv_session;

typedef struct pv_session_request {
  const char *bytes; /* its body, as JSON */
  size_t length;
  double deadline;           /* on the clock of pv_now, or 0 for none */
  const atomic_bool *cancel; /* or NULL */
} pv_session_request;

/* Reads a problem and propagates. The request has no body. The source's budget pays for the session and all its clones,
 * and it and the catalogue must outlive them. A problem that fails gives a failed session. */
pv_session *pv_session_new(const pv_problem_source *source, const pv_session_request *request, pv_error *error);
pv_session *pv_session_clone(const pv_session *session, pv_error *error);
void pv_session_free(pv_session *session);

/* Appends {"id", "status", "domains", "tasks", "propagators", "suggestion"}, and "solution" if it is solved. `id` may
 * be NULL. It does not propagate, and serves for a failed session too. */
bool pv_session_describe(const pv_session *session, const char *id, pv_text *out, pv_error *error);

/* {"variables": {...}, "constraints": [...]} */
bool pv_session_tell(pv_session *session, const pv_session_request *request, pv_error *error);
/* {"constraint": e}. Appends {"answer": "entailed" | "disentailed" | "unknown"}. */
bool pv_session_ask(const pv_session *session, const pv_session_request *request, pv_text *out, pv_error *error);
/* {"alternative": 0}, and optionally "suggestion": the id that the current one must have. */
bool pv_session_commit(pv_session *session, const pv_session_request *request, pv_error *error);
/* Adds what a relative was told or committed to. The request has no body. `from` is in use too, and may be
 * `session`. */
bool pv_session_merge(pv_session *session, const pv_session *from, const pv_session_request *request, pv_error *error);
/* {"options": {...}}, or no body. Appends the problem, with all that was told and committed to, and with those options
 * laid over its own. The caller's pv_read_problem judges the options' values. */
bool pv_session_document(const pv_session *session, const pv_session_request *request, pv_text *out, pv_error *error);

#endif

/* What a session is made of. A session and its clones share a problem, and a history that never changes. Each request
 * works on a copy of the session, which takes the original's place only if all goes well. */
#ifndef PV_PROTOCOL_SESSION_STATE_H
#define PV_PROTOCOL_SESSION_STATE_H

#include "engine/model/lowering/problem.h"
#include "engine/search/combinator.h"
#include "protocol/json/reader.h"
#include "protocol/session.h"

/* The problem that a session began with. Sessions that share one are relatives. */
typedef struct pv_ancestor {
  atomic_int references;
  atomic_int serials; /* given to additions so far */
  pv_memory memory;
  const pv_catalogue *catalogue;
  pv_text document;
  pv_model *model;
  pv_problem problem;
} pv_ancestor;

/* One tell or commit. */
typedef struct pv_addition {
  atomic_int references;
  struct pv_addition *earlier; /* or NULL */
  int32_t serial;              /* the same in every history that it is merged into */
  /* The ancestor's tasks, with this addition's declarations and constraints alone. Its memory holds the texts. */
  pv_model model;
  const char *variables, *constraints; /* JSON, without the outer brackets */
} pv_addition;

typedef PV_VECTOR(const pv_addition *) pv_additions;

struct pv_session {
  pv_ancestor *ancestor;
  pv_addition *history; /* the newest addition, or NULL */
  pv_space *space;
  pv_memory memory;
  /* The ancestor's, but with every declaration so far. The session's memory holds those, and their variables. */
  pv_model model;
  pv_problem problem;

  pv_step step;
  int64_t changes;              /* which numbers its suggestions */
  pv_alternatives alternatives; /* while it is distributable */
  const char *outcome;          /* JSON: the suggestion, or the solution */
  const char *wordings[2];      /* JSON: the alternatives */
  bool offers_effects;          /* the wordings say less than the alternatives, and stand in for them */
};

/* One request. Its steps run inside a pv_memory_try, and return false after setting the reader's error. */
typedef struct pv_errand {
  const pv_session_request *request;
  pv_session *session; /* the copy */
  pv_memory scratch;
  pv_reader reader;
  const pv_session *other; /* to read only */
  pv_text *out;
  pv_space *trial; /* or NULL; it is freed with the errand */
} pv_errand;

typedef bool pv_errand_step(pv_errand *errand);

/* errand.c */

/* Runs the step, and frees all that the errand holds but its session. */
bool pv_run_errand(pv_errand *errand, pv_errand_step *step, pv_error *error);
/* Refuses a failed session. */
bool pv_expect_alive(const pv_session *session, pv_error *error);
/* Puts a space under the request's limits. */
void pv_limit_space(const pv_errand *errand, pv_space *space);
/* Makes the errand's `trial` a new clone of the session's space. */
pv_space *pv_start_trial(pv_errand *errand);
/* Both return false. */
bool pv_refuse_stopped(const pv_errand *errand);
bool pv_refuse_overflow(const pv_errand *errand);
/* The request's body, or NULL. */
json_t *pv_read_body(pv_errand *errand);

/* history.c */

/* Adds an empty addition to the session, and makes it the reader's model. A serial of 0 asks for a new one. */
pv_addition *pv_begin_addition(pv_errand *errand, int32_t serial);
/* Reads {"variables", "constraints"} into the newest addition. */
bool pv_read_addition(pv_errand *errand, json_t *body);
/* Keeps tasks to the times at which the newest addition's values can be held. */
void pv_fit_addition(pv_session *session);
/* Posts the newest addition. */
bool pv_post_addition(pv_errand *errand);
/* Oldest first. */
pv_additions pv_list_history(const pv_session *session, pv_memory *memory);
void pv_drop_history(pv_addition *newest);
/* A task's start or end. */
pv_var pv_task_time(const pv_session *session, int32_t task, pv_op which);

/* effects.c */

/* Words what an alternative would make known, or gives NULL if that is nothing new. It uses the errand's trial. */
bool pv_word_effect(pv_errand *errand, const pv_alternatives *alternatives, int32_t which, const char **wording);

/* settle.c */

/* Propagates, and sets the session's step and what goes with it. */
pv_errand_step pv_settle;

#endif

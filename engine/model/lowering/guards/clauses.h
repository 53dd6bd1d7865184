/* What the propagators of the three forms share: posting a clause, and asking about it in a local space. */
#ifndef PV_GUARDS_CLAUSES_H
#define PV_GUARDS_CLAUSES_H

#include "engine/model/language/forms.h"
#include "engine/model/lowering/guards/guards.h"

/* A form, and where it stands. This is the data of each propagator. */
typedef struct pv_closure {
  const pv_form *form;
  const pv_model *model;
  const pv_schedule *schedule;
  pv_op op;
  pv_consistency consistency;
  int32_t item_count;
  int32_t outer_count; /* its items, then the variables of its tasks */
  int32_t calls;       /* of recursive definitions, open around it */
} pv_closure;

/* A closure with its outer variables, which are a propagator's first parameters. */
typedef struct pv_actor {
  pv_closure closure;
  const pv_var *outer;
  int32_t nesting; /* as in pv_lowering */
} pv_actor;

static inline pv_actor pv_actor_of(const pv_propagator *self) {
  return (pv_actor){*(const pv_closure *)self->data, self->parameters, 0};
}

/* Posts a propagator of this kind, whose last parameter is `own`. */
void pv_post_actor(pv_space *space, const pv_actor *actor, const pv_kind *kind, pv_var own, size_t state_size);
/* Makes the clause's variables, and imposes its `when` and its `then`, where they are not NULL. */
void pv_post_guarded(pv_space *space, const pv_actor *actor, const pv_guarded_clause *clause);

typedef struct pv_reply {
  pv_answer answer;
  unsigned lost; /* if not 0, the answer is unknown for this cause, and waiting is of no use */
} pv_reply;

/* Whether the clause's guard can be satisfied. */
pv_reply pv_ask_guard(pv_space *space, const pv_actor *actor, const pv_guarded_clause *clause);
/* Whether the whole form holds. */
pv_reply pv_ask_form(pv_space *space, const pv_actor *actor);
/* What a propagator answers when it cannot go on without the reply, which is not decided. */
pv_outcome pv_await(pv_space *space, pv_reply reply);

/* Each makes its form hold. */
void pv_post_form(pv_space *space, const pv_actor *actor);
void pv_post_cond(pv_space *space, const pv_actor *actor);
void pv_post_choice(pv_space *space, const pv_actor *actor);

#endif

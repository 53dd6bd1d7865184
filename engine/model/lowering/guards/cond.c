/* The conditional. It narrows nothing until it knows which clause holds, and then replaces itself with that clause.
 * Its state is the number of clauses whose guards have failed. */
#include "engine/model/lowering/guards/clauses.h"

static pv_outcome reduce(pv_space *space, const pv_actor *actor, pv_guarded_clause clause) {
  /* An entailed guard says nothing more, except about the variables that it shares with the body. */
  if (clause.declaration_count == 0)
    clause.when = NULL;
  if (clause.then) {
    pv_post_because(space, PV_UNEXPLAINED);
    pv_post_guarded(space, actor, &clause);
  }
  return PV_ENTAILED;
}

static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  pv_actor actor = pv_actor_of(self);
  const pv_form *form = actor.closure.form;
  for (int32_t *failed = self->state; *failed < form->clause_count; ++*failed) {
    pv_reply reply = pv_ask_guard(space, &actor, &form->clauses[*failed]);
    if (reply.answer == PV_ASKED_ENTAILED)
      return reduce(space, &actor, form->clauses[*failed]);
    if (reply.answer != PV_ASKED_DISENTAILED)
      return pv_await(space, reply);
  }
  return reduce(space, &actor, (pv_guarded_clause){.then = form->otherwise});
}

static const pv_kind cond_kind = {
    .name = "cond", .propagate = propagate, .events = PV_ON_DOMAIN | PV_ON_UNIFIED, .cost = PV_COST_HIGH};

void pv_post_cond(pv_space *space, const pv_actor *actor) {
  pv_post_actor(space, actor, &cond_kind, pv_constant(0), sizeof(int32_t));
}

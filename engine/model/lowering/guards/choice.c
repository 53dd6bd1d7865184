/* The disjunction. Its last parameter is a selector, whose values are the clauses that may yet be the one that holds.
 * Search distributes it by splitting the selector, as its stream suggests. */
#include "engine/model/lowering/guards/clauses.h"
#include "engine/support/text.h"

static pv_var selector_of(const pv_propagator *self) {
  return self->parameters[self->count - 1];
}

/* Nothing implies the selector's value, so it stays free wherever a reason could be wanted. Elsewhere it is fixed, so
 * that search does not try each value in vain. */
static pv_outcome vanish(pv_space *space, pv_var selector, int64_t clause) {
  if (!space->learning || space->scheduler.local_depth > 0)
    pv_fix(space, selector, clause, PV_UNEXPLAINED);
  return PV_ENTAILED;
}

/* A clause whose guard met a limit stays: it meets the limit again if it is chosen. */
static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  pv_actor actor = pv_actor_of(self);
  const pv_guarded_clause *clauses = actor.closure.form->clauses;
  pv_var selector = selector_of(self);
  for (int64_t i = pv_min(space, selector); i <= pv_max(space, selector) && !pv_is_fixed(space, selector); i++) {
    if (!pv_contains(space, selector, i))
      continue;
    pv_reply reply = pv_ask_guard(space, &actor, &clauses[i]);
    pv_answer answer = reply.answer;
    if (answer == PV_ASKED_STOPPED || (reply.lost && space->probing))
      return pv_await(space, reply);
    if (answer == PV_ASKED_ENTAILED && !clauses[i].then)
      return vanish(space, selector, i);
    if (answer == PV_ASKED_DISENTAILED && !pv_remove(space, selector, i, PV_UNEXPLAINED))
      return PV_FAILED;
  }
  if (!pv_is_fixed(space, selector))
    return PV_SLEEP;
  pv_post_because(space, PV_UNEXPLAINED);
  pv_post_guarded(space, &actor, &clauses[pv_min(space, selector)]);
  return PV_ENTAILED;
}

static bool suggest(pv_space *space, const pv_propagator *self, pv_suggestion *suggestion) {
  pv_var selector = selector_of(self);
  int64_t first = pv_min(space, selector);
  suggestion->x = selector;
  suggestion->y = pv_constant(first);
  suggestion->literal = pv_at_most(selector, first);
  suggestion->slack = PV_CHOICE_SLACK - ((const pv_record *)self)->id;
  suggestion->reason = "the space is stable, and this is its most recent choice";
  return !pv_is_fixed(space, selector);
}

static const pv_kind choice_kind = {.name = "choice",
                                    .propagate = propagate,
                                    .events = PV_ON_DOMAIN | PV_ON_UNIFIED,
                                    .cost = PV_COST_HIGH,
                                    .idempotent = true,
                                    .suggest = suggest};

void pv_post_choice(pv_space *space, const pv_actor *actor) {
  space->has_choices = true;
  pv_post_actor(space, actor, &choice_kind, pv_new_int(space, 0, actor->closure.form->clause_count - 1), 0);
}

/* A choice among the open clauses from `first` to `last`, or NULL if one has no text. */
static const char *word_clauses(const pv_space *space, const pv_propagator *self, int64_t first, int64_t last,
                                pv_memory *memory) {
  const pv_guarded_clause *clauses = pv_actor_of(self).closure.form->clauses;
  pv_text text = {.memory = memory};
  pv_text_add(&text, "{\"choice\":{\"clauses\":[");
  for (int64_t i = first; i <= last; i++) {
    if (!pv_contains(space, selector_of(self), i))
      continue;
    if (!clauses[i].text)
      return NULL;
    pv_text_add(&text, clauses[i].text);
    pv_text_add(&text, i < last ? "," : "");
  }
  pv_text_add(&text, "]}}");
  return text.at;
}

bool pv_word_choice(const pv_space *space, int32_t propagator, pv_memory *memory, const char **alternatives) {
  const pv_record *record = space->scheduler.slots.at[propagator].record;
  if (record->kind != &choice_kind)
    return false;
  int64_t first = pv_min(space, selector_of(&record->self));
  alternatives[0] = word_clauses(space, &record->self, first, first, memory);
  alternatives[1] = word_clauses(space, &record->self, first + 1, pv_max(space, selector_of(&record->self)), memory);
  return alternatives[0] && alternatives[1];
}

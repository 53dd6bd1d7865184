#include "engine/model/lowering/guards/clauses.h"

/* Recursion unfolds breadth first, so that a failure near the top is found. Among so many propagators it goes depth
 * first, so that endless recursion that branches meets the depth before it fills the memory. */
enum { CROWD = 20000 };

void pv_post_actor(pv_space *space, const pv_actor *actor, const pv_kind *kind, pv_var own, size_t state_size) {
  int32_t count = actor->closure.outer_count;
  pv_var *parameters = pv_scratch(space, (size_t)count + 1, sizeof *parameters);
  for (int32_t i = 0; i < count; i++)
    parameters[i] = actor->outer[i];
  parameters[count] = own;
  int32_t waiting = space->scheduler.queues.last[kind->cost];
  *(pv_closure *)pv_post(space, kind, parameters, count + 1, sizeof(pv_closure), state_size)->data = actor->closure;
  if (!kind->suggest)
    space->scheduler.slots.at[space->scheduler.slots.count - 1].flags |= PV_SLOT_DECIDES;
  if (actor->closure.calls > 0 && space->scheduler.slots.count - space->scheduler.floor > CROWD)
    pv_jump_queue(space, kind->cost, waiting);
}

static pv_var *make_frame(pv_space *space, const pv_actor *actor, const pv_guarded_clause *clause) {
  pv_var *frame = pv_scratch(space, (size_t)actor->closure.form->frame_size, sizeof *frame);
  for (int32_t i = 0; i < actor->closure.item_count; i++)
    frame[i] = actor->outer[i];
  for (int32_t d = 0; d < clause->declaration_count; d++) {
    const pv_declaration *declaration = &clause->declarations[d];
    for (int32_t i = 0; i < pv_values_in(declaration); i++)
      frame[declaration->first + i] = pv_lower_declaration(space, declaration);
  }
  return frame;
}

void pv_post_guarded(pv_space *space, const pv_actor *actor, const pv_guarded_clause *clause) {
  const pv_closure *closure = &actor->closure;
  pv_region_mark mark = space->scheduler.scratch.top;
  pv_lowering lower = {.space = space,
                       .model = closure->model,
                       .schedule = closure->schedule,
                       .variables = make_frame(space, actor, clause),
                       .consistency = closure->consistency,
                       .calls = closure->calls};
  const pv_expression *parts[] = {clause->when, clause->then};
  for (int i = 0; i < 2; i++)
    if (parts[i]) {
      lower.nesting = actor->nesting + parts[i]->depth + 1;
      space->scheduler.work += 8 + parts[i]->size;
      pv_impose_expression(&lower, parts[i], true, PV_TRUE);
    }
  if (lower.overflowed)
    pv_give_up(space, PV_LOST_TO_OVERFLOW);
  pv_end_lowering(&lower);
  space->scheduler.scratch.top = mark;
}

typedef struct question {
  const pv_actor *actor;
  const pv_guarded_clause *clause; /* NULL for the whole form */
} question;

static void post_question(pv_space *space, const void *context) {
  const question *asked = context;
  if (!asked->clause) {
    pv_post_form(space, asked->actor);
    return;
  }
  pv_guarded_clause guard = *asked->clause;
  guard.then = NULL;
  pv_post_guarded(space, asked->actor, &guard);
}

/* Asking a system may be a walk over a large term. */
static bool is_determined(pv_space *space, pv_var x) {
  enum { STEPS = 16 };
  return !(pv_system_of(space, x) && pv_should_stop(space, STEPS)) && pv_is_determined(space, x);
}

static bool mentions_only_fixed(pv_space *space, question asked) {
  const pv_actor *actor = asked.actor;
  for (int32_t i = asked.clause ? actor->closure.item_count : 0; i < actor->closure.outer_count; i++)
    if (!is_determined(space, actor->outer[i]))
      return false;
  for (int32_t i = 0; asked.clause && i < asked.clause->guard_slot_count; i++)
    if (!is_determined(space, actor->outer[asked.clause->guard_slots[i]]))
      return false;
  return true;
}

/* What a guard loses can hide a solution of it but never add one, so only its failure is in doubt. A loss ends
 * every probe around it, or recursion that branches through guards would take exponential time to say "unknown". */
static pv_reply ask(pv_space *space, question asked) {
  bool fixed = mentions_only_fixed(space, asked);
  bool probing = space->probing;
  if (space->scheduler.local_depth >= PV_DEEPEST_GUARD)
    return (pv_reply){PV_ASKED_UNKNOWN, fixed || probing ? PV_LOST_TO_DEPTH : 0};
  unsigned lost_outside = space->lost;
  space->lost = 0;
  space->probing = !fixed;
  pv_answer answer = pv_ask(space, post_question, &asked, fixed);
  unsigned lost = space->lost;
  space->lost = lost_outside;
  space->probing = probing;
  if (answer == PV_ASKED_DISENTAILED && lost)
    return (pv_reply){PV_ASKED_UNKNOWN, fixed || probing ? lost : 0};
  return (pv_reply){answer, 0};
}

pv_reply pv_ask_guard(pv_space *space, const pv_actor *actor, const pv_guarded_clause *clause) {
  if (clause->when->op == PV_OP_CONSTANT)
    return (pv_reply){clause->when->value ? PV_ASKED_ENTAILED : PV_ASKED_DISENTAILED, 0};
  return ask(space, (question){actor, clause});
}

pv_reply pv_ask_form(pv_space *space, const pv_actor *actor) {
  return ask(space, (question){actor, NULL});
}

pv_outcome pv_await(pv_space *space, pv_reply reply) {
  if (!reply.lost)
    return reply.answer == PV_ASKED_STOPPED ? PV_RUNNABLE : PV_SLEEP;
  pv_give_up(space, reply.lost);
  return PV_FAILED;
}

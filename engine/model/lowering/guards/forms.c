/* From a node to its propagator. An `exists` that must hold needs none; a form that need not hold is asked about. */
#include "engine/model/lowering/guards/clauses.h"

/* Past this depth of expressions, a call is unfolded from the queue and not on the stack. */
enum { DEEPEST_IN_PLACE = PV_DEEPEST_EXPRESSION };

void pv_post_form(pv_space *space, const pv_actor *actor) {
  if (actor->closure.op == PV_OP_COND) {
    pv_post_cond(space, actor);
  } else if (actor->closure.op == PV_OP_CHOICE) {
    pv_post_choice(space, actor);
  } else {
    pv_actor inside = *actor;
    inside.closure.calls += actor->closure.form->recursive && actor->closure.form->name;
    if (inside.closure.calls > PV_DEEPEST_RECURSION)
      pv_give_up(space, PV_LOST_TO_DEPTH);
    else
      pv_post_guarded(space, &inside, actor->closure.form->clauses);
  }
}

/* Its last parameter is the truth. */
static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  pv_actor actor = pv_actor_of(self);
  pv_literal truth = pv_is_true(self->parameters[self->count - 1]);
  if (pv_holds(space, truth)) {
    pv_post_because(space, PV_UNEXPLAINED);
    pv_post_form(space, &actor);
    return PV_ENTAILED;
  }
  pv_reply reply = pv_ask_form(space, &actor);
  if (reply.answer != PV_ASKED_ENTAILED && reply.answer != PV_ASKED_DISENTAILED)
    return pv_await(space, reply);
  return pv_tell(space, reply.answer == PV_ASKED_ENTAILED ? truth : pv_not(truth), PV_UNEXPLAINED) ? PV_ENTAILED
                                                                                                   : PV_FAILED;
}

static const pv_kind guard_kind = {
    .name = "guard", .propagate = propagate, .events = PV_ON_DOMAIN | PV_ON_UNIFIED, .cost = PV_COST_HIGH};

enum { VARIABLES_OF_A_TASK = 4, MEASURES = 2 }; /* and one for each mode */

/* Lists every variable of the schedule that a term about the form's tasks can read. Returns the end of the list. */
static pv_var *list_task_variables(const pv_schedule *schedule, const pv_form *form, pv_var *next) {
  for (int32_t i = 0; i < form->task_count; i++) {
    const pv_task_variables *task = &schedule->tasks[form->tasks[i]];
    *next++ = task->start;
    *next++ = task->end;
    *next++ = task->duration;
    *next++ = pv_witness(task->present);
    for (int32_t m = 0; m < schedule->model->tasks.at[form->tasks[i]].mode_count; m++)
      *next++ = pv_witness(task->modes[m]);
  }
  if (form->task_count > 0 && form->task_count == schedule->model->tasks.count) {
    *next++ = schedule->makespan;
    *next++ = schedule->total_setup;
  }
  return next;
}

static pv_actor close_over(pv_lowering *lower, const pv_expression *expression) {
  const pv_form *form = expression->form;
  size_t room = (size_t)expression->count + VARIABLES_OF_A_TASK * (size_t)form->task_count + MEASURES;
  for (int32_t i = 0; i < form->task_count; i++)
    room += (size_t)lower->model->tasks.at[form->tasks[i]].mode_count;
  pv_var *outer = pv_scratch(lower->space, room, sizeof *outer);
  for (int32_t i = 0; i < expression->count; i++)
    outer[i] = pv_lower_integer(lower, expression->items[i]);
  const pv_var *end = list_task_variables(lower->schedule, form, outer + expression->count);
  pv_closure closure = {.form = form,
                        .model = lower->model,
                        .schedule = lower->schedule,
                        .op = expression->op,
                        .consistency = lower->consistency,
                        .item_count = expression->count,
                        .outer_count = (int32_t)(end - outer),
                        .calls = lower->calls};
  return (pv_actor){closure, outer, lower->nesting};
}

pv_literal pv_lower_form(pv_lowering *lower, const pv_expression *expression, const pv_literal *known) {
  pv_space *space = lower->space;
  pv_actor actor = close_over(lower, expression);
  pv_literal truth = known ? *known : pv_new_bool(space);
  if (pv_holds(space, truth) && lower->nesting <= DEEPEST_IN_PLACE && !pv_should_stop(space, 1))
    pv_post_form(space, &actor);
  else
    pv_post_actor(space, &actor, &guard_kind, pv_witness(truth), 0);
  return truth;
}

/* Local spaces. One is a level of the trail with its own variables, propagators and queues: it sees the store, but no
 * older propagator, clause or difference sees it, and nothing of it remains. */
#include "engine/kernel/domains.h"
#include "engine/kernel/open.h"

#include <proviso/relation.h>

/* What the enclosing space was doing. */
typedef struct outside {
  pv_scheduler scheduler;
  pv_level level;
  int32_t depth, aliases, followed, watched, stated;
} outside;

static void enter(pv_space *space, outside *outer) {
  pv_scheduler *scheduler = &space->scheduler;
  pv_trail *trail = &space->trail;
  *outer = (outside){.scheduler = *scheduler,
                     .depth = pv_level_of(space),
                     .aliases = space->store.aliases.count,
                     .followed = trail->followed,
                     .watched = trail->watched,
                     .stated = space->reasons.stated};
  scheduler->queues = (pv_queues){0};
  scheduler->floor = scheduler->slots.count;
  scheduler->running = PV_NOBODY;
  scheduler->has_context = false;
  scheduler->creep_span = 0;
  scheduler->local_depth++;
  trail->followed = trail->watched = trail->events.count;
  pv_push_level(space);
  outer->level = trail->levels.at[outer->depth];
}

static void leave(pv_space *space, const outside *outer) {
  pv_scheduler *scheduler = &space->scheduler;
  scheduler->local_depth--;
  pv_backtrack(space, outer->depth);
  scheduler->queues = outer->scheduler.queues;
  scheduler->floor = outer->scheduler.floor;
  scheduler->running = outer->scheduler.running;
  scheduler->has_context = outer->scheduler.has_context;
  scheduler->context = outer->scheduler.context;
  scheduler->creep_start = outer->scheduler.creep_start;
  scheduler->creep_span = outer->scheduler.creep_span;
  scheduler->scratch.top = outer->scheduler.scratch.top;
  space->trail.followed = outer->followed;
  space->trail.watched = outer->watched;
  space->reasons.stated = outer->stated;
}

static int32_t class_of(const pv_space *space, int32_t variable) {
  return pv_representative(space, pv_variable_view(variable)).index >> 1;
}

/* A fixed handle may still stand for many numbers. */
static bool may_differ(const pv_space *space, pv_var x) {
  const pv_system *system = pv_system_of(space, x);
  return !pv_is_fixed(space, x) || (system && system->number);
}

/* Whether two older variables that stood apart have been unified. Each alias joined two that stood for their classes.
 */
static bool unified_older(pv_space *space, const outside *outer) {
  int32_t *older = pv_scratch(space, 2 * (size_t)(space->store.aliases.count - outer->aliases), sizeof *older);
  int32_t count = 0;
  for (int32_t i = outer->level.undos; i < space->trail.undos.count; i++) {
    const pv_undo *undo = &space->trail.undos.at[i];
    if (undo->kind != PV_UNDO_ALIAS)
      continue;
    int32_t parent = space->store.aliases.at[space->store.variables.at[undo->number].alias - 1].parent.index >> 1;
    for (int k = 0; k < 2; k++) {
      int32_t variable = k ? parent : undo->number;
      if (variable < outer->level.variables && may_differ(space, pv_variable_view(variable)))
        older[count++] = variable;
    }
  }
  for (int32_t i = 0; i < count; i++)
    for (int32_t k = 0; k < i; k++)
      if (older[i] != older[k] && class_of(space, older[i]) == class_of(space, older[k]))
        return true;
  return false;
}

static bool is_entailed(pv_space *space, const outside *outer) {
  /* Equality is part of the store: its propagator only carries out what the aliases say. */
  for (int32_t i = outer->level.propagators; i < space->scheduler.slots.count; i++) {
    const pv_slot *slot = &space->scheduler.slots.at[i];
    if (slot->state != PV_IS_ENTAILED && slot->record->kind != &pv_equality_kind &&
        slot->record->kind != &pv_keeper_kind)
      return false;
  }
  for (int32_t i = outer->level.events; i < space->trail.events.count; i++)
    if (space->trail.events.at[i].side >> 1 < outer->level.variables)
      return false;
  /* Only older variables have bit sets. */
  for (int32_t i = outer->level.undos; i < space->trail.undos.count; i++) {
    const pv_undo *undo = &space->trail.undos.at[i];
    if (undo->kind == PV_UNDO_WORD || (undo->kind == PV_UNDO_HOLE && undo->number < outer->level.variables))
      return false;
  }
  return !unified_older(space, outer);
}

/* Bisects the first local variable that is not fixed. Returns false if there is none. */
static bool split(pv_space *space, int32_t first) {
  for (int32_t variable = first; variable < pv_variable_count(space); variable++) {
    pv_var x = pv_variable_view(variable);
    if (pv_is_unfixed_integer(space, variable)) {
      pv_push_level(space);
      pv_set_max(space, x, pv_min(space, x) + (pv_max(space, x) - pv_min(space, x)) / 2, PV_UNEXPLAINED);
      return true;
    }
  }
  pv_literal half = PV_TRUE;
  if (!pv_split_open(space, first, &half))
    return false;
  pv_push_level(space);
  pv_tell(space, half, PV_UNEXPLAINED);
  return true;
}

/* Depth first. A level's first event is its decision. Where values stand for many, a leaf proves nothing unless it is
 * entailed. */
static pv_answer search_locally(pv_space *space, const outside *outer) {
  for (;;) {
    pv_space_status status = pv_propagate(space);
    space->scheduler.work += 4;
    if (status == PV_SPACE_INTERRUPTED)
      return PV_ASKED_STOPPED;
    if (status == PV_SPACE_STABLE) {
      if (!split(space, outer->level.variables))
        return !space->is_approximate || is_entailed(space, outer) ? PV_ASKED_ENTAILED : PV_ASKED_UNKNOWN;
      continue;
    }
    int32_t level = pv_level_of(space) - 1;
    if (level == outer->depth)
      return PV_ASKED_DISENTAILED;
    const pv_event *decision = &space->trail.events.at[space->trail.levels.at[level].events];
    pv_literal other = pv_not((pv_literal){decision->side, decision->bound});
    pv_backtrack(space, level);
    pv_tell(space, other, PV_UNEXPLAINED);
  }
}

pv_answer pv_ask(pv_space *space, void (*post)(pv_space *space, const void *context), const void *context,
                 bool search) {
  if (space->failed)
    return PV_ASKED_DISENTAILED;
  outside outer;
  enter(space, &outer);
  post(space, context);
  pv_space_status status = pv_propagate(space);
  pv_answer answer = PV_ASKED_UNKNOWN;
  if (status != PV_SPACE_STABLE)
    answer = status == PV_SPACE_FAILED ? PV_ASKED_DISENTAILED : PV_ASKED_STOPPED;
  else if (is_entailed(space, &outer))
    answer = PV_ASKED_ENTAILED;
  else if (search)
    answer = search_locally(space, &outer);
  leave(space, &outer);
  return answer;
}

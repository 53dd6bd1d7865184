/* A reason is replayed in a copy of the root in which only its propagator runs: given the facts and the negation of
 * the conclusion, every assignment of the propagator's parameters must fail. */
#include "engine/kernel/open.h"

#ifdef PV_CHECKING

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Replaying is slow. In a larger space, or past so many branches, only the facts' timing is checked. */
enum { MOST_VARIABLES = 400, MOST_BRANCHES = 200 };

static _Noreturn void refuse(const pv_space *space, int32_t owner, const char *fault) {
  const char *name = owner == PV_NOBODY ? "the kernel" : space->scheduler.slots.at[owner].record->kind->name;
  (void)fprintf(stderr, "proviso: wrong reason from %s: %s\n", name ? name : "a propagator", fault);
  abort();
}

static pv_space *witness_of(pv_space *space) {
  if (space->audit.witness)
    return space->audit.witness;
  pv_budget *parent = space->budget.parent;
  space->budget.parent = NULL;
  pv_space *witness = space->audit.witness = pv_space_clone(space);
  space->budget.parent = parent;
  if (witness) {
    witness->learning = false;
    witness->all_lost = NULL;
    witness->scheduler.running = PV_NOBODY;
    witness->scheduler.limits = (pv_limits){.deadline = INFINITY, .pause = INFINITY};
    pv_backtrack(witness, 0);
  }
  return witness;
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by MOST_BRANCHES */
static bool has_solution(pv_space *witness, const pv_record *record, int *branches) {
  if (pv_propagate(witness) != PV_SPACE_STABLE)
    return false;
  /* Its parameters, then the variables that were made for what it spawned. */
  int32_t count = record->self.count;
  int32_t first_made = witness->trail.levels.at[0].variables;
  for (int32_t i = 0; i < count + pv_variable_count(witness) - first_made; i++) {
    pv_var x = i < count ? record->self.parameters[i] : pv_variable_view(first_made + i - count);
    if (pv_is_fixed(witness, x))
      continue;
    pv_literal lower = pv_at_most(x, pv_min(witness, x) + (pv_max(witness, x) - pv_min(witness, x)) / 2);
    int32_t level = pv_level_of(witness);
    for (int side = 0; side < 2 && ++*branches <= MOST_BRANCHES; side++) {
      pv_push_level(witness);
      pv_tell(witness, side ? pv_not(lower) : lower, PV_UNEXPLAINED);
      if (has_solution(witness, record, branches))
        return true;
      pv_backtrack(witness, level);
    }
    return false;
  }
  return true;
}

/* A propagator that was spawned, that has an open variable, or that may rely on a unification made inside search,
 * cannot be replayed alone. */
static bool can_replay(const pv_space *space, int32_t owner) {
  const pv_store *store = &space->store;
  for (int32_t i = 0; i < space->trail.undos.count; i++) {
    pv_undo_kind kind = space->trail.undos.at[i].kind;
    if (kind == PV_UNDO_ALIAS || kind == PV_UNDO_HOLE || kind == PV_UNDO_PARAMETER)
      return false;
  }
  const pv_propagator *self = owner == PV_NOBODY ? NULL : &space->scheduler.slots.at[owner].record->self;
  for (int32_t i = 0; self && i < self->count; i++)
    if (pv_is_handle(space, self->parameters[i]))
      return false;
  return owner != PV_NOBODY && !(space->scheduler.slots.at[owner].flags & PV_SLOT_SPAWNED) &&
         store->variables.count <= MOST_VARIABLES;
}

static void replay(pv_space *space, int32_t owner, int32_t first, pv_literal needed) {
  pv_space *witness = witness_of(space);
  if (!witness || owner >= witness->scheduler.slots.count || needed.index >= witness->store.sides.count)
    return;
  witness->scheduler.only = owner + 1;
  pv_push_level(witness);
  pv_tell(witness, pv_not(needed), PV_UNEXPLAINED);
  for (int32_t i = first; i < space->reasons.facts.count; i++)
    pv_tell(witness,
            space->reasons.facts.at[i].index < witness->store.sides.count ? space->reasons.facts.at[i] : PV_FALSE,
            PV_UNEXPLAINED);
  int branches = 0;
  if (has_solution(witness, witness->scheduler.slots.at[owner].record, &branches))
    refuse(space, owner, "its facts do not imply the narrowing");
  pv_backtrack(witness, 0);
}

void pv_verify_reason(pv_space *space, int32_t owner, int32_t first, int32_t moment, pv_literal needed) {
  for (int32_t i = first; i < space->reasons.facts.count; i++) {
    pv_literal fact = space->reasons.facts.at[i];
    if (!pv_holds(space, fact) || pv_cause(space, fact) >= moment)
      refuse(space, owner, "one of its facts did not hold before the narrowing");
  }
  if (can_replay(space, owner))
    replay(space, owner, first, needed);
}

void pv_verify_events(pv_space *space) {
  for (; space->audit.verified < space->trail.events.count; space->audit.verified++) {
    const pv_event *event = &space->trail.events.at[space->audit.verified];
    int32_t first = space->reasons.facts.count;
    pv_explain_event(space, space->audit.verified, (pv_literal){event->side, event->bound});
    space->reasons.facts.count = first;
  }
}

#endif

/* Equality as a basic constraint: a forest of aliases on the trail, and a propagator that keeps the domains of each
 * unified pair equal. */
#include "engine/kernel/domains.h"
#include "engine/kernel/space.h"

#include <stdlib.h>

static const pv_alias *alias_of(const pv_space *space, pv_var x) {
  int32_t alias = space->store.variables.at[x.index >> 1].alias;
  return alias ? &space->store.aliases.at[alias - 1] : NULL;
}

static pv_var parent_view(pv_var x, const pv_alias *alias) {
  return pv_shift(x.index & 1 ? pv_negate(alias->parent) : alias->parent, x.offset);
}

pv_var pv_representative(const pv_space *space, pv_var x) {
  for (const pv_alias *alias = NULL; (alias = alias_of(space, x));)
    x = parent_view(x, alias);
  return x;
}

void pv_because_unified(pv_space *space, pv_var x) {
  for (const pv_alias *alias = NULL; (alias = alias_of(space, x)) && alias->moment <= space->reasons.moment;) {
    for (int32_t k = 0; k < alias->reason.second; k++)
      pv_because(space, space->reasons.facts.at[alias->reason.first + k]);
    x = parent_view(x, alias);
  }
}

bool pv_same(const pv_space *space, pv_var x, pv_var y) {
  if (pv_is_fixed(space, x) && pv_is_fixed(space, y))
    return pv_min(space, x) == pv_min(space, y);
  x = pv_representative(space, x);
  y = pv_representative(space, y);
  return x.index == y.index && x.offset == y.offset;
}

typedef struct placed_view {
  pv_var view;
  int32_t position;
} placed_view;

static int by_view(const void *left, const void *right) {
  const placed_view *a = left;
  const placed_view *b = right;
  if (a->view.index != b->view.index)
    return a->view.index - b->view.index;
  if (a->view.offset != b->view.offset)
    return a->view.offset < b->view.offset ? -1 : 1;
  return a->position - b->position;
}

void pv_find_same(pv_space *space, const pv_var *variables, int32_t count, int32_t *positions) {
  placed_view *views = pv_scratch(space, (size_t)count, sizeof *views);
  int32_t open = 0;
  for (int32_t i = 0; i < count; i++) {
    positions[i] = -1;
    if (!pv_is_fixed(space, variables[i]))
      views[open++] = (placed_view){pv_representative(space, variables[i]), i};
  }
  qsort(views, (size_t)open, sizeof *views, by_view);
  for (int32_t i = 0, first = 0; i < open; i++) {
    if (views[i].view.index != views[first].view.index || views[i].view.offset != views[first].view.offset)
      first = i;
    positions[views[i].position] = views[first].position;
  }
}

/* Removes from x all that y lacks. */
static bool copy_domain(pv_space *space, pv_var x, pv_var y) {
  if (!pv_set_max(space, x, pv_max(space, y), pv_by_order(x, y, PV_TRUE)) ||
      !pv_set_min(space, x, pv_min(space, y), pv_by_order(pv_negate(x), pv_negate(y), PV_TRUE)))
    return false;
  for (int64_t gap = pv_next_gap(space, y, pv_min(space, x) - 1); gap < pv_max(space, y);) {
    int64_t next = pv_next_value(space, y, gap);
    if (pv_next_value(space, x, gap - 1) < next) {
      pv_because_gaps(space, y, gap, next - 1);
      if (!pv_remove_range(space, x, gap, next - 1, pv_stated(space)))
        return false;
    }
    gap = pv_next_gap(space, y, next);
  }
  return true;
}

static pv_outcome propagate_equality(pv_space *space, pv_propagator *self) {
  pv_var x = self->parameters[0];
  pv_var y = self->parameters[1];
  if (!copy_domain(space, x, y) || !copy_domain(space, y, x))
    return PV_FAILED;
  return pv_sleep_unless_fixed(space, self);
}

static void subscribe_equality(pv_space *space, pv_propagator *self) {
  pv_subscribe(space, self, 0, PV_ON_DOMAIN);
  pv_subscribe(space, self, 1, PV_ON_DOMAIN);
}

const pv_kind pv_equality_kind = {.name = "eq", .propagate = propagate_equality, .subscribe = subscribe_equality};

/* Swapping two members' successors joins their rings, and swapping again parts them. */
static void swap_rings(pv_space *space, int32_t one, int32_t other) {
  pv_variable *variables = space->store.variables.at;
  int32_t next = variables[one].next_unified;
  variables[one].next_unified = variables[other].next_unified;
  variables[other].next_unified = next;
}

void pv_undo_alias(pv_space *space, int32_t variable) {
  swap_rings(space, variable, space->store.aliases.at[--space->store.aliases.count].parent.index >> 1);
  space->store.variables.at[variable].alias = 0;
}

/* Whether one's ring is the shorter, or as long and `one` the younger; in time for the shorter. */
static bool should_follow(const pv_space *space, int32_t one, int32_t other) {
  const pv_variable *variables = space->store.variables.at;
  for (int32_t a = one, b = other;;) {
    a = variables[a].next_unified;
    b = variables[b].next_unified;
    if (a == one || b == other)
      return a == one && (b != other || one > other);
  }
}

/* A propagator with parameters in both classes has one in the smaller, so only that class's subscribers wake. */
static void join(pv_space *space, pv_var child, pv_var parent, pv_reason reason) {
  pv_store *store = &space->store;
  int32_t variable = child.index >> 1;
  int32_t member = variable;
  do {
    pv_list list = store->variables.at[member].unification_subscribers;
    for (int32_t i = 0; i < list.count; i++)
      space->scheduler.slots.at[space->scheduler.subscribers.at[list.start + i].propagator].record->unified = true;
    pv_wake(space, list, PV_NOBODY);
    member = store->variables.at[member].next_unified;
  } while (member != variable);
  parent = pv_shift(parent, -child.offset);
  PV_PUSH(&space->memory, store->aliases,
          (pv_alias){child.index & 1 ? pv_negate(parent) : parent, reason,
                     pv_level_of(space) ? space->trail.events.count : 0});
  store->variables.at[variable].alias = store->aliases.count;
  swap_rings(space, variable, parent.index >> 1);
  pv_note_undo(space, (pv_undo){PV_UNDO_ALIAS, variable, .value = 0});
}

bool pv_unify(pv_space *space, pv_var x, pv_var y, pv_reason reason) {
  pv_var a = pv_representative(space, x);
  pv_var b = pv_representative(space, y);
  if (a.index == b.index && a.offset == b.offset)
    return true;
  pv_because_unified(space, x);
  pv_because_unified(space, y);
  reason = pv_settle_reason(space, reason);
  if (a.index < 2 || b.index < 2)
    return a.index < 2 ? pv_fix(space, b, a.offset, reason) : pv_fix(space, a, b.offset, reason);
  int64_t twice = b.offset - a.offset;
  if (a.index == b.index || (a.index == (b.index ^ 1) && twice % 2 != 0))
    return pv_fail(space, reason);
  if (a.index == (b.index ^ 1))
    return pv_fix(space, (pv_var){a.index, 0}, twice / 2, reason);
  if (should_follow(space, a.index >> 1, b.index >> 1))
    join(space, a, b, reason);
  else
    join(space, b, a, reason);
  pv_scheduler *scheduler = &space->scheduler;
  pv_reason context = scheduler->context;
  bool had_context = scheduler->has_context;
  pv_post_because(space, reason);
  pv_post(space, &pv_equality_kind, (pv_var[]){a, b}, 2, 0, 0);
  scheduler->context = context;
  scheduler->has_context = had_context;
  return true;
}

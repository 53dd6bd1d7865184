#include "engine/kernel/domains.h"
#include "engine/kernel/open.h"

#include <stdlib.h>

bool pv_learns(const pv_space *space) {
  return space->learning;
}

pv_reason pv_stated(pv_space *space) {
  pv_reasons *reasons = &space->reasons;
  pv_reason reason = pv_make_reason(PV_BY_FACTS, 0, reasons->stated, reasons->facts.count - reasons->stated);
  reasons->stated = reasons->facts.count;
  return reason;
}

pv_reason pv_later(int64_t note) {
  return pv_make_reason(PV_BY_LATER, 0, 0, note);
}

pv_reason pv_given(pv_literal fact) {
  return pv_make_reason(PV_BY_FACT, 0, fact.index, fact.bound);
}

pv_reason pv_by_order(pv_var x, pv_var y, pv_literal condition) {
  if (condition.bound != pv_side_literal(condition.index).bound)
    return PV_UNEXPLAINED;
  return pv_make_reason(PV_BY_EDGE, condition.index, y.index, y.offset - x.offset);
}

static void push_fact(pv_space *space, pv_literal fact) {
  PV_PUSH(&space->memory, space->reasons.facts, fact);
}

void pv_because(pv_space *space, pv_literal fact) {
  if (pv_explaining(space))
    push_fact(space, fact);
}

void pv_because_min(pv_space *space, pv_var x) {
  pv_because_max(space, pv_negate(x));
}

void pv_because_max(pv_space *space, pv_var x) {
  if (pv_explaining(space))
    push_fact(space, pv_at_most(x, pv_max_then(space, x)));
}

static int64_t bound_before(const pv_space *space, int32_t side, int32_t moment) {
  int64_t bound = space->head.bounds[side];
  for (int32_t event = space->store.latest[side]; event >= moment; event = space->trail.events.at[event].previous)
    bound = space->trail.events.at[event].old;
  return bound;
}

int64_t pv_max_then(const pv_space *space, pv_var x) {
  return bound_before(space, x.index, space->reasons.moment) + x.offset;
}

int64_t pv_min_then(const pv_space *space, pv_var x) {
  return -pv_max_then(space, pv_negate(x));
}

bool pv_held_then(const pv_space *space, pv_literal literal) {
  return pv_holds(space, literal) && bound_before(space, literal.index, space->reasons.moment) <= literal.bound;
}

int64_t pv_root_max(const pv_space *space, pv_var x) {
  int32_t moment = pv_level_of(space) ? space->trail.levels.at[0].events : INT32_MAX;
  return (moment == 0 ? space->store.settled[x.index] : bound_before(space, x.index, moment)) + x.offset;
}

int64_t pv_root_min(const pv_space *space, pv_var x) {
  return -pv_root_max(space, pv_negate(x));
}

bool pv_record_conflict(pv_space *space, pv_literal literal, pv_reason reason, int32_t owner) {
  if (!space->failed) {
    /* It is enough to explain the weakest bound that empties the domain. */
    literal.bound = -space->head.bounds[literal.index ^ 1] - 1;
    space->reasons.conflict = (pv_conflict){literal, reason, owner, space->trail.events.count};
    space->failed = true;
  }
  return false;
}

static void repeat_facts(pv_space *space, pv_reason reason) {
  pv_reasons *reasons = &space->reasons;
  PV_RESERVE(&space->memory, reasons->facts, reasons->facts.count + reason.second);
  pv_literal *to = reasons->facts.at + reasons->facts.count;
  for (int64_t i = 0; i < reason.second; i++)
    to[i] = reasons->facts.at[reason.first + i];
  reasons->facts.count += (int32_t)reason.second;
}

void pv_explain_context(pv_space *space, int32_t owner) {
  if (owner != PV_NOBODY && space->scheduler.slots.at[owner].flags & PV_SLOT_SPAWNED)
    repeat_facts(space, space->scheduler.slots.at[owner].record->context);
}

static void explain_by_clause(pv_space *space, int32_t name, int32_t implied_side) {
  const pv_clause *clause = pv_clause_at(&space->clauses, name);
  pv_reasons *reasons = &space->reasons;
  PV_RESERVE(&space->memory, reasons->facts, (int64_t)reasons->facts.count + clause->size);
  pv_literal *to = reasons->facts.at + reasons->facts.count;
  for (int32_t i = 0; i < clause->size; i++) {
    *to = pv_not(clause->literals[i]);
    to += clause->literals[i].index != implied_side;
  }
  reasons->facts.count = (int32_t)(to - reasons->facts.at);
}

static void explain_by_owner(pv_space *space, int32_t owner, pv_reason reason, pv_literal needed) {
  if (owner == PV_NOBODY)
    return;
  const pv_record *record = space->scheduler.slots.at[owner].record;
  if (pv_kind_of(reason) == PV_BY_LATER && record->kind->explain) {
    pv_region_mark mark = space->scheduler.scratch.top;
    record->kind->explain(space, &record->self, reason.second, needed);
    space->scheduler.scratch.top = mark;
    return;
  }
  if (space->scheduler.slots.at[owner].flags & PV_SLOT_FOLLOWS) {
    pv_because_decisions(space);
    return;
  }
  for (int32_t i = 0; i < record->self.count; i++) {
    if (pv_is_handle(space, record->self.parameters[i]))
      pv_because_cells(space, record->self.parameters[i]);
    pv_because_domain(space, record->self.parameters[i]);
    pv_because_unified(space, record->self.parameters[i]);
  }
}

static void explain_gap(pv_space *space, int64_t from, pv_literal needed) {
  push_fact(space, (pv_literal){needed.index, from});
  pv_because_gaps(space, (pv_var){needed.index, 0}, needed.bound + 1, from);
}

static void explain(pv_space *space, pv_reason reason, int32_t owner, int32_t moment, pv_literal needed) {
  space->reasons.moment = moment;
  switch (pv_kind_of(reason)) {
  case PV_BY_DEFAULT:
  case PV_BY_LATER:
    explain_by_owner(space, owner, reason, needed);
    break;
  case PV_BY_FACTS:
    repeat_facts(space, reason);
    break;
  case PV_BY_FACT:
    push_fact(space, (pv_literal){reason.first, reason.second});
    break;
  case PV_BY_EDGE:
    push_fact(space, (pv_literal){reason.first, needed.bound - reason.second});
    if (pv_extra_of(reason))
      push_fact(space, pv_side_literal(pv_extra_of(reason)));
    break;
  case PV_BY_CLAUSE:
    explain_by_clause(space, reason.first, needed.index);
    break;
  case PV_BY_GAP:
    explain_gap(space, reason.second, needed);
    break;
  case PV_BY_FIXED:
    push_fact(space, pv_at_most(pv_variable_view(reason.first), reason.second));
    push_fact(space, pv_at_least(pv_variable_view(reason.first), reason.second));
    break;
  }
  pv_explain_context(space, owner);
  space->reasons.moment = INT32_MAX;
}

void pv_explain_event(pv_space *space, int32_t event, pv_literal needed) {
  const pv_event *cause = &space->trail.events.at[event];
  int32_t first = space->reasons.facts.count;
  explain(space, cause->reason, cause->owner, event, needed);
  pv_verify_reason(space, cause->owner, first, event, needed);
}

void pv_explain_now(pv_space *space, pv_reason reason, pv_literal needed) {
  explain(space, reason, space->scheduler.running, INT32_MAX, needed);
}

void pv_explain_conflict(pv_space *space) {
  pv_conflict conflict = space->reasons.conflict;
  int32_t first = space->reasons.facts.count;
  explain(space, conflict.reason, conflict.owner, conflict.moment, conflict.literal);
  pv_verify_reason(space, conflict.owner, first, conflict.moment, conflict.literal);
  push_fact(space, pv_not(conflict.literal));
}

static int strongest_first(const void *left, const void *right) {
  const pv_literal *a = left;
  const pv_literal *b = right;
  return a->index != b->index ? a->index - b->index : (a->bound > b->bound) - (a->bound < b->bound);
}

/* Keeps one fact for each side. A hole's reason repeats those of earlier holes, so each would be twice the last. */
static void drop_implied_facts(pv_reasons *reasons) {
  enum { FEW = 16 };
  int32_t count = reasons->facts.count - reasons->stated;
  if (count <= FEW)
    return;
  pv_literal *facts = reasons->facts.at + reasons->stated;
  qsort(facts, (size_t)count, sizeof *facts, strongest_first);
  int32_t kept = 1;
  for (int32_t i = 1; i < count; i++)
    if (facts[i].index != facts[kept - 1].index)
      facts[kept++] = facts[i];
  reasons->facts.count = reasons->stated + kept;
}

pv_reason pv_settle_reason(pv_space *space, pv_reason reason) {
  if (pv_explaining(space))
    pv_explain_now(space, pv_kind_of(reason) == PV_BY_EDGE ? PV_UNEXPLAINED : reason, PV_FALSE);
  drop_implied_facts(&space->reasons);
  return pv_stated(space);
}

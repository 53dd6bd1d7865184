/* Conflict analysis to the first unique implication point, over bound literals. Each event is explained only for the
 * bound that the failure needs of it, which may be weaker than the one it set.
 *
 * Nothing interrupts an analysis, so it has an allowance of work. Past that, it blames all the decisions. */
#include "engine/kernel/space.h"
#include "engine/support/integers.h"

/* In work: some 20 ms, and more on a long trail. */
enum { LEAST_ALLOWANCE = 1 << 20, ALLOWANCE_PER_EVENT = 4, STEPS_BACK_PER_WORK = 16 };
/* What find_implication_point returns if it has no event. */
enum { NO_POINT = -1, TOO_COSTLY = -2 };

static const pv_event *event_at(const pv_space *space, int32_t event) {
  return &space->trail.events.at[event];
}

static pv_literal needed_of(const pv_space *space, int32_t event) {
  return (pv_literal){event_at(space, event)->side, space->analysis.marks.at[event].needed};
}

static int32_t birth_level(const pv_space *space, int32_t side) {
  return space->store.variables.at[side >> 1].level;
}

static bool is_decision(const pv_event *event) {
  return pv_kind_of(event->reason) == PV_BY_DEFAULT && event->owner == PV_NOBODY;
}

static void begin(pv_space *space) {
  pv_analysis *analysis = &space->analysis;
  analysis->stamp += 2;
  if (analysis->stamp < 2) {
    analysis->marks.count = analysis->level_stamps.count = 0;
    analysis->stamp = 2;
  }
  while (analysis->marks.count < space->trail.events.count)
    PV_PUSH(&space->memory, analysis->marks, (pv_mark){0});
  while (analysis->level_stamps.count <= pv_level_of(space))
    PV_PUSH(&space->memory, analysis->level_stamps, 0);
  analysis->earlier.count = analysis->open = 0;
}

static inline void mark_cause(pv_space *space, pv_literal fact) {
  pv_analysis *analysis = &space->analysis;
  int32_t event = space->store.latest[fact.index];
  /* As pv_cause does. After a creep the way back is long, so it counts. */
  int64_t steps = 0;
  for (; event >= 0 && event_at(space, event)->old <= fact.bound; steps++)
    event = event_at(space, event)->previous;
  analysis->allowance -= steps / STEPS_BACK_PER_WORK;
  if (event < 0)
    return;
  pv_mark *mark = &analysis->marks.at[event];
  if (mark->stamp == analysis->stamp) {
    mark->needed = pv_least(mark->needed, fact.bound);
    return;
  }
  mark->stamp = analysis->stamp;
  mark->needed = fact.bound;
  pv_bump_activity(&space->activity, fact);
  if (event_at(space, event)->level == pv_level_of(space))
    analysis->open++;
  else
    PV_PUSH(&space->memory, analysis->earlier, event);
}

void pv_explain_at_cost(pv_space *space, int32_t event, pv_literal needed) {
  const pv_event *cause = event_at(space, event);
  int32_t first = space->reasons.facts.count;
  pv_explain_event(space, event, needed);
  bool is_worked_out = pv_kind_of(cause->reason) <= PV_BY_LATER && cause->owner != PV_NOBODY;
  int32_t scan = is_worked_out ? space->scheduler.slots.at[cause->owner].record->self.count / 4 : 0;
  space->scheduler.work += scan;
  space->analysis.allowance -= 1 + scan + (space->reasons.facts.count - first) / 2;
}

static void replace_by_reason(pv_space *space, int32_t event) {
  pv_reasons *reasons = &space->reasons;
  int32_t first = reasons->facts.count;
  if (pv_kind_of(event_at(space, event)->reason) == PV_BY_CLAUSE)
    pv_bump_clause(space, event_at(space, event)->reason.first);
  pv_explain_at_cost(space, event, needed_of(space, event));
  for (int32_t i = first; i < reasons->facts.count; i++)
    mark_cause(space, reasons->facts.at[i]);
  space->scheduler.work += 1 + (reasons->facts.count - first) / 2;
  reasons->facts.count = first;
}

/* Resolves the facts in `analysis.clause` until one event of this level is left, and returns it. An event on a variable
 * that will not outlive the level cannot be that one; if no other is left, there is NO_POINT. */
static int32_t find_implication_point(pv_space *space) {
  pv_analysis *analysis = &space->analysis;
  begin(space);
  for (int32_t i = 0; i < analysis->clause.count; i++)
    mark_cause(space, analysis->clause.at[i]);
  for (int32_t event = space->trail.events.count - 1; analysis->open > 0; event--) {
    if (analysis->marks.at[event].stamp != analysis->stamp)
      continue;
    if (--analysis->open == 0 && birth_level(space, event_at(space, event)->side) < pv_level_of(space))
      return event;
    if (analysis->allowance < 0 && !is_decision(event_at(space, event)))
      return TOO_COSTLY;
    replace_by_reason(space, event);
  }
  return NO_POINT;
}

/* Together they imply all that has happened since the root, and so the failure. */
static void blame_all_decisions(pv_space *space) {
  for (int32_t i = space->trail.levels.at[0].events; i < space->trail.events.count; i++) {
    const pv_event *event = event_at(space, i);
    if (is_decision(event))
      PV_PUSH(&space->memory, space->analysis.clause, (pv_literal){event->side, event->bound});
  }
}

void pv_blame_decisions(pv_space *space, pv_literal fact) {
  pv_analysis *analysis = &space->analysis;
  analysis->clause.count = 0;
  analysis->allowance = LEAST_ALLOWANCE + (int64_t)ALLOWANCE_PER_EVENT * space->trail.events.count;
  if (pv_level_of(space) == 0)
    return;
  begin(space);
  mark_cause(space, fact);
  for (int32_t event = space->trail.events.count - 1; event >= space->trail.levels.at[0].events; event--) {
    if (analysis->allowance < 0) {
      analysis->clause.count = 0;
      blame_all_decisions(space);
      return;
    }
    if (analysis->marks.at[event].stamp != analysis->stamp)
      continue;
    if (is_decision(event_at(space, event)))
      PV_PUSH(&space->memory, analysis->clause, needed_of(space, event));
    else
      replace_by_reason(space, event);
  }
}

static int32_t deepest_level(const pv_space *space) {
  int32_t level = 0;
  for (int32_t i = 0; i < space->analysis.clause.count; i++) {
    int32_t event = pv_cause(space, space->analysis.clause.at[i]);
    if (event >= 0 && event_at(space, event)->level > level)
      level = event_at(space, event)->level;
  }
  return level;
}

/* Of several marked events on one side, the latest says all. */
static void drop_subsumed(pv_space *space, int32_t point) {
  pv_analysis *analysis = &space->analysis;
  pv_mark *marks = analysis->marks.at;
  for (int32_t i = -1; i < analysis->earlier.count; i++) {
    int32_t event = i < 0 ? point : analysis->earlier.at[i];
    if (marks[event].stamp == analysis->stamp)
      for (event = event_at(space, event)->previous; event >= 0; event = event_at(space, event)->previous)
        marks[event].stamp = 0;
  }
  int32_t kept = 0;
  for (int32_t i = 0; i < analysis->earlier.count; i++)
    if (marks[analysis->earlier.at[i]].stamp == analysis->stamp)
      analysis->earlier.at[kept++] = analysis->earlier.at[i];
  analysis->earlier.count = kept;
}

/* What implied the clause's literals is likely to matter soon too. Only reasons that are at hand are read. */
static void bump_reason_side(pv_space *space, int32_t event) {
  pv_reasons *reasons = &space->reasons;
  if (pv_kind_of(event_at(space, event)->reason) <= PV_BY_LATER || space->analysis.allowance < 0)
    return;
  int32_t first = reasons->facts.count;
  pv_explain_at_cost(space, event, needed_of(space, event));
  for (int32_t i = first; i < reasons->facts.count; i++)
    pv_bump_activity(&space->activity, reasons->facts.at[i]);
  reasons->facts.count = first;
}

/* Writes the clause, its implied literal first and the one of the deepest other level second. Returns that level. */
static int32_t write_clause(pv_space *space, int32_t point) {
  pv_analysis *analysis = &space->analysis;
  int32_t jump = 0;
  analysis->clause.count = 0;
  analysis->glue = 1;
  PV_RESERVE(&space->memory, analysis->clause, analysis->earlier.count + 1);
  pv_literal *clause = analysis->clause.at;
  clause[analysis->clause.count++] = pv_not(needed_of(space, point));
  for (int32_t i = 0; i < analysis->earlier.count; i++) {
    int32_t event = analysis->earlier.at[i];
    int32_t level = event_at(space, event)->level;
    int32_t place = analysis->clause.count++;
    if (level > jump) {
      jump = level;
      clause[place] = clause[place > 1];
      place = 1;
    }
    clause[place] = pv_not(needed_of(space, event));
    analysis->glue += analysis->level_stamps.at[level] != analysis->stamp + 1;
    analysis->level_stamps.at[level] = analysis->stamp + 1;
    bump_reason_side(space, event);
  }
  return jump;
}

/* A clause about a short-lived variable is not kept: it is only the reason for its first literal. */
static void assert_clause(pv_space *space, int32_t jump) {
  const pv_literal *clause = space->analysis.clause.at;
  int32_t count = space->analysis.clause.count;
  bool lasts = true;
  for (int32_t i = 0; i < count; i++)
    lasts &= clause[i].index >> 1 < space->store.permanent;
  pv_backtrack(space, (int32_t)pv_most(jump, birth_level(space, clause[0].index)));
  if (lasts && count > 1) {
    pv_imply(space, clause[0], pv_add_clause(space, clause, count, space->analysis.glue));
    return;
  }
  for (int32_t i = 1; i < count; i++)
    pv_because(space, pv_not(clause[i]));
  pv_imply(space, clause[0], pv_stated(space));
}

bool pv_learn(pv_space *space) {
  pv_analysis *analysis = &space->analysis;
  if (pv_level_of(space) == 0)
    return false;
  int32_t first = space->reasons.facts.count;
  pv_explain_conflict(space);
  analysis->clause.count = 0;
  for (int32_t i = first; i < space->reasons.facts.count; i++)
    PV_PUSH(&space->memory, analysis->clause, space->reasons.facts.at[i]);
  analysis->allowance = LEAST_ALLOWANCE + (int64_t)ALLOWANCE_PER_EVENT * space->trail.events.count;
  int32_t point = NO_POINT;
  while (point < 0) {
    int32_t level = deepest_level(space);
    pv_backtrack(space, level);
    if (level == 0)
      return pv_fail(space, PV_UNEXPLAINED);
    point = find_implication_point(space);
    analysis->clause.count = 0;
    if (point == TOO_COSTLY)
      blame_all_decisions(space);
    for (int32_t i = 0; point == NO_POINT && i < analysis->earlier.count; i++)
      PV_PUSH(&space->memory, analysis->clause, needed_of(space, analysis->earlier.at[i]));
  }
  drop_subsumed(space, point);
  pv_minimise_clause(space);
  assert_clause(space, write_clause(space, point));
  pv_decay_activity(&space->activity);
  pv_decay_clauses(space);
  return true;
}

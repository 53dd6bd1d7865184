/* Shortening a learnt clause: a literal goes if its reason leads back to the clause's other literals. */
#include "engine/kernel/space.h"

enum { DEEPEST = 10 };

static bool is_implied(pv_space *space, int32_t event, int64_t bound, int depth);

/* NOLINTNEXTLINE(misc-no-recursion): bounded by DEEPEST */
static bool reason_is_implied(pv_space *space, int32_t event, int64_t bound, int depth) {
  pv_reasons *reasons = &space->reasons;
  int32_t first = reasons->facts.count;
  pv_explain_at_cost(space, event, (pv_literal){space->trail.events.at[event].side, bound});
  bool implied = true;
  space->scheduler.work++;
  for (int32_t i = first, end = reasons->facts.count; implied && i < end; i++) {
    pv_literal fact = reasons->facts.at[i];
    int32_t cause = pv_cause(space, fact);
    if (cause < 0)
      continue;
    const pv_mark *mark = &space->analysis.marks.at[cause];
    implied = (mark->stamp == space->analysis.stamp && mark->needed <= fact.bound) ||
              is_implied(space, cause, fact.bound, depth + 1);
  }
  reasons->facts.count = first;
  return implied;
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by DEEPEST */
static bool is_implied(pv_space *space, int32_t event, int64_t bound, int depth) {
  pv_analysis *analysis = &space->analysis;
  const pv_event *cause = &space->trail.events.at[event];
  /* A default reason is a decision, or too wide to be worth reading. */
  if (depth > DEEPEST || analysis->allowance < 0 || pv_kind_of(cause->reason) == PV_BY_DEFAULT ||
      analysis->level_stamps.at[cause->level] != analysis->stamp)
    return false;
  pv_mark *mark = &analysis->marks.at[event];
  if (mark->memo_stamp != analysis->stamp || (mark->redundant ? bound < mark->memo_bound : bound > mark->memo_bound)) {
    mark->redundant = reason_is_implied(space, event, bound, depth);
    mark->memo_stamp = analysis->stamp;
    mark->memo_bound = bound;
  }
  return mark->redundant;
}

void pv_minimise_clause(pv_space *space) {
  pv_analysis *analysis = &space->analysis;
  for (int32_t i = 0; i < analysis->earlier.count; i++)
    analysis->level_stamps.at[space->trail.events.at[analysis->earlier.at[i]].level] = analysis->stamp;
  int32_t kept = 0;
  for (int32_t i = 0; i < analysis->earlier.count; i++) {
    int32_t event = analysis->earlier.at[i];
    if (!is_implied(space, event, analysis->marks.at[event].needed, 1))
      analysis->earlier.at[kept++] = event;
  }
  analysis->earlier.count = kept;
}

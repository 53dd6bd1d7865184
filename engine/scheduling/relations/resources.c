/* The relations no_overlap and cumulative, in terms of machines and cumulative resources. */
#include "engine/scheduling/disjunctive/disjunctive.h"
#include "engine/scheduling/globals.h"
#include "engine/scheduling/relations/spans.h"

/* The machine knows only the least durations, so a task whose end is not its start shifted needs its own orders. */
static void post_paired(pv_space *space, const pv_machine_task *operations, int32_t count) {
  pv_literal *before = pv_scratch(space, (size_t)count * (size_t)count, sizeof *before);
  for (int32_t i = 0; i < count; i++)
    for (int32_t j = 0; j < i; j++) {
      before[i * count + j] = pv_new_bool(space);
      before[j * count + i] = pv_not(before[i * count + j]);
    }
  pv_post_paired_machine(space, operations, count, before, NULL, PV_PATH_BEST);
  for (int32_t i = 0; i < count; i++)
    for (int32_t j = 0; j < count && operations[i].end.index != operations[i].start.index; j++)
      if (j != i)
        pv_post_difference(space, operations[i].end, operations[j].start, before[i * count + j]);
}

/* Keeps apart the tasks that surely last and that demand more than `half`. Returns whether that says it all. Only what
 * is posted for good is worth a Boolean for each pair. */
static bool post_machine(pv_space *space, const pv_claim *claims, int32_t count, int64_t half) {
  pv_machine_task *operations = pv_scratch(space, (size_t)count, sizeof *operations);
  int32_t kept = 0;
  int64_t work = 0;
  bool complete = true;
  for (int32_t i = 0; i < count; i++) {
    const pv_claim *claim = &claims[i];
    int64_t duration = pv_min(space, claim->duration);
    bool joins = duration > 0 && pv_min(space, claim->demand) > half && work + duration <= PV_MAX_VALUE;
    if (joins) {
      operations[kept++] = (pv_machine_task){claim->start, claim->end, duration, PV_TRUE};
      work += duration;
      if (claim->end.index != claim->start.index) /* the machine's reasons take this for granted */
        pv_post_difference(space, pv_shift(claim->start, duration), claim->end, PV_TRUE);
    }
    complete &= pv_max(space, claim->duration) == (joins ? duration : 0);
  }
  if (kept > 1 && kept <= PV_MOST_PAIRED && pv_at_root(space))
    post_paired(space, operations, kept);
  else if (kept > 1)
    pv_post_large_machine(space, operations, kept);
  return complete;
}

void pv_post_no_overlap(pv_space *space, const pv_argument *arguments, pv_consistency consistency) {
  (void)consistency;
  const pv_claim *claims = pv_claim_spans(space, &arguments[0], &arguments[1], NULL);
  if (claims && !post_machine(space, claims, arguments[0].count, 0))
    pv_post_cumulative_resource(space, claims, arguments[0].count, pv_constant(1));
}

void pv_post_cumulative(pv_space *space, const pv_argument *arguments, pv_consistency consistency) {
  (void)consistency;
  const pv_claim *claims = pv_claim_spans(space, &arguments[0], &arguments[1], &arguments[2]);
  pv_var capacity = arguments[3].variables[0];
  if (claims && pv_post_cumulative_resource(space, claims, arguments[0].count, capacity))
    post_machine(space, claims, arguments[0].count, pv_max(space, capacity) / 2);
}

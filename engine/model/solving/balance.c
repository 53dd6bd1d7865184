/* Choosing where a learning search divides: among the most active variables that have words, the split whose two sides
 * narrow most. */
#include "engine/model/solving/division.h"

#include "engine/support/clock.h"
#include "engine/support/heap.h"

#include <math.h>

enum { CANDIDATES = 16 };
static const double most_seconds = 0.02;

/* Returns whether the root is stable. If it is not, search finds that out again. */
static bool return_to_root(pv_prover *prover) {
  pv_search *search = &prover->search;
  pv_space *space = search->space;
  space->scheduler.limits.pause = pv_now() + most_seconds;
  if (!(pv_was_interrupted(space) && pv_propagate(space) == PV_SPACE_INTERRUPTED)) {
    pv_backtrack(space, 0);
    search->has_offer = search->has_pending = false;
    pv_impose_goals(search);
    search->impose(space, search->context);
    pv_propagate(space);
  }
  prover->agent.in_mid_step = pv_was_interrupted(space);
  return !prover->agent.in_mid_step && !space->failed;
}

/* How much the literal narrows, in bits; or -1 if it fails or takes too long. What it gives up is no loss to a proof.
 */
static double probe(pv_space *space, pv_literal literal) {
  unsigned lost = space->lost;
  atomic_uint *all_lost = space->all_lost;
  space->all_lost = NULL;
  space->learning = false;
  pv_push_level(space);
  int32_t first = space->trail.events.count;
  pv_tell(space, literal, PV_UNEXPLAINED);
  double bits = pv_propagate(space) == PV_SPACE_STABLE ? 0 : -1;
  for (int32_t i = first; i < space->trail.events.count && bits >= 0; i++) {
    pv_event event = space->trail.events.at[i];
    double other = (double)space->store.settled[event.side ^ 1] + 1;
    bits += log2(((double)event.old + other) / ((double)event.bound + other));
  }
  space->learning = true;
  space->lost = lost;
  space->all_lost = all_lost;
  space->scheduler.creep_span = 0;
  pv_backtrack(space, 0);
  return bits;
}

bool pv_balanced_branch(pv_prover *prover, const pv_glossary *glossary, pv_memory *memory, pv_branch *branch) {
  pv_space *space = prover->search.space;
  if (!return_to_root(prover))
    return false;
  pv_keyed *candidates = pv_allocate(memory, 2 * (size_t)prover->common_variables, sizeof *candidates);
  int32_t count = 0;
  for (int32_t variable = 1; variable < prover->common_variables; variable++) {
    pv_var x = pv_variable_view(variable);
    int64_t bits = 0;
    memcpy(&bits, &space->activity.standings.at[variable].score, sizeof bits);
    if (!pv_is_fixed(space, x) && pv_has_words(glossary, (pv_branch){.literal = pv_lower_half(space, x)}))
      candidates[count++] = (pv_keyed){-bits, variable};
  }
  pv_sort_keyed(candidates, candidates + count, count);
  double end = pv_now() + most_seconds;
  double most = -1;
  space->scheduler.limits.pause = end + most_seconds;
  for (int32_t i = 0; i < count && i < CANDIDATES && (i == 0 || pv_now() < end); i++) {
    pv_literal literal = pv_lower_half(space, pv_variable_view(candidates[i].item));
    double merit = (probe(space, literal) + 1) * (probe(space, pv_not(literal)) + 1);
    if (merit > most) {
      most = merit;
      *branch = (pv_branch){literal, false, PV_NOBODY};
    }
  }
  return count > 0;
}

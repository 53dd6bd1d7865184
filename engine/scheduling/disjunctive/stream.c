/* A paired machine's stream. It suggests ordering the pair with the least room, the roomier way first, after "Slack-
 * Based Heuristics for Constraint Satisfaction Scheduling" (Smith and Cheng, 1993). When search puts the other
 * operation first, the machine takes that as the intent, and goes on with that operation until it is placed. */
#include "engine/scheduling/disjunctive/paired.h"

#include <math.h>

static uint64_t rivals_of(const pv_machine_state *state, int32_t operation) {
  return state->present >> operation & 1 ? state->orderings[operation].open[0] & state->present : 0;
}

bool pv_suggest_order(pv_space *space, const pv_propagator *self, pv_suggestion *suggestion) {
  const pv_machine *machine = self->data;
  const pv_machine_state *state = self->state;
  int64_t earliest_end[PV_LANE_ROOM];
  int64_t latest_start[PV_LANE_ROOM];
  for (int32_t i = 0; i < machine->count; i++) {
    earliest_end[i] = pv_min(space, pv_head(self, 0, i)) + machine->durations[i];
    latest_start[i] = -pv_min(space, pv_head(self, 1, i)) - machine->durations[i];
  }
  bool focused = state->focus && rivals_of(state, state->focus - 1);
  double least = INFINITY;
  int32_t first = 0;
  int32_t second = 0;
  for (int32_t i = 0; i < machine->count; i++) {
    uint64_t rivals = rivals_of(state, i);
    PV_EACH_BIT (j, focused ? (i == state->focus - 1 ? rivals : 0) : rivals & pv_low_bits(i)) {
      int64_t forwards = latest_start[j] - earliest_end[i];
      int64_t backwards = latest_start[i] - earliest_end[j];
      double room = ((double)forwards + 1) * ((double)backwards + 1);
      if (room < least) {
        least = room;
        first = focused || forwards >= backwards ? i : (int32_t)j;
        second = i + (int32_t)j - first;
      }
    }
  }
  if (first == second)
    return false;
  *suggestion = (pv_suggestion){
      .x = pv_negate(pv_head(self, 1, first)),
      .y = pv_head(self, 0, second),
      .reversible = true,
      .other_x = pv_negate(pv_head(self, 1, second)),
      .other_y = pv_head(self, 0, first),
      .literal = pv_before(machine, 0, first, second),
      .slack = sqrt(fabs(least)),
      .reason = focused ? "the last decision put this task first, and this is its tightest rival"
                        : "no other pair on this resource has less room, and this order leaves more of it",
      .first = first,
      .second = second};
  return true;
}

void pv_hear_order(pv_space *space, pv_propagator *self, const pv_suggestion *suggestion, int alternative) {
  (void)space;
  pv_machine_state *state = self->state;
  if (alternative != 0)
    state->focus = (int8_t)(alternative == 1 ? suggestion->second + 1 : 0);
}

/* Keeping one operation to a calendar. Bounds consistent, in logarithmic time besides the breaks that a bound passes.
 * The parameters are the start, the end and the presence. */
#include "engine/kernel/space.h"
#include "engine/scheduling/calendar/calendar.h"
#include "engine/support/integers.h"

typedef struct booking {
  const pv_calendar *calendar;
  int64_t duration;
} booking;

enum { START, END, PRESENCE };

/* A literal that holds, and what it implies if the operation is present. */
typedef struct step {
  pv_literal given, implied;
} step;

static bool take(pv_space *space, const pv_propagator *self, step rule) {
  pv_literal present = pv_is_true(self->parameters[PRESENCE]);
  bool is_present = pv_holds(space, present);
  if (pv_holds(space, rule.implied) || !(is_present || pv_is_refuted(space, rule.implied)))
    return true;
  pv_because(space, rule.given);
  pv_because(space, is_present ? present : pv_not(rule.implied));
  return pv_tell(space, is_present ? rule.implied : pv_not(present), pv_stated(space));
}

static pv_outcome propagate_unbroken(pv_space *space, pv_propagator *self) {
  const booking *booked = self->data;
  const pv_calendar *calendar = booked->calendar;
  pv_var start = self->parameters[START];
  int64_t latest = pv_max(space, start);
  int32_t next = pv_breaks_over_by(calendar, pv_min(space, start));
  if (pv_max(space, self->parameters[PRESENCE]) < 1 || next == calendar->count ||
      latest + booked->duration <= calendar->breaks[next].from)
    return PV_ENTAILED;
  int64_t first_clash = calendar->breaks[next].from - booked->duration + 1;
  if (pv_min(space, start) >= first_clash &&
      !take(space, self,
            (step){pv_at_least(start, first_clash),
                   pv_at_least(start, pv_earliest_fit(calendar, first_clash, booked->duration))}))
    return PV_FAILED;
  int32_t last = pv_breaks_over_by(calendar, latest + booked->duration - 1);
  last -= last == calendar->count || calendar->breaks[last].from >= latest + booked->duration;
  if (last < 0 || calendar->breaks[last].to <= latest)
    return PV_SLEEP;
  int64_t last_clash = calendar->breaks[last].to - 1;
  for (; last >= 0 && calendar->breaks[last].to > latest; last--)
    latest = calendar->breaks[last].from - booked->duration;
  return take(space, self, (step){pv_at_most(start, last_clash), pv_at_most(start, latest)}) ? PV_SLEEP : PV_FAILED;
}

/* If differences keep the end further from the start than the work takes, the operation pauses, so it starts before the
 * last break. Bounds alone would get there a unit at a time. */
static void demand_pause(pv_space *space, const pv_propagator *self) {
  const booking *booked = self->data;
  pv_var start = self->parameters[START];
  pv_literal in_time = pv_at_most(start, booked->calendar->breaks[booked->calendar->count - 1].from - 1);
  if (pv_holds(space, in_time) || pv_min(space, self->parameters[PRESENCE]) < 1 ||
      !pv_because_less(space, pv_shift(start, booked->duration), self->parameters[END]))
    return;
  pv_post_because(space, pv_stated(space));
  pv_post_clause(space, (pv_literal[]){pv_not(pv_is_true(self->parameters[PRESENCE])), in_time}, 2);
}

/* Each bound limits the unit of working time in which the operation begins, and that limits both variables. */
static pv_outcome propagate_pausable(pv_space *space, pv_propagator *self) {
  const booking *booked = self->data;
  const pv_calendar *calendar = booked->calendar;
  if (pv_max(space, self->parameters[PRESENCE]) < 1)
    return PV_ENTAILED;
  if (pv_is_creeping(&space->scheduler) && calendar->count > 0)
    demand_pause(space, self);
  if (space->failed)
    return PV_FAILED;
  for (int i = 0; i < 4; i++) {
    bool of_end = i & 1;
    bool upper = i & 2;
    pv_var x = self->parameters[of_end];
    int64_t bound = upper ? pv_max(space, x) : pv_min(space, x);
    int64_t unit = pv_worked_by(calendar, bound - of_end + upper) - upper - (of_end ? booked->duration - 1 : 0);
    int64_t times[] = {pv_time_of_unit(calendar, unit), pv_time_of_unit(calendar, unit + booked->duration - 1) + 1};
    pv_literal (*limit)(pv_var, int64_t) = upper ? pv_at_most : pv_at_least;
    for (int k = START; k <= END; k++)
      if (!take(space, self, (step){limit(x, bound), limit(self->parameters[k], times[k])}))
        return PV_FAILED;
  }
  return pv_sleep_unless_fixed(space, self);
}

static const pv_kind unbroken = {.name = "calendar", .propagate = propagate_unbroken, .events = PV_ON_BOUNDS};
static const pv_kind pausing = {.name = "calendar", .propagate = propagate_pausable, .events = PV_ON_BOUNDS};

void pv_post_calendar(pv_space *space, const pv_calendar *calendar, pv_machine_task operation, bool pausable) {
  pv_var parameters[] = {operation.start, pausable ? operation.end : pv_constant(0), pv_witness(operation.presence)};
  *(booking *)pv_post(space, pausable ? &pausing : &unbroken, parameters, 3, sizeof(booking), 0)->data =
      (booking){calendar, operation.duration};
}

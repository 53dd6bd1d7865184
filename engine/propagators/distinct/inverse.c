/* inverse: a[i] = j exactly where b[j] = i. Each value that leaves a variable takes its mirror image along, and so
 * does a value that is taken, in linear time for each variable that changed.
 *
 * The parameters are a, then b. */
#include "engine/propagators/distinct/distinct.h"
#include "engine/propagators/globals.h"
#include "engine/support/integers.h"

enum { TAKEN = INT32_MAX };

/* The parameters whose changes are still to be mirrored. Each comes at most twice: as changed, and as fixed. */
typedef struct agenda {
  int32_t *positions;
  int32_t count;
} agenda;

/* That a parameter lacks a value, or is fixed if that is TAKEN. */
static pv_reason later(int32_t position, int64_t value) {
  return pv_later((int64_t)position << 32 | value);
}

static void explain(pv_space *space, const pv_propagator *self, int64_t note, pv_literal needed) {
  (void)needed;
  pv_var x = self->parameters[note >> 32];
  if ((note & INT32_MAX) == TAKEN)
    pv_because_fixed(space, x);
  else
    pv_because_lacks(space, x, note & INT32_MAX);
}

/* Takes the mirror image of a value, or removes it. */
static inline bool mirror_value(pv_space *space, const pv_propagator *self, int32_t position, int64_t value, bool taken,
                                agenda *open) {
  int32_t size = self->count / 2;
  int32_t partner = (int32_t)value + (position < size ? size : 0);
  int32_t own = position < size ? position : position - size;
  pv_var y = self->parameters[partner];
  bool was_fixed = pv_is_fixed(space, y);
  if (!(taken ? pv_fix(space, y, own, later(position, TAKEN)) : pv_remove(space, y, own, later(position, value))))
    return false;
  if (!was_fixed && pv_is_fixed(space, y))
    open->positions[open->count++] = partner;
  return true;
}

static bool mirror_gaps(pv_space *space, const pv_propagator *self, int32_t position, agenda *open) {
  pv_var x = self->parameters[position];
  int32_t size = self->count / 2;
  for (int64_t value = pv_next_gap(space, x, -1); value < size; value = pv_next_gap(space, x, value))
    for (int64_t end = pv_least(pv_next_value(space, x, value), size); value < end; value++)
      if (!mirror_value(space, self, position, value, false, open))
        return false;
  return true;
}

/* The data says that the last run was stopped, and so has lost its changes. */
static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  bool *stopped = self->data;
  agenda open = {pv_scratch(space, 2 * (size_t)self->count, sizeof(int32_t)), 0};
  const int32_t *changed = pv_changed(self, &open.count);
  open.count = *stopped ? self->count : open.count;
  for (int32_t k = 0; k < open.count; k++)
    open.positions[k] = *stopped ? k : changed[k];
  *stopped = false;
  /* Taken values go first: once all is fixed, there are no gaps to look at. */
  for (int32_t taken = 0, gaps = 0; gaps < open.count;) {
    if (taken < open.count) {
      int32_t position = open.positions[taken++];
      pv_var x = self->parameters[position];
      if (pv_is_fixed(space, x) && !mirror_value(space, self, position, pv_min(space, x), true, &open))
        return PV_FAILED;
    } else if (gaps == 0 && pv_sleep_unless_fixed(space, self) != PV_SLEEP) {
      break;
    } else if (pv_should_stop(space, self->count / 2)) {
      *stopped = true;
      return PV_RUNNABLE;
    } else if (!mirror_gaps(space, self, open.positions[gaps++], &open)) {
      return PV_FAILED;
    }
  }
  return pv_sleep_unless_fixed(space, self);
}

static const pv_kind channel = {.name = "inverse",
                                .propagate = propagate,
                                .explain = explain,
                                .cost = PV_COST_LINEAR,
                                .idempotent = true,
                                .tracks_changes = true};

void pv_post_inverse(pv_space *space, const pv_argument *arguments, pv_consistency consistency) {
  int32_t size = arguments[0].count;
  if (size == 0)
    return;
  pv_var *both = pv_scratch(space, 2 * (size_t)size, sizeof *both);
  for (int32_t i = 0; i < 2 * size; i++) {
    both[i] = arguments[i / size].variables[i % size];
    if (!pv_set_min(space, both[i], 0, PV_UNEXPLAINED) || !pv_set_max(space, both[i], size - 1, PV_UNEXPLAINED))
      return;
  }
  pv_post(space, &channel, both, 2 * size, sizeof(bool), 0);
  if (size > 2 && consistency == PV_CONSISTENCY_DOMAIN)
    pv_post_distinct_matching(space, both, size, false);
  for (int32_t half = 0; half < 2 && size > 2 && consistency == PV_CONSISTENCY_BOUNDS; half++)
    pv_post_distinct_intervals(space, arguments[half].variables, size, false);
}

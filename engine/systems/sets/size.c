/* A set's size is the sum of its cells. Domain consistent on the cells, in constant time for each that is fixed.
 * The parameters are the cells and then the size. */
#include "engine/systems/sets/sets.h"

/* In a smaller universe, looking for the undecided members costs less than keeping track of them. */
enum { WORTH_TRACKING = 64 };

typedef struct ownership {
  bool tracks;
  pv_var owner;
} ownership;

/* How many cells are known to be 0, and to be 1. */
typedef struct tally {
  int32_t cells[2];
} tally;

/* The number of cells that have this value. */
static pv_var number_of(const pv_propagator *self, bool member) {
  pv_var size = self->parameters[self->count - 1];
  return member ? size : pv_shift(pv_negate(size), self->count - 1);
}

static void track(pv_space *space, const pv_propagator *self) {
  const tally *known = self->state;
  pv_universe *universe = pv_data_of(space, ((const ownership *)self->data)->owner);
  pv_save(space, universe, sizeof *universe);
  universe->undecided = self->count - 1 - known->cells[0] - known->cells[1];
  while (universe->first <= universe->last && pv_is_fixed(space, self->parameters[universe->first]))
    universe->first++;
  while (universe->first <= universe->last && pv_is_fixed(space, self->parameters[universe->last]))
    universe->last--;
}

static pv_outcome notice(pv_space *space, pv_propagator *self, int32_t parameter, int event) {
  if (parameter == self->count - 1)
    return PV_RUNNABLE;
  bool member = event == PV_ON_MIN;
  /* A cell may be a view of an integer that had more values just before this was posted, and be told of that. */
  if (!pv_holds(space, pv_sets_is(self->parameters[parameter], member)))
    return PV_SLEEP;
  int32_t known = ++((tally *)self->state)->cells[member];
  if (((const ownership *)self->data)->tracks)
    track(space, self);
  return known >= pv_min(space, number_of(self, member)) ? PV_RUNNABLE : PV_SLEEP;
}

/* A note is the value that was counted, plus 2 if the other cells were fixed because there is no room for more. */
static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  const tally *known = self->state;
  for (int member = 0; member < 2; member++)
    if (!pv_set_min(space, number_of(self, member), known->cells[member], pv_later(member)))
      return PV_FAILED;
  if (known->cells[0] + known->cells[1] == self->count - 1)
    return PV_ENTAILED;
  for (int member = 0; member < 2; member++) {
    if (known->cells[member] < pv_max(space, number_of(self, member)))
      continue;
    /* Cells that are fixed meanwhile, such as one that occurs twice, are counted when they are noticed. */
    for (int32_t i = 0; i < self->count - 1; i++)
      if (!pv_is_fixed(space, self->parameters[i]) &&
          !pv_tell(space, pv_sets_is(self->parameters[i], !member), pv_later(member + 2)))
        return PV_FAILED;
    break;
  }
  return PV_SLEEP;
}

static void explain(pv_space *space, const pv_propagator *self, int64_t note, pv_literal needed) {
  bool member = note & 1;
  pv_var number = number_of(self, member);
  int64_t wanted = note & 2 ? pv_max_then(space, number) : number.offset - needed.bound;
  if (note & 2)
    pv_because_max(space, number);
  for (int32_t i = 0; i < self->count - 1 && wanted > 0; i++)
    if (pv_held_then(space, pv_sets_is(self->parameters[i], member))) {
      pv_because(space, pv_sets_is(self->parameters[i], member));
      wanted--;
    }
}

static const pv_kind size_kind = {.name = "set size",
                                  .propagate = propagate,
                                  .events = PV_ON_BOUNDS,
                                  .cost = PV_COST_CONSTANT,
                                  .explain = explain,
                                  .notice = notice};

void pv_sets_post_size(pv_space *space, pv_set set, const pv_var *owner) {
  pv_var *parameters = pv_scratch(space, (size_t)set.count + 1, sizeof *parameters);
  tally known = {{0, 0}};
  for (int32_t i = 0; i < set.count; i++) {
    parameters[i] = set.cells[i];
    if (pv_is_fixed(space, set.cells[i]))
      known.cells[pv_min(space, set.cells[i])]++;
  }
  parameters[set.count] = set.size;
  pv_propagator *self = pv_post(space, &size_kind, parameters, set.count + 1, sizeof(ownership), sizeof known);
  *(tally *)self->state = known;
  if (owner && set.count >= WORTH_TRACKING) {
    *(ownership *)self->data = (ownership){true, *owner};
    track(space, self);
  }
}

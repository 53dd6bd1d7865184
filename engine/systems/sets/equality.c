/* truth = (a == b). Once it is true, the cells are unified. The parameters are each value's two cells, the two sizes,
 * and the truth. */
#include "engine/systems/sets/sets.h"

/* The first two pairs of cells that may still differ. */
typedef struct watches {
  int32_t first, second;
} watches;

static const pv_var *pair_at(const pv_propagator *self, int32_t pair) {
  return &self->parameters[2 * (size_t)pair];
}

static pv_outcome unify(pv_space *space, const pv_propagator *self, pv_literal truth) {
  for (int32_t pair = 0; pair < self->count / 2; pair++) {
    const pv_var *cells = pair_at(self, pair);
    int known = pv_is_fixed(space, cells[0]) ? 0 : 1;
    pv_because(space, truth);
    if (pv_is_fixed(space, cells[known])) {
      pv_because_fixed(space, cells[known]);
      if (!pv_fix(space, cells[1 - known], pv_min(space, cells[known]), pv_stated(space)))
        return PV_FAILED;
    } else if (!pv_unify(space, cells[0], cells[1], pv_stated(space))) {
      return PV_FAILED;
    }
  }
  return PV_ENTAILED;
}

/* States why, if they do. */
static bool differ(pv_space *space, const pv_var *cells) {
  for (int side = 0; side < 2; side++)
    if (pv_max(space, cells[side]) < pv_min(space, cells[1 - side])) {
      pv_because_max(space, cells[side]);
      pv_because(space, pv_at_least(cells[1 - side], pv_max(space, cells[side]) + 1));
      return true;
    }
  return false;
}

static void because_same(pv_space *space, const pv_propagator *self, int32_t except) {
  for (int32_t pair = 0; pv_explaining(space) && pair < self->count / 2 - 1; pair++) {
    const pv_var *cells = pair_at(self, pair);
    for (int side = 0; side < 2 && pair != except; side++)
      if (pv_is_fixed(space, cells[0]) && pv_is_fixed(space, cells[1]))
        pv_because_fixed(space, cells[side]);
      else
        pv_because_unified(space, cells[side]);
  }
}

static int32_t skip_same(const pv_space *space, const pv_propagator *self, int32_t pair) {
  while (pair < self->count / 2 - 1 && pv_same(space, pair_at(self, pair)[0], pair_at(self, pair)[1]))
    pair++;
  return pair;
}

static pv_outcome separate(pv_space *space, const pv_propagator *self, int32_t pair, pv_literal truth) {
  const pv_var *cells = pair_at(self, pair);
  int known = pv_is_fixed(space, cells[0]) ? 0 : 1;
  if (!pv_is_fixed(space, cells[known]))
    return PV_SLEEP;
  because_same(space, self, pair);
  pv_because(space, pv_not(truth));
  pv_because_fixed(space, cells[known]);
  pv_literal opposite = pv_sets_is(cells[1 - known], pv_min(space, cells[known]) == 0);
  return pv_tell(space, opposite, pv_stated(space)) ? PV_ENTAILED : PV_FAILED;
}

static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  pv_literal truth = pv_is_true(self->parameters[self->count - 1]);
  if (pv_holds(space, truth))
    return unify(space, self, truth);
  int32_t count = 0;
  const int32_t *changed = pv_changed(self, &count);
  for (int32_t i = 0; i < count; i++)
    if (changed[i] < self->count - 1 && differ(space, pair_at(self, changed[i] / 2)))
      return pv_tell(space, pv_not(truth), pv_stated(space)) ? PV_ENTAILED : PV_FAILED;
  watches *open = self->state;
  int32_t end = self->count / 2 - 1;
  open->first = skip_same(space, self, open->first);
  if (open->first == end) {
    because_same(space, self, -1);
    return pv_tell(space, truth, pv_stated(space)) ? PV_ENTAILED : PV_FAILED;
  }
  open->second = skip_same(space, self, open->second > open->first ? open->second : open->first + 1);
  return open->second == end && pv_is_refuted(space, truth) ? separate(space, self, open->first, truth) : PV_SLEEP;
}

static const pv_kind equality_kind = {.name = "set equality",
                                      .propagate = propagate,
                                      .events = PV_ON_BOUNDS | PV_ON_UNIFIED,
                                      .cost = PV_COST_CONSTANT,
                                      .tracks_changes = true};

void pv_sets_post_equality(pv_space *space, pv_set a, pv_set b, pv_literal truth) {
  int32_t total = 0;
  const pv_cell_pair *pairs = pv_sets_pair_up(space, a, b, &total);
  pv_var *parameters = pv_scratch(space, 2 * (size_t)total + 3, sizeof *parameters);
  int32_t count = 0;
  for (int32_t i = 0; i < total; i++) {
    parameters[count++] = pairs[i].left;
    parameters[count++] = pairs[i].right;
  }
  parameters[count++] = a.size;
  parameters[count++] = b.size;
  parameters[count++] = pv_witness(truth);
  pv_post(space, &equality_kind, parameters, count, 0, sizeof(watches));
}

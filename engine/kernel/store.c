/* Making variables, and dropping them again. */
#include "engine/kernel/space.h"
#include "engine/support/integers.h"

/* A side must fit in a reason's tag. */
enum { MOST_VARIABLES = 1 << 27 };

static void make_room(pv_space *space) {
  pv_store *store = &space->store;
  if (store->variables.count >= MOST_VARIABLES)
    pv_memory_exhausted();
  size_t capacity = (size_t)store->capacity + (size_t)store->capacity / 2 + 32;
  space->head.bounds = pv_reallocate(&space->memory, space->head.bounds, 2 * capacity, sizeof(int64_t));
  store->latest = pv_reallocate(&space->memory, store->latest, 2 * capacity, sizeof(int32_t));
  store->settled = pv_reallocate(&space->memory, store->settled, 2 * capacity, sizeof(int64_t));
  store->capacity = (int32_t)capacity;
}

pv_var pv_new_int(pv_space *space, int64_t min, int64_t max) {
  pv_store *store = &space->store;
  min = pv_most(min, -PV_MAX_VALUE);
  max = pv_least(max, PV_MAX_VALUE);
  if (min > max) {
    pv_fail(space, PV_UNEXPLAINED);
    return pv_constant(0);
  }
  int32_t variable = store->variables.count;
  if (variable == store->capacity)
    make_room(space);
  int32_t side = 2 * variable;
  space->head.bounds[side] = max;
  space->head.bounds[side + 1] = -min;
  for (int i = 0; i < 2; i++) {
    store->latest[side + i] = -1;
    store->settled[side + i] = space->head.bounds[side + i];
    PV_PUSH(&space->memory, store->sides, (pv_side){.traits = min == 0 && max == 1 ? PV_TRAIT_BOOLEAN : 0});
  }
  PV_PUSH(&space->memory, space->activity.standings,
          (pv_reputation){
              .place = PV_NOT_RANKED, .bumped = -1, .phase = PV_NO_VALUE, .target = PV_NO_VALUE, .pivot = PV_NO_VALUE});
  PV_PUSH(&space->memory, store->variables, (pv_variable){.level = pv_level_of(space), .next_unified = variable});
  if (pv_level_of(space) == 0)
    store->permanent = variable + 1;
  return pv_variable_view(variable);
}

pv_literal pv_new_bool(pv_space *space) {
  return pv_is_true(pv_new_int(space, 0, 1));
}

pv_literal pv_new_permanent_bool(pv_space *space) {
  pv_literal literal = pv_new_bool(space);
  space->store.variables.at[literal.index >> 1].level = 0;
  space->store.permanent = pv_variable_count(space);
  return literal;
}

void pv_add_traits(pv_space *space, int32_t variable, int32_t traits) {
  pv_side *sides = &space->store.sides.at[pv_variable_view(variable).index];
  sides[0].traits |= traits;
  sides[1].traits |= traits;
}

pv_var pv_as_int(pv_space *space, pv_literal literal) {
  pv_var witness = pv_witness(literal);
  if (pv_lasting_min(space, witness) >= 1 || pv_lasting_max(space, witness) <= 0)
    return pv_constant(pv_holds(space, literal));
  if (pv_root_min(space, witness) == 0 && pv_root_max(space, witness) == 1)
    return witness;
  pv_literal boolean = pv_new_bool(space);
  pv_post_clause(space, (pv_literal[]){pv_not(boolean), literal}, 2);
  pv_post_clause(space, (pv_literal[]){boolean, pv_not(literal)}, 2);
  return pv_witness(boolean);
}

void pv_store_truncate(pv_space *space, int32_t count) {
  count = (int32_t)pv_most(count, space->store.permanent);
  space->store.variables.count = space->activity.standings.count = count;
  space->store.sides.count = 2 * count;
  while (space->store.opens.count > 0 && space->store.opens.at[space->store.opens.count - 1].variable >= count)
    space->store.opens.count--;
}

void pv_store_detach(pv_space *copy) {
  pv_store *store = &copy->store;
  pv_memory *memory = &copy->memory;
  store->capacity = store->variables.count;
  copy->head.bounds = pv_vector_copy(memory, copy->head.bounds, store->sides.count, sizeof(int64_t));
  store->latest = pv_vector_copy(memory, store->latest, store->sides.count, sizeof(int32_t));
  store->settled = pv_vector_copy(memory, store->settled, store->sides.count, sizeof(int64_t));
  PV_DETACH(memory, store->sides);
  PV_DETACH(memory, store->variables);
  PV_DETACH(memory, store->words);
  PV_DETACH(memory, store->value_literals);
  PV_DETACH(memory, store->holes);
  PV_DETACH(memory, store->aliases);
  PV_DETACH(memory, store->opens);
  PV_DETACH(memory, store->made.entries);
}

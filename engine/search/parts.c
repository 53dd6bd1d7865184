/* Making two searches of one: copies, parts of its tree, and rivals. */
#include "engine/search/search.h"

void pv_search_clone(pv_search *copy, const pv_search *search) {
  *copy = *search;
  copy->space = pv_space_clone(search->space);
  if (!copy->space)
    pv_memory_exhausted();
  pv_memory *memory = &copy->space->memory;
  PV_DETACH(memory, copy->nodes);
  PV_DETACH(memory, copy->offers);
  PV_DETACH(memory, copy->phases);
  PV_DETACH(memory, copy->phased);
  PV_DETACH(memory, copy->projection);
  PV_DETACH(memory, copy->goals);
  PV_DETACH(memory, copy->taken);
  PV_DETACH(memory, copy->cores.terms);
  PV_DETACH(memory, copy->cores.suppositions);
  copy->outbox.count = 0;
  PV_DETACH(memory, copy->outbox);
}

/* Or -1. Once the projection is fixed, one solution ends both alternatives, so those stay together. */
static int32_t oldest_open_level(const pv_search *search) {
  for (int32_t level = 0; level < pv_level_of(search->space); level++)
    if (!search->nodes.at[level].closed)
      return search->nodes.at[level].completes ? -1 : level;
  return -1;
}

bool pv_search_can_split(const pv_search *search) {
  return !search->space->learning && !search->exhausted && oldest_open_level(search) >= 0;
}

void pv_search_split(pv_search *part, pv_search *search) {
  int32_t level = oldest_open_level(search);
  search->is_divided = true;
  search->stride = 0;
  pv_search_clone(part, search);
  search->nodes.at[level].closed = true;
  search->node_count++;
  part->has_offer = part->has_pending = part->solved = false;
  pv_search_resume_at(part, level);
}

void pv_search_diverge(pv_search *search, uint64_t seed) {
  pv_space *space = search->space;
  pv_backtrack(space, 0);
  search->has_offer = search->has_pending = search->solved = false;
  search->random = (pv_random){seed};
  search->restart_gap *= (double)pv_random_between(&search->random, 25, 200) / 100;
  for (int32_t variable = 1; variable < pv_variable_count(space); variable++)
    if (space->activity.standings.at[variable].place != PV_NOT_RANKED)
      pv_raise_score(&space->activity, variable, space->activity.bump * pv_random_below(&search->random, 1024) / 32);
}

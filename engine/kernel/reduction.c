/* Keeping the clause database small: clauses' activity, and forgetting the idle ones. */
#include "engine/kernel/space.h"

#include <assert.h>
#include <stdlib.h>

#define PV_EACH_CLAUSE(clauses, name)                                                                                  \
  for (int32_t name = 0; (name) < (clauses)->arena.count; (name) += pv_clause_at(clauses, name)->size + 1)

static const float decay = 0.999F;
static const float largest_bump = 1e20F;

void pv_bump_clause(pv_space *space, int32_t clause) {
  pv_clause_at(&space->clauses, clause)->activity += space->clauses.bump;
}

void pv_decay_clauses(pv_space *space) {
  pv_clauses *clauses = &space->clauses;
  clauses->bump /= decay;
  if (clauses->bump < largest_bump)
    return;
  PV_EACH_CLAUSE (clauses, name)
    pv_clause_at(clauses, name)->activity /= largest_bump;
  clauses->bump /= largest_bump;
}

static bool is_satisfied(const pv_space *space, const pv_clause *clause) {
  for (int32_t i = 0; i < clause->size; i++)
    if (pv_holds(space, clause->literals[i]))
      return true;
  return false;
}

int64_t pv_open_clauses(const pv_space *space) {
  int64_t count = 0;
  PV_EACH_CLAUSE (&space->clauses, name) {
    const pv_clause *clause = pv_clause_at(&space->clauses, name);
    count += clause->glue == 0 && !is_satisfied(space, clause);
  }
  return count;
}

static int by_value(const void *left, const void *right) {
  float a = *(const float *)left;
  float b = *(const float *)right;
  return (a > b) - (a < b);
}

static float median_activity(pv_space *space) {
  const pv_clauses *clauses = &space->clauses;
  float *activities = pv_scratch(space, (size_t)clauses->forgettable + 1, sizeof *activities);
  size_t count = 0;
  activities[0] = 0;
  PV_EACH_CLAUSE (clauses, name)
    if (pv_clause_at(clauses, name)->glue > PV_KEPT_GLUE)
      activities[count++] = pv_clause_at(clauses, name)->activity;
  qsort(activities, count, sizeof *activities, by_value);
  return activities[count / 2];
}

/* Slides the clauses worth keeping to the front of the arena, without their refuted literals. */
static void compact(pv_space *space, float median) {
  pv_clauses *clauses = &space->clauses;
  int32_t kept = 0;
  clauses->forgettable = 0;
  for (int32_t name = 0, next = 0; name < clauses->arena.count; name = next) {
    const pv_clause *clause = pv_clause_at(clauses, name);
    pv_clause header = *clause;
    next = name + header.size + 1;
    if ((header.glue > PV_KEPT_GLUE && header.activity <= median) || is_satisfied(space, clause))
      continue;
    pv_clause *moved = pv_clause_at(clauses, kept);
    int32_t size = 0;
    for (int32_t i = 0; i < header.size; i++)
      if (!pv_is_refuted(space, clause->literals[i]))
        moved->literals[size++] = clause->literals[i];
    assert(size >= 2);
    *moved = (pv_clause){size, header.glue < size ? header.glue : size, header.activity, 2};
    clauses->forgettable += moved->glue > PV_KEPT_GLUE;
    kept += size + 1;
  }
  clauses->arena.count = kept;
}

static void place_list(pv_list *list, int64_t *total) {
  list->start = (int32_t)*total;
  *total += list->capacity;
}

/* Lays the watch lists out afresh, side by side, with binary clauses first. Bands are cut to the root's new bounds. */
static void rewatch(pv_space *space) {
  pv_clauses *clauses = &space->clauses;
  pv_side *sides = space->store.sides.at;
  clauses->bands.count = 0;
  for (int32_t side = 0; side < space->store.sides.count; side++)
    sides[side].watches = (pv_list){0};
  PV_EACH_CLAUSE (clauses, name)
    for (int i = 0; i < 2; i++)
      sides[pv_clause_at(clauses, name)->literals[i].index ^ 1].watches.start++;
  for (int32_t side = 0; side < space->store.sides.count; side++)
    if (sides[side].watches.start > 0)
      pv_consider_bands(space, side, sides[side].watches.start);
  PV_EACH_CLAUSE (clauses, name)
    for (int i = 0; i < 2; i++) {
      pv_literal refutation = pv_not(pv_clause_at(clauses, name)->literals[i]);
      pv_watch_list(space, refutation.index, refutation.bound)->capacity += 2;
    }
  int64_t total = 0;
  for (int32_t side = 0; side < space->store.sides.count; side++) {
    pv_list *list = &sides[side].watches;
    for (int band = 0; list->capacity < 0 && band < PV_BANDS; band++)
      place_list(&clauses->bands.at[list->start].lists[band], &total);
    if (list->capacity >= 0)
      place_list(list, &total);
  }
  PV_RESERVE(&space->memory, clauses->watches, total);
  clauses->watches.count = (int32_t)total;
  for (int binary = 1; binary >= 0; binary--)
    PV_EACH_CLAUSE (clauses, name) {
      const pv_clause *clause = pv_clause_at(clauses, name);
      for (int i = 0; i < 2 && (clause->size == 2) == binary; i++)
        pv_add_watch(space, clause->literals[i], clause->literals[!i], binary ? PV_BINARY : name);
    }
}

void pv_reduce_clauses(pv_space *space) {
  assert(pv_level_of(space) == 0 && space->trail.events.count == 0);
  compact(space, median_activity(space));
  rewatch(space);
  space->scheduler.work += space->clauses.arena.count / 4;
}

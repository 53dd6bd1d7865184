/* Adding clauses. Propagating them is in watches.c, and forgetting them in reduction.c. */
#include "engine/kernel/space.h"

#include <stdlib.h>

_Static_assert(sizeof(pv_clause) == sizeof(pv_literal), "a clause's header takes one item of the arena");

pv_reason pv_add_clause(pv_space *space, const pv_literal *literals, int32_t count, int32_t glue) {
  pv_clauses *clauses = &space->clauses;
  int32_t name = clauses->arena.count;
  PV_RESERVE(&space->memory, clauses->arena, (int64_t)name + count + 1);
  clauses->arena.count += count + 1;
  pv_clause *clause = pv_clause_at(clauses, name);
  *clause = (pv_clause){.size = count, .glue = glue, .activity = clauses->bump, .resume = 2};
  memcpy(clause->literals, literals, (size_t)count * sizeof *literals);
  clauses->forgettable += glue > PV_KEPT_GLUE;
  for (int i = 0; i < 2 && glue > 0; i++)
    pv_band_if_crowded(space, literals[i].index ^ 1);
  pv_add_watch(space, literals[0], literals[1], count == 2 ? PV_BINARY : name);
  pv_add_watch(space, literals[1], literals[0], count == 2 ? PV_BINARY : name);
  return count == 2 ? pv_given(pv_not(literals[1])) : pv_make_reason(PV_BY_CLAUSE, 0, name, 0);
}

/* A clause posted inside search is a propagator, so that it goes when search backtracks. */
static pv_outcome propagate_clause(pv_space *space, pv_propagator *self) {
  int32_t open = -1;
  int32_t open_count = 0;
  for (int32_t i = 0; i < self->count; i++) {
    if (pv_min(space, self->parameters[i]) >= 1)
      return PV_ENTAILED;
    if (pv_max(space, self->parameters[i]) >= 1) {
      open = i;
      open_count++;
    }
  }
  if (open_count > 1)
    return PV_SLEEP;
  for (int32_t i = 0; i < self->count; i++)
    if (i != open)
      pv_because(space, pv_at_most(self->parameters[i], 0));
  pv_literal last = open < 0 ? PV_FALSE : pv_is_true(self->parameters[open]);
  return pv_tell(space, last, pv_stated(space)) ? PV_ENTAILED : PV_FAILED;
}

static const pv_kind clause_kind = {.name = "or", .propagate = propagate_clause, .events = PV_ON_BOUNDS};

static int by_side_then_weakness(const void *left, const void *right) {
  const pv_literal *a = left;
  const pv_literal *b = right;
  return a->index != b->index ? a->index - b->index : (a->bound < b->bound) - (a->bound > b->bound);
}

/* Keeps the weakest open literal of each side. Returns how many, or -1 if the clause always holds. */
static int32_t simplify(const pv_space *space, pv_literal *literals, int32_t count) {
  qsort(literals, (size_t)count, sizeof *literals, by_side_then_weakness);
  int32_t kept = 0;
  for (int32_t i = 0; i < count; i++) {
    pv_literal literal = literals[i];
    const pv_literal *last = kept > 0 ? &literals[kept - 1] : NULL;
    if (pv_holds(space, literal) || (last && last->index == (literal.index ^ 1) && last->bound + literal.bound >= -1))
      return -1;
    if (!pv_is_refuted(space, literal) && !(last && last->index == literal.index))
      literals[kept++] = literal;
  }
  return kept;
}

void pv_adopt_clause(pv_space *space, pv_literal *literals, int32_t count, int32_t glue) {
  count = simplify(space, literals, count);
  if (count >= 2)
    pv_add_clause(space, literals, count, glue);
  else if (count >= 0)
    pv_tell(space, count ? literals[0] : PV_FALSE, PV_UNEXPLAINED);
}

void pv_post_clause(pv_space *space, const pv_literal *literals, int32_t count) {
  pv_region_mark mark = space->scheduler.scratch.top;
  if (pv_level_of(space) > 0) {
    pv_var *witnesses = pv_scratch(space, (size_t)count, sizeof *witnesses);
    for (int32_t i = 0; i < count; i++)
      witnesses[i] = pv_witness(literals[i]);
    pv_post(space, &clause_kind, witnesses, count, 0, 0);
  } else {
    pv_literal *open = pv_scratch(space, (size_t)count, sizeof *open);
    for (int32_t i = 0; i < count; i++)
      open[i] = literals[i];
    pv_adopt_clause(space, open, count, 0);
  }
  space->scheduler.scratch.top = mark;
}

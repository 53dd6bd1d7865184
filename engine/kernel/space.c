/* The life of a space: making, copying and freeing it. */
#include "engine/kernel/space.h"

#include <math.h>
#include <stdlib.h>

static void start(void *context) {
  pv_new_int(context, 0, 0);
}

/* Takes over a space's shell, whose budget is set, and runs `fill` on it. */
static pv_space *finish(pv_space *space, void (*fill)(void *), void *context) {
  space->memory = (pv_memory){.budget = &space->budget};
  if (pv_memory_try(fill, context))
    return space;
  pv_space_free(space);
  return NULL;
}

static pv_space *new_space(pv_budget *parent, size_t limit, bool learning) {
  pv_space *space = calloc(1, sizeof *space);
  if (!space)
    return NULL;
  space->budget.parent = parent;
  space->budget.limit = limit;
  space->learning = learning;
  space->reasons.moment = INT32_MAX;
  space->scheduler.running = PV_NOBODY;
  space->scheduler.limits = (pv_limits){.deadline = INFINITY, .pause = INFINITY};
  space->clauses.bump = 1;
  space->activity.bump = 1;
  space->activity.integer_weight = 1;
  space->activity.decay = 0.95;
  return finish(space, start, space);
}

pv_space *pv_space_new_in(pv_budget *parent, bool learning) {
  return new_space(parent, 0, learning);
}

pv_space *pv_space_new(bool learning, size_t memory_limit) {
  return new_space(NULL, memory_limit, learning);
}

typedef struct cloning {
  pv_space *copy;
  const pv_space *original;
} cloning;

static void detach(void *context) {
  const cloning *pair = context;
  pv_space *copy = pair->copy;
  pv_memory *memory = &copy->memory;
  pv_store_detach(copy);
  pv_scheduler_detach(copy, pair->original);
  pv_trail_detach(copy, pair->original);
  PV_DETACH(memory, copy->reasons.facts);
  PV_DETACH(memory, copy->clauses.arena);
  PV_DETACH(memory, copy->clauses.watches);
  PV_DETACH(memory, copy->clauses.bands);
  PV_DETACH(memory, copy->differences.edges);
  PV_DETACH(memory, copy->activity.standings);
  PV_DETACH(memory, copy->activity.heap);
}

pv_space *pv_space_clone(const pv_space *space) {
  pv_space *copy = space->memory.exceeded ? NULL : malloc(sizeof *copy);
  if (!copy)
    return NULL;
  memcpy(copy, space, offsetof(pv_space, analysis));
  copy->analysis = (pv_analysis){0};
  copy->audit = (pv_audit){.verified = space->audit.verified};
  copy->budget = (pv_budget){.parent = space->budget.parent, .limit = space->budget.limit};
  return finish(copy, detach, &(cloning){copy, space});
}

void pv_space_free(pv_space *space) {
  while (space) {
    pv_space *witness = space->audit.witness;
    pv_memory_clear(&space->memory);
    free(space);
    space = witness;
  }
}

typedef struct attempt {
  pv_space *space;
  void (*build)(pv_space *space, void *context);
  void *context;
} attempt;

static void run_attempt(void *context) {
  const attempt *call = context;
  call->build(call->space, call->context);
}

bool pv_space_try(pv_space *space, void (*build)(pv_space *space, void *context), void *context) {
  if (!space->memory.exceeded && !pv_memory_try(run_attempt, &(attempt){space, build, context}))
    space->memory.exceeded = true;
  return !space->memory.exceeded;
}

static void propagate(pv_space *space, void *status) {
  *(pv_space_status *)status = pv_propagate(space);
}

pv_space_status pv_space_propagate(pv_space *space) {
  pv_space_status status = PV_SPACE_EXHAUSTED;
  return pv_space_try(space, propagate, &status) ? status : PV_SPACE_EXHAUSTED;
}

int64_t pv_space_propagators(const pv_space *space) {
  return space->scheduler.alive - space->store.opens.count + pv_open_differences(space) + pv_open_clauses(space);
}

/* Breadth-first search: each branch makes two searches of one, and both go to the back of a queue. */
#include "engine/model/solving/prover.h"

typedef struct queued {
  pv_search search;
  int64_t known;
} queued;

typedef struct breadth {
  pv_prover prover;
  PV_VECTOR(queued) queue;
  int32_t first;
} breadth;

static void start(pv_prover *prover) {
  prover->search.depth_limit = 0;
  prover->is_partial = prover->search.walks_by_levels = true;
}

/* Goes on with the first in the queue, and returns the search that it had. */
static queued exchange(breadth *walk) {
  queued next = walk->queue.at[walk->first++];
  int64_t known = walk->prover.known;
  pv_prover_switch(&walk->prover, &next.search, next.known);
  if (2 * walk->first > walk->queue.count) {
    walk->queue.count -= walk->first;
    memmove(walk->queue.at, walk->queue.at + walk->first, (size_t)walk->queue.count * sizeof *walk->queue.at);
    walk->first = 0;
  }
  return (queued){next.search, known};
}

static pv_turn_outcome distribute(pv_prover *prover, const pv_turn *turn) {
  breadth *walk = (breadth *)prover;
  (void)turn;
  pv_search_descend(&prover->search);
  if (!pv_search_can_split(&prover->search))
    return PV_TURN_PAUSED;
  /* A place for the first alternative, which the prover still holds, and one for the second. */
  for (int i = 0; i < 2; i++)
    PV_PUSH(&prover->agent.memory, walk->queue, (queued){.known = prover->known});
  pv_search_split(&walk->queue.at[walk->queue.count - 1].search, &prover->search);
  if (walk->first == walk->queue.count - 2) {
    walk->first++;
  } else {
    queued left = exchange(walk);
    walk->queue.at[walk->queue.count - 2] = left;
  }
  return PV_TURN_PAUSED;
}

static bool renew(pv_prover *prover) {
  breadth *walk = (breadth *)prover;
  if (walk->first == walk->queue.count)
    return false;
  pv_space_free(exchange(walk).search.space);
  return true;
}

static void release(pv_prover *prover) {
  breadth *walk = (breadth *)prover;
  for (int32_t i = walk->first; i < walk->queue.count; i++)
    pv_space_free(walk->queue.at[i].search.space);
}

const pv_manner pv_breadth_first = {sizeof(breadth), start, .at_limit = distribute, .renew = renew, .release = release};

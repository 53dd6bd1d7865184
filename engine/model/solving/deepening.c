/* Iterative deepening: depth-first search to a limit, again and deeper until the limit cuts nothing off. */
#include "engine/model/solving/prover.h"

/* The limit grows by one, and by this share of itself, so that a deep and narrow tree does not take quadratic time. */
enum { GROWTH_DIVISOR = 32 };

typedef struct deepening {
  pv_prover prover;
  pv_search root, spare;
  bool was_cut;
} deepening;

/* Bounds and random choices change the tree between rounds, so a solution's depth does not tell whether it is new. */
static void start(pv_prover *prover) {
  prover->search.depth_limit = 1;
  prover->is_partial = prover->may_repeat = prover->search.walks_by_levels = true;
  pv_search_clone(&((deepening *)prover)->root, &prover->search);
}

static pv_turn_outcome cut_off(pv_prover *prover, const pv_turn *turn) {
  (void)turn;
  ((deepening *)prover)->was_cut = true;
  pv_search_cut_off(&prover->search);
  return PV_TURN_PAUSED;
}

static bool deepen(pv_prover *prover) {
  deepening *walk = (deepening *)prover;
  if (!walk->was_cut)
    return false;
  walk->was_cut = false;
  walk->root.depth_limit += 1 + walk->root.depth_limit / GROWTH_DIVISOR;
  pv_search_clone(&walk->spare, &walk->root);
  pv_prover_switch(prover, &walk->spare, 0);
  pv_space_free(walk->spare.space);
  walk->spare.space = NULL;
  return true;
}

static void release(pv_prover *prover) {
  pv_space_free(((deepening *)prover)->root.space);
  pv_space_free(((deepening *)prover)->spare.space);
}

const pv_manner pv_iterative_deepening = {sizeof(deepening), start, .at_limit = cut_off, .renew = deepen,
                                          .release = release};

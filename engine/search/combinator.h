/* The parts of the solve combinator, for callers that are inside a pv_memory_try and choose their own phases. */
#ifndef PV_SEARCH_COMBINATOR_H
#define PV_SEARCH_COMBINATOR_H

#include "engine/search/search.h"

#include <proviso/solve.h>

/* Propagates at the root. If that ends stable, `offer` has the best suggestion, whose literal is open, or PV_NOBODY. */
pv_space_status pv_propagate_to_offer(pv_space *space, pv_offer *offer);
/* Makes the offer a branch of the search's own. Returns false if every variable is fixed. */
bool pv_offer_own_branch(pv_search *search, pv_offer *offer);
/* Frees what a search that has only given branches holds in its space. */
void pv_end_preview(pv_search *search);
pv_alternatives pv_alternatives_of(pv_space *space, const pv_offer *offer);

#endif

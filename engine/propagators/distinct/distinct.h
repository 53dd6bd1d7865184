/* The propagators of all_different. The first states the constraint, and the others narrow more beside it. */
#ifndef PV_PROPAGATORS_DISTINCT_DISTINCT_H
#define PV_PROPAGATORS_DISTINCT_DISTINCT_H

#include <proviso/propagator.h>

/* Each takes at least two variables. With `except_0`, any number of them may be 0. */
void pv_post_distinct_values(pv_space *space, const pv_var *variables, int32_t count, bool except_0);
void pv_post_distinct_matching(pv_space *space, const pv_var *variables, int32_t count, bool except_0);
/* With `once`, it ceases after its first run. */
void pv_post_distinct_intervals(pv_space *space, const pv_var *variables, int32_t count, bool once);

#endif

/* The agents that find good solutions but prove nothing. Each function makes its agent, not yet enlisted, or returns
 * NULL where the model is not of its kind. */
#ifndef PV_SOLVING_FINDERS_H
#define PV_SOLVING_FINDERS_H

#include "engine/model/solving/team.h"

/* What share of the work a finder deserves by now. It sets its own at the end of each turn. */
double pv_finder_share(const pv_agent *finder);

/* For pv_enlist_finders. `root` is the prover's space, a stable root, which a finder may clone but not keep. */
typedef pv_agent *pv_finder_maker(pv_team *team, const pv_space *root, uint64_t seed);

/* Tabu search, for the makespan of a shop. */
pv_finder_maker pv_new_shop_finder;
/* A genetic search over activity lists, for the makespan of a project. */
pv_finder_maker pv_new_project_finder;
/* Annealing on a list of tasks, for any schedule whose objectives are sums of measures. */
pv_finder_maker pv_new_list_finder;
/* Serial placement with propagation, for a large schedule with general constraints or variables. */
pv_finder_maker pv_new_fitting_finder;
/* Large-neighbourhood search, for any optimisation that has a solution. Its `root` need not be at the root. */
pv_finder_maker pv_new_neighbourhood_finder;

#endif

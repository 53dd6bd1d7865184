/* Why a model has no solution: a minimal set of its own rules that cannot all hold. */
#ifndef PV_CONFLICTS_EXPLAINER_H
#define PV_CONFLICTS_EXPLAINER_H

#include "engine/model/solver.h"

typedef struct pv_explainer pv_explainer;

/* Cheap. The model, which may be a plan's, has been proved infeasible, and that took `proof_seconds`, to which the
 * effort is kept in proportion. It must outlive the explainer, as must the budget and the flag, each of which may be
 * NULL. Returns NULL without memory. */
pv_explainer *pv_explainer_new(const pv_model *model, pv_budget *budget, const atomic_bool *cancelled,
                               double proof_seconds);
/* Takes NULL too. */
void pv_explainer_free(pv_explainer *explainer);

/* Works until soon after pv_now() passes `until`, and returns whether it has ended. A cancel, the deadline (which may
 * be INFINITY, and may move between steps) and a lack of memory end it early. Never unwinds. */
bool pv_explainer_step(pv_explainer *explainer, double until, double deadline);

/* For a result's `conflict`, once it has ended; before that, NULL. It lives as long as
 * the explainer. */
const pv_explanation *pv_explainer_conflict(const pv_explainer *explainer);
/* What can be said where there is no memory for an explainer. */
extern const pv_explanation pv_whole_problem_conflict;

#endif

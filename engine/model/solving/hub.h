/* A solver that searches nothing, and hears instead what the parts of a search have found. Call these between steps,
 * and all but the first after its first step. None unwinds. */
#ifndef PV_SOLVING_HUB_H
#define PV_SOLVING_HUB_H

#include "engine/model/solver.h"

void pv_become_hub(pv_solver *solver);
/* Whether nothing that it could hear would change its result. */
bool pv_hub_has_ended(pv_solver *solver);
/* Whether a step must come before it hears any more. */
bool pv_hub_must_report(pv_solver *solver);
bool pv_hub_is_explaining(const pv_solver *solver);

/* A solution that it has had before is dropped. One that the checker refuses makes the solve fail. */
void pv_hub_take_solution(pv_solver *solver, const pv_solution *solution);
/* Work that a part has done since it last said, and the most memory that it has held. */
void pv_hub_count_work(pv_solver *solver, const pv_statistics *work);
/* No open part has a better solution than the best whose objectives are past these. */
void pv_hub_take_bound(pv_solver *solver, const pv_score *bound);
/* Some part has left out what is no better than this objective. Unless the hub has as good a solution, the solve fails.
 */
void pv_hub_expect(pv_solver *solver, const pv_score *objective);
/* A part is closed that was not searched to the end. */
void pv_hub_note_gap(pv_solver *solver);
void pv_hub_run_out_of_memory(pv_solver *solver);
void pv_hub_fail(pv_solver *solver, const char *cause);
/* No part is left; or `is_whole`, one has proved that the whole problem has no further solution. */
void pv_hub_conclude(pv_solver *solver, bool is_whole);

#endif

/* The further lanes of a solve with several `threads`. These functions are for the solve's own lane. */
#ifndef PV_DAEMON_JOBS_CREW_H
#define PV_DAEMON_JOBS_CREW_H

#include "daemon/jobs/intake.h"
#include "engine/model/solver.h"

typedef struct crew crew;

/* As many lanes as the problem asks for and the pool has threads for, which may be none. They are at rest. Returns NULL
 * without memory; otherwise the crew owns the solver and its problem. */
crew *crew_new(service *backend, pv_solver *solver, problem *subject);
/* Sets them to work, also those that had found nothing to do. */
void crew_call(crew *self);
/* Has them park after the slices that they are in. Returns whether all are out of the solver already. */
bool crew_rest(crew *self);
/* The last lane to leave frees the crew, the solver and the problem. */
void crew_dismiss(crew *self);

#endif

/* A stored result is kept in two parts, so that a large solution is written only when it changes. */
#ifndef PV_DAEMON_STORE_RESULTS_H
#define PV_DAEMON_STORE_RESULTS_H

#include "daemon/store/store.h"

/* The job's summary with its solution, if the record has one. May unwind. */
void results_write(pv_text *out, const job_record *job);

/* Moves a whole result's solution, if it has one, to `solution`, which may be NULL. That leaves a summary. May unwind.
 */
void results_split(pv_text *result, blob **solution);

/* Turns the record of an unfinished job into that of its failure, or with NULL of its cancelling. It keeps its result.
 * Returns the batch of its `done` event. Without memory it returns NULL, and the record is of no use. */
blob *results_end(job_record *job, const char *error);

#endif

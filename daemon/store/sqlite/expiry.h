/* Getting rid of jobs and revisions, a little at a time so that no request waits long. All but the clock are for a
 * transaction. */
#ifndef PV_DAEMON_STORE_SQLITE_EXPIRY_H
#define PV_DAEMON_STORE_SQLITE_EXPIRY_H

#include "daemon/store/sqlite/database.h"

/* A unit of effort deletes a small row, or this much of a large one. */
enum { BYTES_PER_EFFORT = 16 * KIB, EFFORT_PER_JOB = 4 };

typedef struct expiry_outcome {
  int64_t expired, ended_jobs;
  bool has_more;
} expiry_outcome;

/* The job is gone at once. Later steps delete its documents and events. */
void expiry_discard(database *db, int64_t job);
/* Has later steps delete what belongs only to the plan's revisions up to `last`. */
void expiry_discard_revisions(database *db, int64_t plan, int64_t last);
/* Discards jobs that are past a limit, and deletes what discarded jobs and revisions have left. */
expiry_outcome expiry_step(database *db, const store_settings *limits, int64_t effort);
/* Cuts some free pages off the file, if it has many or `has_begun`. Returns whether it did. */
bool expiry_shrink(database *db, bool has_begun);

#endif

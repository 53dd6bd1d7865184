/* A solve's events, as the log of its plan has them. */
#ifndef PV_DAEMON_PLANS_JOURNAL_H
#define PV_DAEMON_PLANS_JOURNAL_H

#include "daemon/store/store.h"

/* The batch with the plan's `seq` and the `revision` in each event, or NULL without memory. It moves the record's
 * last_seq and event_bytes on. It leaves out solutions that a better one in the batch replaces, and all but `done` once
 * the revision has `most_bytes`. */
blob *journal_enter(revision_record *revision, const blob *batch, size_t most_bytes);

/* Like results_end, for a revision. */
blob *journal_end(revision_record *revision, const char *error);

#endif

/* Getting rid of jobs, revisions and whatever else is left over, a little at a time and by one node at a time. */
#ifndef PV_DAEMON_STORE_POSTGRES_SWEEPING_H
#define PV_DAEMON_STORE_POSTGRES_SWEEPING_H

#include "daemon/store/postgres/session.h"

typedef struct sweeping_outcome {
  int64_t expired, ended_jobs;
  bool has_more;
} sweeping_outcome;

/* In a transaction. With nothing to do, it is one statement that only reads. */
sweeping_outcome sweeping_step(session *db, const store_settings *limits);
int64_t sweeping_count_ended(session *db);
/* The bytes of the schema's tables and indexes. */
int64_t sweeping_measure(session *db);

#endif

/* Which jobs were on a worker when the daemon died. Each thread notes its job in a mapped file, which outlives any end
 * of the process, and a thread that crashes marks its note. */
#ifndef PV_DAEMON_JOBS_BLAME_H
#define PV_DAEMON_JOBS_BLAME_H

#include "daemon/store/store.h"

typedef struct blame {
  struct blame_note *notes; /* NULL if the file could not be had: then nobody is blamed */
  atomic_int taken;
} blame;

/* In the store's folder, once the store has locked it. */
void blame_open(blame *self, const char *folder);
void blame_close(blame *self);

/* Adds what the last daemon's death says of the job. Returns whether that is anything. */
bool blame_strike(const blame *self, job_id id, job_strikes *strikes);
/* Forgets that death. Call it before any job runs. */
void blame_clear(blame *self);

/* Around a thread's work on a problem. A solve that is not stored has the empty id. */
void blame_enter(blame *self, const job_id *id);
void blame_leave(void);

#endif

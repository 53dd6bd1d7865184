/* Which jobs were on a worker when the daemon died. Each thread notes its job in a mapped file, which outlives any end
 * of the process, and a thread that crashes marks its note. */
#ifndef PV_DAEMON_JOBS_BLAME_H
#define PV_DAEMON_JOBS_BLAME_H

#include "daemon/store/store.h"

typedef struct blame {
  struct blame_note *notes; /* NULL if the file could not be had: then nobody is blamed */
  int file;                 /* with the notes: its lock keeps other daemons off them */
  atomic_int taken;
} blame;

/* In the store's folder, once the store has locked it. Nodes may share a folder: each takes the first free file. */
void blame_open(blame *self, const char *folder, bool is_node);
void blame_close(blame *self);

/* Adds what the last daemon's death says of the job. Returns whether that is anything. */
bool blame_strike(const blame *self, job_id id, job_strikes *strikes);
/* Gives each job that was on a worker then, once, from a `place` of 0. Returns false at the end. */
bool blame_next(const blame *self, int *place, job_id *id);
/* Forgets that death. Call it before any job runs. */
void blame_clear(blame *self);

/* Around a thread's work on a problem. A solve that is not stored has the empty id. */
void blame_enter(blame *self, const job_id *id);
void blame_leave(void);

#endif

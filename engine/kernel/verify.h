/* The checking build's audit of reasons. In other builds it costs nothing. */
#ifndef PV_KERNEL_VERIFY_H
#define PV_KERNEL_VERIFY_H

#include <proviso/variables.h>

typedef struct pv_audit {
  pv_space *witness; /* the root as it stood, in which reasons are replayed */
  int32_t verified;  /* events */
} pv_audit;

#ifdef PV_CHECKING
/* Aborts unless the facts from `first` on held before `moment` and, with the owner's constraint, imply `needed`. */
void pv_verify_reason(pv_space *space, int32_t owner, int32_t first, int32_t moment, pv_literal needed);
/* Verifies the reason of each new event, whether or not search will ask for it. */
void pv_verify_events(pv_space *space);
#else
#define pv_verify_reason(space, owner, first, moment, needed) ((void)(first))
#define pv_verify_events(space) ((void)0)
#endif

#endif

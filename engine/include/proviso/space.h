/* A computation space: a store of variables, the propagators that narrow them, and the memory of both.
 *
 * Spaces share nothing, so different threads may use different spaces at once. */
#ifndef PROVISO_SPACE_H
#define PROVISO_SPACE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#define PV_API extern "C" __attribute__((visibility("default")))
#else
#define PV_API __attribute__((visibility("default")))
#endif

typedef struct pv_space pv_space;

/* With `learning`, search learns a clause from each failure. `memory_limit` is in bytes, or 0 for none. Returns NULL
 * without memory. */
PV_API pv_space *pv_space_new(bool learning, size_t memory_limit);
/* An independent copy, or NULL without memory. Variables and literals mean the same in both. */
PV_API pv_space *pv_space_clone(const pv_space *space);
PV_API void pv_space_free(pv_space *space);

typedef enum {
  PV_SPACE_FAILED,      /* it has no solution */
  PV_SPACE_STABLE,      /* no propagator can narrow it further */
  PV_SPACE_INTERRUPTED, /* by a limit of the search that runs it; propagating again goes on */
  PV_SPACE_EXHAUSTED    /* out of memory: it can only be freed */
} pv_space_status;

/* Runs propagators until none is runnable. */
PV_API pv_space_status pv_space_propagate(pv_space *space);

/* Calls `build`, and returns false if memory ran out, which leaves `build` at once and the space exhausted. Callbacks
 * always run under such a guard. Creating and posting outside one may pass the limit, which the next propagation
 * reports, and ends the process if the system itself has no memory left. */
PV_API bool pv_space_try(pv_space *space, void (*build)(pv_space *space, void *context), void *context);

/* How many propagators are not yet entailed. */
PV_API int64_t pv_space_propagators(const pv_space *space);

/* How every space begins. It lets the commonest reads be inline; use those instead of it. */
typedef struct pv_space_head {
  int64_t *bounds;
  bool explaining;
} pv_space_head;

#endif

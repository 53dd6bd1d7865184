/* Starts and sizes, as the relations take them, made into claims on a resource. */
#ifndef PV_SCHEDULING_RELATIONS_SPANS_H
#define PV_SCHEDULING_RELATIONS_SPANS_H

#include "engine/scheduling/cumulative/cumulative.h"

#include <proviso/relation.h>

/* Imposes that the sizes and demands are at least zero, and gives each span an end. Without `demands`, each is 1.
 * Returns scratch memory, or NULL on failure. */
pv_claim *pv_claim_spans(pv_space *space, const pv_argument *starts, const pv_argument *sizes,
                         const pv_argument *demands);

#endif

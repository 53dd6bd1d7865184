/* pv_post_sequence for a machine that has no matrix of orders. */
#ifndef PV_SCHEDULING_LONG_SEQUENCE_H
#define PV_SCHEDULING_LONG_SEQUENCE_H

#include "engine/scheduling/sequence/sequence.h"

void pv_post_long_sequence(pv_space *space, const pv_machine_task *operations, int32_t count,
                           const pv_changeovers *changeovers, const pv_var *total);

#endif

/* The decoder's resources: finding the next task its slot, and putting tasks on and taking them off. */
#ifndef PV_LISTS_PLACING_H
#define PV_LISTS_PLACING_H

#include "engine/model/lists/decoder.h"

/* The slot that its wish gives the task, which is next in the list. */
pv_booking pv_find_slot(pv_decoder *decoder, int32_t task);
/* Puts the next task of the list into its slot. */
void pv_occupy_next(pv_decoder *decoder);
/* Puts on or takes off tasks until so many are on the resources. */
void pv_seek_depth(pv_decoder *decoder, int32_t depth);

#endif

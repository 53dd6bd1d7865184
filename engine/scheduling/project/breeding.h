/* Ways to make a new activity list, for decoding in a given direction. Each keeps the precedences. They use the
 * decoder's working space and random numbers, and count their work there. */
#ifndef PV_SCHEDULING_BREEDING_H
#define PV_SCHEDULING_BREEDING_H

#include "engine/scheduling/project/decoder.h"

typedef struct pv_parent {
  const int32_t *order, *methods;
} pv_parent;

/* Puts first the tasks with the longest path after them. With noise, the methods and the lengths are random. */
void pv_sample_plan(pv_decoder *decoder, pv_project_plan *plan, int direction, bool with_noise);
/* Cuts the mother's list in three, and gives either the middle or the two ends the father's order and methods. */
void pv_cross_plans(pv_decoder *decoder, pv_project_plan *child, pv_parent mother, pv_parent father);
/* Moves a few tasks, changes a few methods, and tries to bring the methods within the budgets. */
void pv_mutate_plan(pv_decoder *decoder, pv_project_plan *plan, int direction);

#endif

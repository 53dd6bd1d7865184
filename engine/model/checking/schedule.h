/* The checker's rules for tasks, precedences and resources, and the measures of a schedule. */
#ifndef PV_CHECKING_SCHEDULE_H
#define PV_CHECKING_SCHEDULE_H

#include "engine/model/model.h"
#include "engine/support/text.h"

typedef struct pv_inspection {
  const pv_model *model;
  const pv_placement *placements;
  pv_memory *memory;
  pv_text *pointer, *detail; /* for the first rule that is broken */
} pv_inspection;

/* The other two need a schedule that has passed this one. */
bool pv_inspect_tasks(const pv_inspection *check);
bool pv_inspect_precedences(const pv_inspection *check);
bool pv_inspect_resources(const pv_inspection *check);

/* The setups between all neighbours in a valid schedule. */
__int128 pv_sum_setups(const pv_model *model, const pv_placement *placements, pv_memory *memory);
/* The value of a measure, such as PV_OP_MAKESPAN, in a valid schedule. It stops growing just past PV_MAX_VALUE. */
int64_t pv_measure_schedule(const pv_model *model, const pv_placement *placements, pv_op measure, pv_memory *memory);

#endif

/* How much one move tends to change each total, so that prices can be set without regard to a problem's scale. */
#ifndef PV_LISTS_UNITS_H
#define PV_LISTS_UNITS_H

#include "engine/model/lists/decoder.h"

typedef struct pv_units {
  double of[PV_TOTAL_COUNT];
} pv_units;

pv_units pv_measure_units(const pv_workload *load);
double pv_unit_of_goal(const pv_units *units, const pv_workload *load, const pv_linear_goal *goal);
/* The count of tardy tasks and the greatest tardiness are flat almost everywhere. This adds a little of the total
 * tardiness, which gives them a slope. */
void pv_slope_prices(const pv_units *units, pv_prices *prices);

#endif

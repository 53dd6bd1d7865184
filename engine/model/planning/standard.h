/* Which of two schedules a plan prefers: first one that is good enough, and then the one that moves less. */
#ifndef PV_PLANNING_STANDARD_H
#define PV_PLANNING_STANDARD_H

#include "engine/model/check.h"

/* Goals are objectives, negated where they are maximised. Their count is -1 where there is no schedule. */
typedef struct pv_merit {
  pv_score goals;
  int64_t moved, shift;
} pv_merit;

static const pv_merit pv_no_merit = {.goals.count = -1};

static inline bool pv_has_merit(const pv_merit *merit) {
  return merit->goals.count >= 0;
}

/* Whether the model's hint has the task somewhere else: at another start, in another mode, or not at all. */
bool pv_has_moved(const pv_model *model, int32_t task, const pv_placement *placed);
pv_merit pv_merit_of(const pv_model *model, const pv_solution *solution, const pv_score *objective);
/* From goals to objectives, and back. */
pv_score pv_flip_score(const pv_model *model, pv_score score);

/* Negative if the first is better, by the first goal in which they differ. */
int pv_compare_goals(const pv_score *one, const pv_score *other);
/* The goals if all work ended now. Fractions of a goal count from there, lest a long past make every gain look small.
 */
pv_score pv_origin_of(const pv_model *remainder, int64_t now, pv_memory *memory);
double pv_open_part(int64_t goal, int64_t origin);
/* The worst that is within the tolerance of that goal. */
int64_t pv_tolerated(int64_t goal, int64_t origin, double tolerance);
/* Whether each of its goals is within the target's. */
bool pv_meets(const pv_merit *merit, const pv_score *target);
/* By goals, and then by moves. */
bool pv_is_better(const pv_merit *one, const pv_merit *other);
/* By moves if both meet the target. */
bool pv_is_preferred(const pv_merit *one, const pv_merit *other, const pv_score *target);

#endif

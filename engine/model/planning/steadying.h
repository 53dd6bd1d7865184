/* Simulated annealing for the fewest moved tasks, among the schedules that meet a target.
 *
 * A moved task has a fixed price. Each goal's price rises while the goal is missed and falls while it is met, so the
 * search keeps crossing the target's edge. */
#ifndef PV_PLANNING_STEADYING_H
#define PV_PLANNING_STEADYING_H

#include "engine/model/lists/moves.h"
#include "engine/model/lists/units.h"
#include "engine/model/planning/standard.h"

typedef struct pv_steadying {
  pv_decoder *decoder;
  pv_mover mover;
  pv_units units;
  pv_score target;
  bool pursues;
  int64_t origin;    /* of the first goal */
  double steps_left; /* its owner's guess, so that the last round ends in time */
  pv_booking *best;
  pv_merit merit; /* of the best */
  bool has_news;  /* the best has changed since this was cleared */
  pv_prices prices;
  double weights[PV_MAX_OBJECTIVES], temperature, penalty;
  int32_t round, place;
  int64_t quota;                     /* of moved tasks that this sweep may yet try */
  int64_t round_began, round_length; /* in the decoder's steps */
} pv_steadying;

/* The decoder has anchors, and the schedule to begin with, which need not be valid. */
void pv_open_steadying(pv_steadying *steadying, pv_decoder *decoder, int64_t origin, pv_memory *memory);
/* Until the first, any valid schedule will do. While it pursues, it also lowers the target wherever few moves
 * gain much. */
void pv_aim_steadying(pv_steadying *steadying, const pv_score *target, bool pursues);
/* Makes a valid solution its best, if that is to be preferred. */
void pv_steadying_adopt(pv_steadying *steadying, const pv_solution *solution, const pv_merit *merit);
/* Works for so many of the decoder's steps. */
void pv_steady(pv_steadying *steadying, int64_t steps);

#endif

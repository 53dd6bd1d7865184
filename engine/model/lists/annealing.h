/* Simulated annealing on a list of tasks, in rounds that grow longer and each begin at the best schedule. */
#ifndef PV_LISTS_ANNEALING_H
#define PV_LISTS_ANNEALING_H

#include "engine/model/lists/moves.h"
#include "engine/model/lists/units.h"

typedef struct pv_annealing {
  pv_decoder decoder;
  pv_mover mover;
  pv_booking *best;
  pv_score best_goals; /* its count is 0 until there is a valid schedule */
  pv_units units;
  pv_prices prices; /* such that one move tends to cost about 1 */
  double temperature, penalty;
  int32_t round, place;
  int64_t round_began, round_length; /* in the decoder's steps */
} pv_annealing;

/* It begins like `first`, which need not be valid. It must not move afterwards. */
void pv_open_annealing(pv_annealing *annealing, const pv_workload *load, const pv_linear_goals *goals,
                       const pv_booking *first, uint64_t seed, pv_memory *memory);
/* In units of about 20 ns. */
int64_t pv_annealing_work(const pv_annealing *annealing);
void pv_anneal(pv_annealing *annealing, int64_t work_limit);
/* Makes a valid solution its best, if it is better. */
void pv_annealing_adopt(pv_annealing *annealing, const pv_solution *solution, const pv_score *goals);

/* Whether one has goals, and the other has none or worse. */
bool pv_are_goals_better(const pv_score *one, const pv_score *other);

#endif

/* The schedules that a plan chooses between, all checked against its remainder. */
#ifndef PV_PLANNING_SHORTLIST_H
#define PV_PLANNING_SHORTLIST_H

#include "engine/model/planning/standard.h"

typedef struct pv_contender {
  pv_solution solution;
  pv_merit merit;
} pv_contender;

typedef struct pv_shortlist {
  const pv_model *model;
  pv_contender best;      /* by its goals */
  pv_contender steadiest; /* the one preferred among those that came of trying to move little */
  pv_contender shown;
  /* What is good enough: the tolerance above the best, but never worse than what has been shown. */
  pv_score target, origin;
  double tolerance;
} pv_shortlist;

void pv_open_shortlist(pv_shortlist *list, const pv_model *remainder, int64_t now, pv_memory *memory);

/* Enters a solution that the checker has passed, with these objectives. Returns whether it is kept. */
bool pv_enter(pv_shortlist *list, const pv_solution *solution, const pv_score *objective, bool is_steady);
/* The same, for a steady one that may be wrong. Working space comes from `memory`. */
typedef enum { PV_ENTRY_KEPT, PV_ENTRY_PASSED_OVER, PV_ENTRY_WRONG } pv_entering;
pv_entering pv_check_and_enter(pv_shortlist *list, const pv_solution *solution, pv_memory *memory);

/* From now on, only what is as good as the best is good enough. */
void pv_end_tolerance(pv_shortlist *list);

/* What the plan would settle for now. Its merit may be none. */
const pv_contender *pv_choice_of(const pv_shortlist *list);
/* Whether it is better than what has been shown, or as good and moves less. */
bool pv_is_news(const pv_shortlist *list, const pv_contender *entry);
void pv_show(pv_shortlist *list, const pv_contender *entry);

#endif

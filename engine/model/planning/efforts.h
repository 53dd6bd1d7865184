/* The searches of a plan's solve, which share a shortlist, and how they take turns. */
#ifndef PV_PLANNING_EFFORTS_H
#define PV_PLANNING_EFFORTS_H

#include "engine/model/planning/shortlist.h"
#include "engine/model/planning/steadying.h"
#include "engine/model/solver.h"

typedef enum { PV_EFFORT_FREE, PV_EFFORT_ANNEALING, PV_EFFORT_POLISHING, PV_EFFORT_COUNT } pv_effort;

typedef struct pv_efforts {
  pv_model *model; /* the remainder */
  pv_budget *budget;
  pv_memory memory, passing;
  pv_shortlist list;
  double spent[PV_EFFORT_COUNT];   /* seconds */
  double charged[PV_EFFORT_COUNT]; /* those, each over the share that it had */
  double improved_at, steadied_at; /* the best, and the choice: in seconds spent by all */
  bool has_anchors;
  int32_t fixed, unavoidable; /* tasks with only one place, and those of them that have moved there */
  pv_statistics retired;      /* of the solvers that are gone */
  /* The free search, which does not mind what moves. It stays until the end, since other threads may hold it. */
  pv_solver *_Atomic free;
  bool is_free_done;
  int64_t offered; /* how many gains of the others it has been told of */
  int64_t gains;
  /* The annealing. */
  bool anneals;
  int32_t refusals;
  pv_workload load;
  pv_linear_goals goals;
  pv_decoder decoder;
  pv_steadying steadying;
  pv_score annealed_for;
  pv_solution draft;
  /* The polishing, for one target. */
  pv_model polish;
  pv_solver *polisher;
  pv_score polished_for;
  bool is_polish_done; /* no more can come of it for that target */
  bool is_steadiest;   /* as it has proved */
} pv_efforts;

/* These two may unwind. The first takes a zeroed structure with its budget, and enters the repaired schedule, if it
 * can make one. */
void pv_open_efforts(pv_efforts *efforts, const pv_model *plan);
/* Gives one search a turn, which ends by about `until`. It returns the free search's event, if there is one. */
const pv_report *pv_make_effort(pv_efforts *efforts, double until, double seconds_left);
void pv_close_efforts(pv_efforts *efforts);

double pv_time_spent(const pv_efforts *efforts);
/* Whether the free search has ended, and fewer moves are proved impossible or have long not been found. */
bool pv_are_efforts_over(const pv_efforts *efforts);
/* All but the seconds and the memory. */
void pv_count_efforts(const pv_efforts *efforts, pv_statistics *statistics);

#endif

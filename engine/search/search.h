/* Search inside one space, as a state machine: run it for a while, and it returns where it can go on.
 *
 * In a learning space it learns a clause from each failure and restarts now and then. Otherwise it is depth first. */
#ifndef PV_SEARCH_SEARCH_H
#define PV_SEARCH_SEARCH_H

#include "engine/kernel/space.h"
#include "engine/support/random.h"

/* A split of the search space: `literal` first, then its negation. */
typedef struct pv_branch {
  pv_literal literal;
  int32_t suggester; /* the propagator whose suggestion it takes or overrules, or PV_NOBODY */
} pv_branch;

/* Where search stands at one level. */
typedef struct pv_node {
  pv_branch branch; /* that opened the next level */
  int32_t unfixed;  /* no variable before this one is */
  int64_t demands;  /* how many have been imposed */
} pv_node;

typedef enum {
  PV_SEARCH_PAUSED,    /* at a limit of time or work */
  PV_SEARCH_SOLVED,    /* every variable of the space is fixed */
  PV_SEARCH_SUGGESTED, /* `offer` holds a sample of the suggestions */
  PV_SEARCH_EXHAUSTED  /* no further solution meets the demands */
} pv_search_event;

/* A suggestion, and who wrote it: PV_NOBODY for search itself. */
typedef struct pv_offer {
  pv_suggestion suggestion;
  int32_t suggester;
} pv_offer;

typedef struct pv_search {
  pv_space *space; /* its memory holds the vectors here */
  pv_random random;
  PV_VECTOR(pv_node) nodes;   /* one for each level */
  PV_VECTOR(pv_offer) offers; /* without learning, those behind the nodes' branches */

  /* Posts what every further solution must meet. See pv_search_demand. */
  void (*impose)(pv_space *space, void *context);
  void *context;
  int64_t demands;

  bool samples; /* whether to stop for PV_SEARCH_SUGGESTED */
  int64_t next_sample, sample_gap;
  pv_offer offer;
  bool has_offer, solved, exhausted;

  double restart_gap, clause_limit;
  int64_t next_restart;
  int64_t node_count, failure_count;
} pv_search;

/* The search uses the space, which is at its root, from now on. */
void pv_search_start(pv_search *search, pv_space *space, uint64_t seed);
/* Lets a learning search choose the variable by its activity. It fixes the others last, each to its least value. */
void pv_search_rank(pv_search *search, pv_var x);
/* Draws a learning search toward this value. */
void pv_search_aim(pv_search *search, pv_var x, int64_t value);
/* Draws it toward the solution that the space holds. */
void pv_search_aim_here(pv_search *search);
/* Says that `impose` now asks for more. Search calls it wherever it has to. */
void pv_search_demand(pv_search *search);

/* Runs until something happens, a limit of the space is reached, or the space's work passes `work_limit`. */
pv_search_event pv_search_run(pv_search *search, int64_t work_limit);

/* branching.c */

/* Asks every propagator that has a stream, and takes the tightest suggestion. The space is stable. */
bool pv_best_offer(pv_space *space, pv_offer *offer);
/* Returns false if every variable is fixed. */
bool pv_choose_branch(pv_search *search, pv_branch *branch);
/* Tells a propagator what became of its suggestion. */
void pv_answer_offer(pv_space *space, const pv_offer *offer, int alternative);

#endif

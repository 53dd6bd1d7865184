/* Search inside one space, as a state machine: run it for a while, and it returns where it can go on.
 *
 * In a learning space it learns a clause from each failure and restarts now and then. Otherwise it is depth first. */
#ifndef PV_SEARCH_SEARCH_H
#define PV_SEARCH_SEARCH_H

#include "engine/kernel/open.h"
#include "engine/search/cores.h"
#include "engine/search/restarts.h"
#include "engine/support/random.h"

#include <proviso/search.h>

/* A split of the search space: `literal` first, then its negation. */
typedef struct pv_branch {
  pv_literal literal;
  bool exact;        /* read the literal as "equals its bound". Never in a learning space */
  int32_t suggester; /* the propagator whose suggestion it takes or overrules, or PV_NOBODY */
} pv_branch;

/* One alternative of a branch. */
typedef struct pv_half {
  pv_branch branch;
  bool is_first;
  int32_t level; /* among a search's `taken`, that of its node */
} pv_half;

/* Where search stands at one level. */
typedef struct pv_node {
  pv_branch branch; /* that opened the next level */
  bool closed;      /* that branch's other alternative is not this search's to take */
  bool reversed;    /* its second alternative was taken first */
  bool completes;   /* the projection was fixed before that branch */
  bool plunges;     /* no limit of depth applies from here down */
  /* Nothing before these places is unfixed: among all variables, the phases' and the projection's. */
  int32_t unfixed, phased, projected;
  int32_t supposed; /* so many of the cores' suppositions hold */
  int32_t depth;    /* branches taken to get here */
  int64_t demands;  /* how many have been imposed */
} pv_node;

typedef struct pv_search_phase {
  int32_t end; /* of its variables among all the phases' */
  pv_selection select;
  pv_value_order value;
  bool own; /* not asked for, so it need not be followed exactly */
} pv_search_phase;

/* Where a branch comes from. */
typedef enum {
  PV_ORIGIN_ADVICE,    /* a phase that was asked for, a propagator, or what search has learnt */
  PV_ORIGIN_OWN_PHASE, /* see pv_search_fall_back_on */
  PV_ORIGIN_LEFTOVER   /* the first variable that is still open */
} pv_origin;

typedef struct pv_goal {
  pv_var x;
  int64_t best;
  bool is_halved; /* its values stand for many, so search tries first for `halfway` */
  int64_t halfway;
} pv_goal;

typedef enum {
  PV_SEARCH_PAUSED,    /* at a limit of time, work or failures */
  PV_SEARCH_SOLVED,    /* every variable of the space is fixed */
  PV_SEARCH_SUGGESTED, /* `offer` holds a suggestion, and `pending` the branch that search takes next */
  PV_SEARCH_AT_LIMIT,  /* of depth, in a stable space. It takes `pending` next, unless it is cut off */
  PV_SEARCH_EXHAUSTED  /* no further solution meets the demands */
} pv_search_event;

/* A suggestion, and who wrote it. For PV_NOBODY it is the search's own `branch`. */
typedef struct pv_offer {
  pv_suggestion suggestion;
  int32_t suggester;
  pv_branch branch;
} pv_offer;

enum { PV_LONGEST_SHARED = 24 };

typedef struct pv_short_clause {
  int32_t count, glue;
  pv_literal literals[PV_LONGEST_SHARED];
} pv_short_clause;

/* How a search raises the first goal's lower bound: it supposes that the goal is within `step` of that, and refutes it.
 */
typedef struct pv_raising {
  bool is_on;
  int64_t step, supposed;
  int64_t since; /* in failures */
} pv_raising;

/* The space's memory holds the vectors. */
struct pv_search {
  pv_space *space;
  pv_random random;
  PV_VECTOR(pv_node) nodes;   /* one for each level */
  PV_VECTOR(pv_offer) offers; /* without learning, those behind the nodes' branches */

  PV_VECTOR(pv_search_phase) phases;
  PV_VECTOR(pv_var) phased;
  bool follows_phases; /* exactly; otherwise a learning search follows them between every other pair of restarts */
  bool weighs_failures;
  bool is_steered;      /* a client chooses the side, so suggestions lead and are left as they are */
  bool walks_by_levels; /* so it plunges where levels would be too many: see pv_avoid_creeping */
  bool scouts;          /* and it begins depth first, since no solution is near the root to give a bound */
  bool leaves_times;    /* the leftover variables are times of tasks whose orders are fixed */

  PV_VECTOR(pv_var) projection;
  bool projects;
  bool may_repeat; /* it has branched on something else while the projection was open */

  PV_VECTOR(pv_goal) goals; /* to minimise, most important first */
  bool has_best;
  bool halves_goals;
  int64_t stride;         /* how far below the best it tries first */
  int64_t easy_solutions; /* in a row */
  int64_t failures_at_best;
  pv_raising raising;
  pv_cores cores;
  /* Optional: posts what every further solution must meet besides. See pv_search_demand. */
  void (*impose)(pv_space *space, void *context);
  void *context;
  int64_t demands;

  /* Good clauses over the first so many variables, which its rivals have too, are copied to the outbox. */
  int32_t common_variables;
  PV_VECTOR(pv_short_clause) outbox;

  bool samples; /* whether to stop for PV_SEARCH_SUGGESTED now and then */
  int64_t next_sample, sample_gap;
  pv_offer offer;
  pv_branch pending;
  pv_origin origin; /* of `pending` */
  bool reverses;    /* it takes the second alternative of `pending` first */
  bool has_offer, has_pending, solved, exhausted;
  int32_t depth_limit;
  bool is_divided; /* others have parts of its tree, so it never returns to the root */
  /* If it `keeps_track`, most of the second alternatives that lead to where a depth-first search is, oldest first.
   * Those past the current level are stale. */
  bool keeps_track;
  PV_VECTOR(pv_half) taken;

  double glue;                  /* how many levels the clauses learnt lately span, on average */
  pv_restart_rule restart_rule; /* for a learning search that follows its phases exactly */
  double restart_gap, clause_limit;
  int64_t next_restart, restarts;
  int64_t node_count, failure_count, failure_limit;
};

/* search.c */

/* The search uses the space, which is at its root, from now on. */
void pv_search_start(pv_search *search, pv_space *space, uint64_t seed);
/* For a learning search that follows its phases exactly, and has not begun. */
void pv_search_restart_by(pv_search *search, pv_restart_rule rule);
/* Says that `impose` now asks for more. Search calls it wherever it has to. */
void pv_search_demand(pv_search *search);
/* Runs until something happens, a limit of the space is reached, or the space's work passes `work_limit`. */
pv_search_event pv_search_run(pv_search *search, int64_t work_limit);

void pv_tell_alternative(pv_space *space, pv_branch branch, bool first);

/* These two follow PV_SEARCH_AT_LIMIT, without learning: take the pending branch, or leave out all below this node. */
void pv_search_descend(pv_search *search);
void pv_search_cut_off(pv_search *search);
/* Backtracks to an open node and takes its other alternative. */
void pv_search_resume_at(pv_search *search, int32_t level);

static inline pv_node *pv_current_node(const pv_search *search) {
  return &search->nodes.at[pv_level_of(search->space)];
}

static inline bool pv_is_open(const pv_space *space, pv_literal literal) {
  return !pv_holds(space, literal) && !pv_is_refuted(space, literal);
}

/* parts.c. The search is not in the middle of a propagation. The caller frees the copy's space, even if these unwind.
 */

void pv_search_clone(pv_search *copy, const pv_search *search);
/* Whether a depth-first search has an alternative to give away. */
bool pv_search_can_split(const pv_search *search);
/* Gives the oldest such to `part`. */
void pv_search_split(pv_search *part, pv_search *search);
/* Sends a learning search from its root along another way. */
void pv_search_diverge(pv_search *search, uint64_t seed);

/* goals.c */

void pv_search_add_goal(pv_search *search, pv_var x);
/* Demands solutions that are better than one with these values of the goals. */
void pv_search_improve_on(pv_search *search, const int64_t *values);
/* Makes a learning search, which is at its root, work on the bound instead of on a better solution. */
void pv_search_raise_bound(pv_search *search);
void pv_impose_goals(pv_search *search);
/* At the root, a bound on a goal that is worth trying first. */
bool pv_branch_on_goal(pv_search *search, pv_branch *branch);
/* Once there is a solution, makes the better half of the first open goal the pending branch. Returns whether it did. */
bool pv_halve_goal(pv_search *search);

/* phases.c */

void pv_search_add_phase(pv_search *search, const pv_var *variables, int32_t count, pv_selection select,
                         pv_value_order value);
/* Adds a phase of the search's own, after all those that were asked for. */
void pv_search_fall_back_on(pv_search *search, const pv_var *variables, int32_t count);
/* Makes solutions count as one if they agree on these. Depth-first search then leaves out most repeats. */
void pv_search_project(pv_search *search, const pv_var *variables, int32_t count);
bool pv_branch_in_phase(pv_search *search, bool own_too, pv_branch *branch);
/* The least value first, or the lower half if that has just failed in a wide domain. */
pv_literal pv_lowest_first(const pv_search *search, pv_var x);
pv_literal pv_lower_half(const pv_space *space, pv_var x);
/* Whether the branch is on a variable with too many values to try one by one. */
bool pv_is_wide(const pv_space *space, pv_branch branch);
/* Notes in the current node how a branch stands to the projection. */
void pv_track_projection(pv_search *search, pv_branch branch);

/* branching.c */

/* Lets a learning search choose the variable by its activity. */
void pv_search_rank(pv_search *search, pv_var x);
void pv_search_rank_all(pv_search *search);
/* Draws a learning search toward this value. */
void pv_search_aim(pv_search *search, pv_var x, int64_t value);
/* Draws it toward the solution that the space holds. */
void pv_search_aim_here(pv_search *search);
/* Asks every propagator that has a stream, and takes the tightest suggestion. The space is stable. */
bool pv_best_offer(pv_space *space, pv_offer *offer);
/* That, or else the branch that search would take. Returns false if every variable is fixed. */
bool pv_search_preview(pv_search *search, pv_offer *offer);
/* Returns false if every variable is fixed. */
bool pv_choose_branch(pv_search *search, pv_branch *branch);
/* Labelling times or wide domains takes more levels than a walk by levels can afford, so it goes on depth first. Any
 * search halves its goal before it labels a wide domain, lest it improve by one unit at a time. */
void pv_avoid_creeping(pv_search *search);
/* Tells a propagator what became of its suggestion. */
void pv_answer_offer(pv_space *space, const pv_offer *offer, int alternative);

#endif

/* Core-guided search: raising the lower bound of a goal that is a sum (Andres and others, "Unsatisfiability-based
 * optimization in clasp", 2012; Gange and others, "Core-guided and core-boosted search for CP", 2020).
 *
 * Search supposes that every term has its least value. A core is a set of terms that cannot all have it. Their sum
 * becomes a term of its own, with a higher least value, and they give up as much weight as the lightest has. */
#ifndef PV_SEARCH_CORES_H
#define PV_SEARCH_CORES_H

#include "engine/support/vector.h"

#include <proviso/library.h>

typedef struct pv_cost_term {
  pv_var x;
  int64_t weight;
  bool waits; /* a new sum is not supposed until the older terms give no more cores */
} pv_cost_term;

/* The goal equals the weighted sum of the terms and the constant. The space's memory holds the vectors. */
typedef struct pv_cores {
  bool is_on;
  bool is_stale; /* the suppositions are to be made afresh, at the root */
  PV_VECTOR(pv_cost_term) terms;
  int64_t constant;
  int64_t stratum; /* only terms of at least this weight are supposed */
  PV_VECTOR(pv_literal) suppositions;
  int64_t patience, since;    /* in failures: how long it goes without a core before it supposes more, and from when */
  int64_t first_bound, bound; /* of the goal when it began, and what its cores have proved */
  int64_t began_at, risen_at; /* in work */
} pv_cores;

typedef struct pv_search pv_search;

/* The search learns and is at its root. Its first goal is this sum, which must be as pv_addends says. */
void pv_search_by_cores(pv_search *search, const pv_term *terms, int32_t count, int64_t constant);
/* In a stable space. Returns whether it changed the space, which then needs propagating; it is otherwise ready for
 * pv_branch_on_supposition. */
bool pv_work_on_cores(pv_search *search);
/* Returns false if every supposition holds. */
bool pv_branch_on_supposition(pv_search *search, pv_literal *literal);
/* After a solution, or a long time without a core. */
void pv_suppose_more(pv_search *search);

#endif

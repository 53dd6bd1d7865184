/* Clauses of bound literals, each watched by two of them. */
#ifndef PV_KERNEL_CLAUSES_H
#define PV_KERNEL_CLAUSES_H

#include "engine/support/pool.h"

#include <proviso/reasons.h>

/* No two of its literals are on the same side. The first two are watched. */
typedef struct pv_clause {
  int32_t size;
  int32_t glue; /* of a learnt clause, how many levels it spanned; 0 for one that must be kept */
  float activity;
  int32_t resume; /* where the last look for a new watch ended */
  pv_literal literals[];
} pv_clause;

enum { PV_BINARY = -1 };

typedef struct pv_watch {
  int64_t refuted_at; /* the watched literal is false once the list's side has this bound */
  int64_t blocker_bound;
  int32_t blocker_side; /* another literal of the clause: while it holds, the clause need not be read */
  int32_t clause;       /* or PV_BINARY, where the blocker is all the rest */
} pv_watch;

enum { PV_BANDS = 64 };

/* The watches of a side that has many, sorted into bands of its values, so that a bound that moves a little reads few.
 */
typedef struct pv_bands {
  int64_t lowest;
  int shift;         /* a band spans 2 to this power */
  uint64_t occupied; /* a bit for each band that may have watches */
  pv_list lists[PV_BANDS];
} pv_bands;

typedef struct pv_clauses {
  PV_VECTOR(pv_literal) arena; /* a clause is named by its place here; its header takes one item */
  PV_VECTOR(pv_watch) watches;
  PV_VECTOR(pv_bands) bands;
  int32_t forgettable; /* learnt clauses of more glue than is kept for good */
  float bump;
} pv_clauses;

enum { PV_KEPT_GLUE = 3 };

static inline pv_clause *pv_clause_at(const pv_clauses *clauses, int32_t clause) {
  return (pv_clause *)(clauses->arena.at + clause);
}

/* Adds a clause of two or more literals, watching the first two. Returns the reason by which it implies the first. */
pv_reason pv_add_clause(pv_space *space, const pv_literal *literals, int32_t count, int32_t glue);
/* At the root, simplifies a clause in place and adds it, or tells what is left of it. */
void pv_adopt_clause(pv_space *space, pv_literal *literals, int32_t count, int32_t glue);
void pv_add_watch(pv_space *space, pv_literal watched, pv_literal blocker, int32_t clause);
/* Gives an unbanded side with no watches its bands, if it is no Boolean and expects enough watches. */
void pv_consider_bands(pv_space *space, int32_t side, int32_t expected);
/* Likewise for a side with watches. No list is being visited. */
void pv_band_if_crowded(pv_space *space, int32_t side);
/* The list for watches on a side at this threshold. */
pv_list *pv_watch_list(pv_space *space, int32_t side, int64_t refuted_at);
/* Visits the clauses that an event may have made unit. Returns false on failure. */
bool pv_watch_event(pv_space *space, int32_t event);
/* How many of the clauses that must be kept have no literal that holds. */
int64_t pv_open_clauses(const pv_space *space);
void pv_bump_clause(pv_space *space, int32_t clause);
void pv_decay_clauses(pv_space *space);
/* In a stable root, drops satisfied clauses, and the less active half of the forgettable ones. */
void pv_reduce_clauses(pv_space *space);

#endif

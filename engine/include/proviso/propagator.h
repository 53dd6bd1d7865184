/* Propagators: agents that narrow their parameters' domains, as in "Extending a Concurrent Constraint Language by
 * Propagators" (Müller and Würtz, 1997).
 *
 * The kernel wakes, schedules, restores and copies them. For that, a propagator's data and state hold no pointer to
 * anything but constants: only values, variables, literals and indexes. Callbacks run on many threads at once, so they
 * keep nothing in mutable globals; and they may be left at any call that allocates, so they own no malloc'ed memory. */
#ifndef PROVISO_PROPAGATOR_H
#define PROVISO_PROPAGATOR_H

#include <proviso/narrowing.h>

/* What a callback sees of its propagator. */
typedef struct pv_propagator {
  const pv_var *parameters;
  int32_t count;
  void *data;  /* copied on cloning. Changes outlast backtracking, unless pv_save came first */
  void *state; /* copied on cloning, and restored on backtracking. It is saved whole, so keep it small */
} pv_propagator;

typedef enum {
  PV_FAILED,   /* the constraint cannot hold */
  PV_SLEEP,    /* wake it on the events that it subscribed to */
  PV_ENTAILED, /* it holds whatever values the parameters take. With all of them fixed, answer this or PV_FAILED */
  PV_RUNNABLE  /* run it (again) */
} pv_outcome;

/* Events, to be combined with |. Each of the first five includes those that imply it. */
enum {
  PV_ON_MIN = 1,
  PV_ON_MAX = 2,
  PV_ON_BOUNDS = PV_ON_MIN | PV_ON_MAX,
  PV_ON_FIXED = 4,
  PV_ON_DOMAIN = 8,
  PV_ON_UNIFIED = 16
};

/* Cheap propagators run first, but none starves. */
typedef enum { PV_COST_CONSTANT, PV_COST_LINEAR, PV_COST_QUADRATIC, PV_COST_HIGH } pv_cost;

/* A branching suggestion with two alternatives, which lose no solution between them. */
typedef struct pv_suggestion {
  /* The better alternative is x <= y, and the other its negation. */
  pv_var x, y;
  /* If the constraint makes that negation the same as other_x <= other_y, set `reversible`. */
  bool reversible;
  pv_var other_x, other_y;
  /* A literal that is equivalent to x <= y, if the propagator has one. It starts as PV_TRUE. */
  pv_literal literal;
  /* Search prefers the suggestion with the least. */
  double slack;
  /* For people: a constant sentence, and the propagator's own numbers for the two things that it orders, or -1. */
  const char *reason;
  int32_t first, second;
} pv_suggestion;

/* A kind of propagator is a constant table, of which only `propagate` is required. */
typedef struct pv_kind {
  const char *name;
  pv_outcome (*propagate)(pv_space *space, pv_propagator *self);
  /* The events on any parameter that wake it. 0 means PV_ON_DOMAIN, unless `subscribe` is given. */
  int events;
  pv_cost cost;
  /* One run reaches its fixed point, so its own narrowing need not wake it. Ignored if a variable occurs twice. */
  bool idempotent;
  /* Keep the list that pv_changed gives. */
  bool tracks_changes;

  /* Called once, when it is posted, to call pv_subscribe where parameters differ in their events. */
  void (*subscribe)(pv_space *space, pv_propagator *self);
  /* States the facts behind a pv_later reason. After pv_tell, pv_set_min or pv_set_max, `needed` is the part of the
   * narrowing that search needs, which may be weaker than what was told; after anything else, ignore it. The store and
   * the propagator's state have moved on since, so read with the `_then` functions. */
  void (*explain)(pv_space *space, const pv_propagator *self, int64_t note, pv_literal needed);
  /* Called as soon as a bound that it subscribed to moves, before any propagator runs, instead of waking it. It may
   * narrow but not post, and answers PV_RUNNABLE, PV_SLEEP or PV_FAILED. Its own narrowing is noticed too. */
  pv_outcome (*notice)(pv_space *space, pv_propagator *self, int32_t parameter, int event);

  /* Its stream, outwards: asked in a stable space, it writes a suggestion or returns false. */
  bool (*suggest)(pv_space *space, const pv_propagator *self, pv_suggestion *suggestion);
  /* Its stream, inwards: what search made of that suggestion. 0 or 1 is an alternative, and -1 another branch. */
  void (*hear)(pv_space *space, pv_propagator *self, const pv_suggestion *suggestion, int alternative);

  /* Room for later versions. Leave it zero. */
  void *reserved[4];
} pv_kind;

/* Imposes a propagator, with a copy of the parameters and zeroed data and state of these sizes, for the caller to fill
 * before it next propagates. Inside a propagator this spawns one, which lasts until search backtracks; to replace
 * itself, a propagator posts its successor and answers PV_ENTAILED. */
PV_API pv_propagator *pv_post(pv_space *space, const pv_kind *kind, const pv_var *parameters, int32_t count,
                              size_t data_size, size_t state_size);
/* Gives the reason for what this callback posts from now on, in place of PV_UNEXPLAINED. */
PV_API void pv_post_because(pv_space *space, pv_reason reason);

PV_API void pv_subscribe(pv_space *space, pv_propagator *self, int32_t parameter, int events);
/* Appends a parameter until search backtracks, which may move `self->parameters`. Returns its position. */
PV_API int32_t pv_add_parameter(pv_space *space, pv_propagator *self, pv_var x, int events);
/* The positions of the parameters whose events came since the last run began. On the first run, all of them. */
PV_API const int32_t *pv_changed(const pv_propagator *self, int32_t *count);
/* False only if it has asked before, and no parameter on which it awaits PV_ON_UNIFIED has been unified since. */
PV_API bool pv_was_unified(pv_propagator *self);

/* Call before changing these bytes of `data`, to have them restored on backtracking. */
PV_API void pv_save(pv_space *space, void *address, size_t size);
/* Working space, not zeroed, that lasts until the callback returns or, outside any, until the next propagation. */
PV_API void *pv_scratch(pv_space *space, size_t count, size_t size);
/* Counts steps of a long computation, and returns true if the job was stopped. Then answer PV_RUNNABLE. */
PV_API bool pv_should_stop(pv_space *space, int64_t steps);

/* Whether search has made no decision yet, so that what is narrowed or posted now is for good. */
PV_API bool pv_at_root(const pv_space *space);

/* PV_SLEEP, or PV_ENTAILED if every parameter is fixed, a handle with all its cells: the answer of a propagator that
 * has checked their values. */
PV_API pv_outcome pv_sleep_unless_fixed(const pv_space *space, const pv_propagator *self);

#endif

/* The kinds of reason, and turning any of them into facts. */
#ifndef PV_KERNEL_REASONS_H
#define PV_KERNEL_REASONS_H

#include "engine/support/vector.h"

#include <proviso/reasons.h>

/* The low bits of a reason's tag. The rest of the tag is called its `extra`. */
typedef enum {
  PV_BY_DEFAULT, /* the owner's parameters; with no owner, a decision or a fact of the root */
  PV_BY_LATER,   /* second: the note */
  PV_BY_FACTS,   /* first: where they begin; second: how many */
  PV_BY_FACT,    /* the literal {first, second} */
  PV_BY_EDGE,    /* side <= side `first` + `second`, given the Boolean side `extra` */
  PV_BY_CLAUSE,  /* first: the clause */
  PV_BY_GAP,     /* the side was at most `second`, and lacked the values between */
  PV_BY_FIXED    /* the variable `first` had the one value `second` */
} pv_reason_kind;

enum { PV_REASON_KIND_BITS = 3 };

static inline pv_reason pv_make_reason(pv_reason_kind kind, int32_t extra, int32_t first, int64_t second) {
  return (pv_reason){(uint32_t)extra << PV_REASON_KIND_BITS | kind, first, second};
}

static inline pv_reason_kind pv_kind_of(pv_reason reason) {
  return (pv_reason_kind)(reason.tag & ((1U << PV_REASON_KIND_BITS) - 1));
}

static inline int32_t pv_extra_of(pv_reason reason) {
  return (int32_t)(reason.tag >> PV_REASON_KIND_BITS);
}

/* A narrowing that would have emptied a domain. */
typedef struct pv_conflict {
  pv_literal literal;
  pv_reason reason;
  int32_t owner, moment;
} pv_conflict;

typedef struct pv_reasons {
  PV_VECTOR(pv_literal) facts; /* a stack: those of stated reasons, then those being stated */
  int32_t stated;              /* where the latter begin */
  int32_t moment;              /* the event being explained, or INT32_MAX */
  pv_conflict conflict;
} pv_reasons;

/* Each pushes facts on the stack. These two imply `needed`. */
void pv_explain_event(pv_space *space, int32_t event, pv_literal needed);
void pv_explain_now(pv_space *space, pv_reason reason, pv_literal needed);
/* These cannot all hold. */
void pv_explain_conflict(pv_space *space);
/* Those under which a propagator was spawned. */
void pv_explain_context(pv_space *space, int32_t owner);

/* The bounds that need no reason: the root's where reasons can be asked for, and otherwise the present ones. */
static inline int64_t pv_lasting_max(const pv_space *space, pv_var x) {
  return pv_explaining(space) ? pv_root_max(space, x) : pv_max(space, x);
}

static inline int64_t pv_lasting_min(const pv_space *space, pv_var x) {
  return -pv_lasting_max(space, pv_negate(x));
}

/* The same reason as stated facts, which stay valid until search backtracks and need no owner. */
pv_reason pv_settle_reason(pv_space *space, pv_reason reason);

#endif

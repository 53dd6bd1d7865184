/* The history of a space: the bounds that moved and why, and how to undo everything else, level by level. */
#ifndef PV_KERNEL_TRAIL_H
#define PV_KERNEL_TRAIL_H

#include "engine/support/region.h"

#include <proviso/reasons.h>

enum { PV_NOBODY = -1 };

typedef struct pv_event {
  int64_t bound, old;
  pv_reason reason;
  int32_t side;
  int32_t previous; /* the side's event before it, or -1 */
  int32_t level;
  int32_t owner; /* the propagator that made it, or PV_NOBODY */
} pv_event;

typedef enum {
  PV_UNDO_BYTES,          /* address, size in `number`; the bytes are in `saved` */
  PV_UNDO_WORD,           /* word `number` of the store had `value` */
  PV_UNDO_HOLE,           /* variable `number` got a hole at position `push.which` */
  PV_UNDO_ALIAS,          /* variable `number` got an alias */
  PV_UNDO_ENTAILMENT,     /* of propagator `number` */
  PV_UNDO_SUBSCRIPTION,   /* side `number` got a subscriber for event `push.which` */
  PV_UNDO_PARAMETER,      /* propagator `number` got a parameter */
  PV_UNDO_PARAMETER_ROOM, /* it had room for `value` of them */
  PV_UNDO_PARAMETER_BLOCK /* they were at `address` */
} pv_undo_kind;

typedef struct pv_undo {
  pv_undo_kind kind;
  int32_t number;
  union {
    void *address;
    uint64_t value;
    struct {
      int32_t which;
      uint32_t origin; /* of the list, for pv_list_pop */
    } push;
  };
} pv_undo;

/* How much of everything there was when a level began. */
typedef struct pv_level {
  int32_t events, undos, facts, variables, propagators;
  pv_region_mark records;
} pv_level;

typedef struct pv_trail {
  PV_VECTOR(pv_event) events; /* at the root, only those not yet followed */
  PV_VECTOR(pv_undo) undos;
  PV_VECTOR(uint64_t) saved;
  PV_VECTOR(pv_level) levels;
  int64_t epoch;    /* changes with the level */
  int32_t followed; /* events seen by differences and subscribers */
  int32_t watched;  /* events seen by clauses */
} pv_trail;

/* Begins a level. Unless it is a local space's, the space is stable. */
void pv_push_level(pv_space *space);
/* Undoes all above that level, and with it any failure. */
void pv_backtrack(pv_space *space, int32_t level);
/* Does nothing at the root. */
void pv_note_undo(pv_space *space, pv_undo undo);
/* At the root, forgets the events that have been followed and watched. */
void pv_trail_compact(pv_space *space);
void pv_trail_detach(pv_space *copy, const pv_space *original);

#endif

/* Random changes to a list of tasks and their options. */
#ifndef PV_LISTS_MOVES_H
#define PV_LISTS_MOVES_H

#include "engine/model/lists/decoder.h"
#include "engine/support/random.h"

typedef struct pv_mover {
  pv_decoder *decoder;
  pv_random random;
  int32_t *next_in_job;     /* a ring through the tasks that arcs connect */
  int64_t move, *moving_in; /* for each task, the last move that took it along */
  int32_t *spare;
} pv_mover;

void pv_open_mover(pv_mover *mover, pv_decoder *decoder, uint64_t seed, pv_memory *memory);
/* Begins a trial that changes something about the task at this place, or returns false. */
bool pv_propose_move(pv_mover *mover, int32_t place);
/* The same for a decoder with anchors, to which a task may return, and from which it may be let go. */
bool pv_propose_anchored_move(pv_mover *mover, int32_t place);

#endif

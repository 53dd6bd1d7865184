/* Serial schedule generation: each task of a list in turn starts as early as those before it allow. Direction 1 does
 * the same in mirrored time. To decode a schedule's tasks in the other direction, last end first, never lengthens it
 * and often shortens it (Valls, Ballestin and Quintanilla, "Justification and RCPSP", 2005). */
#ifndef PV_SCHEDULING_DECODER_H
#define PV_SCHEDULING_DECODER_H

#include "engine/scheduling/project/ledger.h"
#include "engine/scheduling/project/supply.h"
#include "engine/support/heap.h"

typedef struct pv_decoder {
  const pv_project *project;
  pv_supply *supplies; /* for each bank */
  pv_ledger ledger;
  pv_random random;
  int64_t effort; /* in parts of a unit of work */
  /* The pass under way. */
  pv_project_plan *plan;
  int direction;
  int32_t freedom, placed;
  int64_t *ends, last_end;
  int64_t mirror; /* the time from which a backward pass counts deadlines */
  /* For sorting. */
  int64_t *keys;
  pv_keyed *keyed;
  int32_t *spare, *tallies;
} pv_decoder;

enum { PV_FULL_FREEDOM = 256 };

/* Whether dense supplies are the faster. */
bool pv_suits_dense_supplies(const pv_project *project);
void pv_open_decoder(pv_decoder *decoder, const pv_project *project, bool dense, uint64_t seed, pv_memory *memory);
int64_t pv_decoder_work(const pv_decoder *decoder);

/* Begins a pass, which sets the plan's starts and cost. So many tasks in PV_FULL_FREEDOM may change to the method that
 * ends first. A backward pass aims to keep deadlines if the plan's makespan holds, and its cost has no lateness. */
void pv_begin_decoding(pv_decoder *decoder, pv_project_plan *plan, int direction, int32_t freedom);
/* Returns whether the pass is done. It places at least one task. */
bool pv_continue_decoding(pv_decoder *decoder, int64_t work_limit);

/* Sorts an order by the decoder's `keys`, which are for each task and from 0 to `largest`. Ties keep their order. */
void pv_sort_tasks(pv_decoder *decoder, int32_t *order, int64_t largest);
/* For a decoded plan: puts its tasks in the order of their starts. */
void pv_order_by_starts(pv_decoder *decoder, pv_project_plan *plan);
/* For a decoded plan: writes the order for a pass in the other direction. `order` may be the plan's own. */
void pv_mirror_order(pv_decoder *decoder, const pv_project_plan *plan, int32_t *order);

#endif

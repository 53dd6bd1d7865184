/* Turns a list of tasks into a schedule, and tries changes to it at the cost of only the part that they affect.
 *
 * Each task in turn goes after the last on its machines, and into the first gap on its shared resources. */
#ifndef PV_LISTS_DECODER_H
#define PV_LISTS_DECODER_H

#include "engine/model/lists/goals.h"
#include "engine/model/lists/usage.h"
#include "engine/model/lists/workload.h"
#include "engine/support/heap.h"

enum { PV_BEST_OPTION = -1 };

/* What a trial asks of one task. */
typedef struct pv_wish {
  int64_t hold;   /* it starts no earlier */
  int32_t option; /* or, for a task that is present, PV_BEST_OPTION */
} pv_wish;

typedef struct pv_last_use {
  int64_t free_at;
  int32_t family;
} pv_last_use;

/* The price of a unit of each total, and of each goal's terms for presence. */
typedef struct pv_prices {
  double of[PV_TOTAL_COUNT];
  double goals[PV_MAX_OBJECTIVES];
} pv_prices;

typedef struct pv_former {
  pv_booking slot;
  int32_t task;
} pv_former;

typedef struct pv_former_wish {
  pv_wish wish;
  int32_t task;
} pv_former_wish;

typedef struct pv_decoder {
  const pv_workload *load;
  const pv_linear_goals *goals;
  pv_memory *memory;
  /* Where the tasks should stay, or NULL. Set these two before decoding. An anchor's start may be PV_NOT_GIVEN, and
   * its option -1 for any. */
  const pv_booking *anchors;
  int64_t overrun_from;    /* each task's time past this counts */
  int32_t *order, *places; /* the list, and each task's place in it, which a trial leaves as it was */
  pv_wish *wishes;
  pv_booking *slots;
  pv_totals totals;
  uint64_t presence[PV_MAX_OBJECTIVES]; /* each goal's terms for that */
  int64_t loose_excess;
  int64_t *drawn; /* from each budget */
  int64_t steps;  /* of about 5 ns */
  /* The resources, with the first `depth` tasks of the list on them. */
  int32_t depth;
  pv_last_use *machines;
  PV_VECTOR(pv_last_use) covered;
  pv_usage *usages;
  pv_span *shifts; /* for each calendar, the stretch of working time that was last in use */
  /* The trial. */
  int32_t from, to;
  int32_t *former_order;
  pv_former *formers;
  int32_t former_count;
  PV_VECTOR(pv_former_wish) former_wishes;
  int64_t trial, *disturbed_in; /* for each resource, the trial in which it differs from before */
  pv_keyed *keys;
} pv_decoder;

void pv_open_list_decoder(pv_decoder *decoder, const pv_workload *load, const pv_linear_goals *goals,
                          pv_memory *memory);
/* Takes its options from the slots, which may be its own, and its list from their starts. A task that does not start
 * before its anchor is held there. */
void pv_decode_like(pv_decoder *decoder, const pv_booking *slots);
/* Works everything out afresh from the list and the wishes. */
void pv_decode_list(pv_decoder *decoder);

/* After this the caller may reorder the list from one place to another, both included, so that it still follows the
 * arcs, and make wishes for the tasks there. */
void pv_begin_trial(pv_decoder *decoder, int32_t from, int32_t to);
void pv_make_wish(pv_decoder *decoder, int32_t task, pv_wish wish);
/* Keeps the change if it costs no more than `allowance`, and otherwise undoes it. It gives up early once the part that
 * it has placed costs `patience` more than that. */
bool pv_end_trial(pv_decoder *decoder, const pv_prices *prices, double allowance, double patience);

static inline bool pv_is_decoded_valid(const pv_decoder *decoder) {
  return decoder->totals.of[PV_SUM_EXCESS] == 0 && decoder->totals.of[PV_SUM_OVERDRAFT] == 0;
}

static inline bool pv_is_astray(const pv_booking *anchor, const pv_booking *slot) {
  return anchor->start != PV_NOT_GIVEN && (slot->start != anchor->start || slot->present != anchor->present ||
                                           (anchor->option >= 0 && slot->option != anchor->option));
}

/* Of a valid schedule; less is better. */
pv_score pv_decoded_goals(const pv_decoder *decoder);

#endif

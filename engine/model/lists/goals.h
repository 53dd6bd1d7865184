/* Objectives as weighted sums of the measures, and of which tasks are present. */
#ifndef PV_LISTS_GOALS_H
#define PV_LISTS_GOALS_H

#include "engine/model/check.h"

typedef enum {
  PV_SUM_TARDINESS,
  PV_SUM_TARDY,
  PV_SUM_COMPLETION,
  PV_SUM_SETUP,
  PV_SUM_ENDS,      /* not weighted; it guides the search where the objective is flat */
  PV_SUM_EXCESS,    /* time past deadlines and loose arcs */
  PV_SUM_OVERDRAFT, /* of budgets */
  PV_SUM_MOVED,     /* these three count only where the decoder has anchors */
  PV_SUM_SHIFT,
  PV_SUM_OVERRUN,
  PV_PEAK_END,
  PV_PEAK_TARDINESS,
  PV_TOTAL_COUNT
} pv_total;

typedef struct pv_totals {
  int64_t of[PV_TOTAL_COUNT];
} pv_totals;

/* Less is better. The terms are added modulo 2^64, since only a whole objective is known to fit. */
typedef struct pv_linear_goal {
  uint64_t constant;
  uint64_t factors[PV_TOTAL_COUNT];
  uint64_t *presence; /* a factor for each task, or NULL */
} pv_linear_goal;

typedef struct pv_linear_goals {
  pv_linear_goal at[PV_MAX_OBJECTIVES];
  int32_t count;
  bool has_peaks;
} pv_linear_goals;

/* Whether the model's numbers are small enough for a decoder's totals. */
bool pv_do_totals_fit(const pv_model *model);
/* Returns false if an objective is of another form, or if the totals might not fit. */
bool pv_read_goals(pv_linear_goals *goals, const pv_model *model, pv_memory *memory);

#endif

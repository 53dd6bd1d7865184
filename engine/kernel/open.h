/* Open variables in the kernel. Each has a keeper: a propagator that does nothing, but whose parameters are the cells
 * and whose data is the variable's, so that both are restored and copied as any propagator's are. */
#ifndef PV_KERNEL_OPEN_H
#define PV_KERNEL_OPEN_H

#include "engine/kernel/space.h"

#include <proviso/system.h>

extern const pv_kind pv_keeper_kind;

static inline bool pv_is_handle(const pv_space *space, pv_var x) {
  return pv_traits(space, x.index) >= PV_TRAIT_HANDLE;
}

/* Whether search is done with it. */
bool pv_is_open_settled(const pv_space *space, pv_var x);
/* For one that is not settled: as its system says, or else on a cell. */
pv_literal pv_split_handle(const pv_space *space, pv_var x, pv_value_order order);

static inline bool pv_is_settled(const pv_space *space, pv_var x) {
  return space->store.opens.count > 0 && pv_is_handle(space, x) ? pv_is_open_settled(space, x) : pv_is_fixed(space, x);
}

void pv_subscribe_open(pv_space *space, pv_propagator *self, int32_t parameter, int events);
/* After a run of a propagator with PV_SLOT_FOLLOWS: it watches all that its parameters now depend on. */
void pv_follow_parameters(pv_space *space, pv_record *record);
void pv_because_cells(pv_space *space, pv_var x);
void pv_because_decisions(pv_space *space);

/* For a walk over all variables, which leaves the open ones to pv_split_open. */
static inline bool pv_is_unfixed_integer(const pv_space *space, int32_t variable) {
  return !pv_is_fixed(space, pv_variable_view(variable)) && !pv_is_handle(space, pv_variable_view(variable));
}

/* Splits the greatest of the open variables from `first` on that is not determined, or returns false. */
bool pv_split_open(pv_space *space, int32_t first, pv_literal *literal);
/* In a space with nothing left to split: whether a guard still waits, on values that stand for many. */
bool pv_flounders(const pv_space *space);

#endif

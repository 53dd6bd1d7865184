/* Neighbours on a machine that has a Boolean for the order of each pair. Another Boolean says that one operation is
 * next after another: it is after it, and none is between them. The kernel keeps the setup under that condition, so a
 * cycle of setups fails at once. The total is at least what the cheapest way into each operation costs, but for one
 * that may be first. A run takes O(n^2).
 *
 * The parameters are the matrix of orders, the matrix of neighbours, the presences, and the total. */
#include "engine/scheduling/sequence/sequence.h"

#include "engine/scheduling/sequence/long_sequence.h"
#include "engine/support/integers.h"

#include <string.h>

typedef struct sequence {
  int32_t count;
  bool has_total;
  uint64_t watched[PV_MOST_PAIRED]; /* for each operation, those that have a Boolean for being next after it */
  int64_t setups[];
} sequence;

/* For each operation, a bit for each other that is after or before it: surely, and possibly. */
typedef struct orders {
  pv_space *space;
  const pv_var *parameters;
  const sequence *machine;
  uint64_t after[PV_MOST_PAIRED], before[PV_MOST_PAIRED];
  uint64_t maybe_after[PV_MOST_PAIRED], maybe_before[PV_MOST_PAIRED];
} orders;

static pv_literal cell(const orders *known, int32_t row, int32_t column) {
  return pv_is_true(known->parameters[row * known->machine->count + column]);
}

static pv_literal is_before(const orders *known, int32_t i, int32_t j) {
  return cell(known, i, j);
}

static pv_literal is_next(const orders *known, int32_t i, int32_t j) {
  return cell(known, known->machine->count + i, j);
}

static pv_literal is_present(const orders *known, int32_t j) {
  return cell(known, 2 * known->machine->count, j);
}

static int64_t setup(const orders *known, int32_t i, int32_t j) {
  return known->machine->setups[i * known->machine->count + j];
}

static void read_orders(orders *known) {
  for (int32_t i = 0; i < known->machine->count; i++)
    for (int32_t j = 0; j < known->machine->count; j++) {
      uint64_t sure = pv_holds(known->space, is_before(known, i, j));
      uint64_t possible = !pv_is_refuted(known->space, is_before(known, i, j));
      known->after[i] |= sure << j;
      known->before[j] |= sure << i;
      known->maybe_after[i] |= possible << j;
      known->maybe_before[j] |= possible << i;
    }
}

/* The total relies on the orders making one line. */
static bool close_orders(const orders *known, int32_t i) {
  PV_EACH_BIT (k, known->after[i])
    PV_EACH_BIT (j, known->after[k] & ~known->after[i]) {
      pv_because(known->space, is_before(known, i, (int32_t)k));
      pv_because(known->space, is_before(known, (int32_t)k, (int32_t)j));
      if (!pv_tell(known->space, is_before(known, i, (int32_t)j), pv_stated(known->space)))
        return false;
    }
  return true;
}

static bool settle_pair(const orders *known, int32_t i, int32_t j) {
  pv_space *space = known->space;
  pv_literal next = is_next(known, i, j);
  uint64_t between = known->after[i] & known->before[j];
  if (between && !pv_is_refuted(space, next)) {
    pv_because(space, is_before(known, i, __builtin_ctzll(between)));
    pv_because(space, is_before(known, __builtin_ctzll(between), j));
    return pv_tell(space, pv_not(next), pv_stated(space));
  }
  if (!(known->after[i] >> j & 1) || known->maybe_after[i] & known->maybe_before[j] || pv_holds(space, next))
    return true;
  pv_because(space, is_before(known, i, j));
  for (int32_t k = 0; k < known->machine->count; k++)
    if (k != i && k != j)
      pv_because(space, pv_not(known->maybe_after[i] >> k & 1 ? is_before(known, k, j) : is_before(known, i, k)));
  return pv_tell(space, next, pv_stated(space));
}

/* What the setup before an operation may be, if it has a neighbour there. */
typedef struct entry {
  int64_t least, most;
} entry;

static entry entry_of(const orders *known, int32_t j) {
  entry cost = {PV_MAX_VALUE, 0};
  for (int32_t i = 0; i < known->machine->count; i++)
    if (!pv_is_refuted(known->space, is_next(known, i, j)))
      cost = (entry){pv_least(cost.least, setup(known, i, j)), pv_most(cost.most, setup(known, i, j))};
  cost.least = pv_holds(known->space, is_present(known, j)) ? pv_least(cost.least, cost.most) : 0;
  return cost;
}

/* `spared` is the most that the first operation saves. */
static pv_reason why_at_least(const orders *known, const entry *entries, int64_t spared) {
  for (int32_t j = 0; j < known->machine->count && pv_explaining(known->space); j++) {
    if (entries[j].least > 0)
      pv_because(known->space, entries[j].least > spared ? is_before(known, __builtin_ctzll(known->before[j]), j)
                                                         : is_present(known, j));
    for (int32_t i = 0; i < known->machine->count; i++)
      if (i != j && setup(known, i, j) < entries[j].least)
        pv_because(known->space, pv_not(is_next(known, i, j)));
  }
  return pv_stated(known->space);
}

static pv_reason why_at_most(const orders *known, const entry *entries) {
  for (int32_t j = 0; j < known->machine->count && pv_explaining(known->space); j++)
    for (int32_t i = 0; i < known->machine->count; i++)
      if (i != j && setup(known, i, j) > entries[j].most)
        pv_because(known->space, pv_not(is_next(known, i, j)));
  return pv_stated(known->space);
}

static bool bound_total(const orders *known, pv_var total) {
  pv_space *space = known->space;
  entry entries[PV_MOST_PAIRED];
  entry sum = {0, 0};
  int64_t spared = 0;
  for (int32_t j = 0; j < known->machine->count; j++) {
    entries[j] = entry_of(known, j);
    sum = (entry){sum.least + entries[j].least, sum.most + entries[j].most};
    spared = known->before[j] ? spared : pv_most(spared, entries[j].least);
  }
  if (sum.least - spared > pv_min(space, total) &&
      !pv_set_min(space, total, sum.least - spared, why_at_least(known, entries, spared)))
    return false;
  return sum.most >= pv_max(space, total) || pv_set_max(space, total, sum.most, why_at_most(known, entries));
}

static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  const sequence *machine = self->data;
  orders known = {.space = space, .parameters = self->parameters, .machine = machine};
  if (pv_should_stop(space, (int64_t)machine->count * machine->count / 4))
    return PV_RUNNABLE;
  read_orders(&known);
  for (int32_t i = 0; i < machine->count && machine->has_total; i++)
    if (!close_orders(&known, i))
      return PV_FAILED;
  for (int32_t i = 0; i < machine->count; i++)
    PV_EACH_BIT (j, machine->watched[i] & known.maybe_after[i])
      if (!settle_pair(&known, i, (int32_t)j))
        return PV_FAILED;
  if (machine->has_total && !bound_total(&known, self->parameters[self->count - 1]))
    return PV_FAILED;
  return pv_sleep_unless_fixed(space, self);
}

static const pv_kind sequence_kind = {
    .name = "sequence", .propagate = propagate, .events = PV_ON_BOUNDS, .cost = PV_COST_HIGH};

static pv_literal new_neighbours(pv_space *space, pv_machine_task first, pv_machine_task second, pv_literal order,
                                 int64_t time) {
  pv_literal next = pv_new_bool(space);
  pv_post_clause(space, (pv_literal[]){pv_not(next), order}, 2);
  if (time > 0)
    pv_post_difference(space, pv_shift(first.end, time), second.start, next);
  return next;
}

static void post_paired(pv_space *space, const pv_machine_task *operations, int32_t count,
                        const pv_changeovers *changeovers, const pv_literal *before, const pv_var *total) {
  size_t cells = (size_t)count * (size_t)count;
  size_t size = sizeof(sequence) + cells * sizeof(int64_t);
  sequence *machine = memset(pv_scratch(space, size, 1), 0, size);
  pv_var *parameters = pv_scratch(space, 2 * cells + (size_t)count + 1, sizeof *parameters);
  machine->count = count;
  machine->has_total = total != NULL;
  for (int32_t i = 0; i < count; i++) {
    for (int32_t j = 0; j < count; j++) {
      int32_t at = i * count + j;
      int64_t time = changeovers->time(changeovers->context, changeovers->families[i], changeovers->families[j]);
      pv_literal order = i == j ? PV_FALSE : before[at];
      bool watched = !pv_is_refuted(space, order) && (total || time > 0);
      machine->setups[at] = time;
      machine->watched[i] |= (uint64_t)watched << j;
      parameters[at] = pv_witness(order);
      parameters[cells + (size_t)at] =
          pv_witness(watched ? new_neighbours(space, operations[i], operations[j], order, time) : PV_FALSE);
    }
    parameters[2 * cells + (size_t)i] = pv_witness(operations[i].presence);
  }
  parameters[2 * cells + (size_t)count] = total ? *total : pv_constant(0);
  memcpy(pv_post(space, &sequence_kind, parameters, (2 * count + 1) * count + 1, size, 0)->data, machine, size);
}

void pv_post_sequence(pv_space *space, const pv_machine_task *operations, int32_t count,
                      const pv_changeovers *changeovers, const pv_literal *before, const pv_var *total) {
  if (before)
    post_paired(space, operations, count, changeovers, before, total);
  else
    pv_post_long_sequence(space, operations, count, changeovers, total);
}

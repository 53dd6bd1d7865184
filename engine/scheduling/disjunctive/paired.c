/* Posting a machine with pair Booleans, and the parts of it that are the same on every vector path. */
#include "engine/scheduling/disjunctive/paired.h"

#include <assert.h>
#include <string.h>

/* Times, and all the work on the machine, must each stay below this for their sums to fit 32-bit lanes. */
static const int64_t narrow_limit = INT64_C(1) << 29;

static bool is_narrow(const pv_space *space, pv_var x) {
  return pv_min(space, x) > -narrow_limit && pv_max(space, x) < narrow_limit;
}

static bool are_narrow(const pv_space *space, const pv_var *heads, int32_t operations) {
  for (int32_t i = 0; i < 2 * operations; i++)
    if (!is_narrow(space, heads[i]))
      return false;
  return true;
}

/* The best kernel for these operations, supposing that their times are narrow. */
static const pv_kind *best_kernel(const pv_machine_task *operations, int32_t count, const int64_t *gaps,
                                  pv_vector_path path) {
  int64_t work = 0;
  for (int32_t i = 0; gaps && i < count * count; i++)
    work = pv_most(work, gaps[i]);
  for (int32_t i = 0; i < count; i++) {
    work += operations[i].duration;
    if (work >= narrow_limit)
      return &pv_machine_portable;
  }
#ifdef __x86_64__
  path = pv_path_resolve(path);
  if (path != PV_PATH_PORTABLE)
    return path == PV_PATH_AVX512 ? &pv_machine_avx512 : &pv_machine_avx2;
#endif
  (void)path;
  return &pv_machine_portable;
}

/* Only the root's bounds never widen again. The new kernel starts by reading the store into lanes of its own type. */
static pv_outcome propagate_switching(pv_space *space, pv_propagator *self) {
  pv_machine *machine = self->data;
  if (machine->kernel != machine->vector_kernel && pv_at_root(space) &&
      are_narrow(space, self->parameters, machine->count)) {
    pv_machine_state *state = self->state;
    machine->kernel = machine->vector_kernel;
    state->started = 0;
    memset(state->orderings + machine->count, 0, 2 * (size_t)machine->width * sizeof(int64_t));
  }
  return machine->kernel->propagate(space, self);
}

static pv_outcome notice_switching(pv_space *space, pv_propagator *self, int32_t parameter, int event) {
  return ((const pv_machine *)self->data)->kernel->notice(space, self, parameter, event);
}

/* A machine whose horizon starts too wide for vectors. It stays one propagator, so its stream keeps its source. */
static const pv_kind switching_machine = {.name = "disjunctive",
                                          .propagate = propagate_switching,
                                          .events = PV_ON_MIN,
                                          .cost = PV_COST_QUADRATIC,
                                          .explain = pv_explain_machine,
                                          .notice = notice_switching,
                                          .suggest = pv_suggest_order,
                                          .hear = pv_hear_order};

/* Appends a parameter and a pair for each Boolean. Returns how many. */
static int32_t list_pairs(const pv_literal *before, int32_t count, pv_var *parameters, pv_pair *pairs) {
  int32_t listed = 0;
  for (int32_t i = 0; i < count; i++)
    for (int32_t j = 0; j < count; j++) {
      pv_literal literal = before[i * count + j];
      bool complementary = i != j && literal.index == (before[j * count + i].index ^ 1);
      if (i == j || literal.index < 2 || (complementary && i > j))
        continue;
      parameters[listed] = pv_witness(literal);
      pairs[listed++] = (pv_pair){(uint8_t)i, (uint8_t)j, complementary};
    }
  return listed;
}

static void fill_matrices(pv_machine *machine, const pv_literal *before, const int64_t *gaps) {
  int32_t count = machine->count;
  for (int direction = 0; direction < 2; direction++)
    for (int32_t i = 0; i < count; i++)
      for (int32_t j = 0; j < count; j++) {
        int32_t given = direction ? j * count + i : i * count + j;
        machine->sides[(direction * count + i) * count + j] = i == j ? PV_FALSE.index : before[given].index;
        if (gaps) {
          pv_gaps_after(machine, direction, i)[j] = gaps[given];
          pv_narrow_gaps_after(machine, direction, i)[j] = (int32_t)pv_least(gaps[given], narrow_limit);
        }
      }
}

pv_propagator *pv_post_paired_machine(pv_space *space, const pv_machine_task *operations, int32_t count,
                                      const pv_literal *before, const int64_t *gaps, pv_vector_path path) {
  assert(count <= PV_MOST_PAIRED);
  size_t n = (size_t)count;
  size_t width = (n + PV_WIDEST_VECTOR - 1) / PV_WIDEST_VECTOR * PV_WIDEST_VECTOR;
  pv_var *parameters = pv_scratch(space, (3 + n) * n, sizeof *parameters);
  pv_pair *pairs = pv_scratch(space, n * n, sizeof *pairs);
  for (int32_t i = 0; i < count; i++) {
    parameters[i] = operations[i].start;
    parameters[count + i] = pv_negate(operations[i].end);
    parameters[2 * count + i] = pv_witness(operations[i].presence);
  }
  int32_t pair_count = list_pairs(before, count, parameters + 3 * n, pairs);
  const pv_kind *best = best_kernel(operations, count, gaps, path);
  const pv_kind *kernel = are_narrow(space, parameters, count) ? best : &pv_machine_portable;
  size_t lane = kernel == &pv_machine_portable ? sizeof(int64_t) : sizeof(int32_t);
  size_t gaps_at = sizeof(pv_machine) + 2 * n * n * sizeof(int32_t);
  size_t pairs_at = gaps_at + (gaps ? 2 * n * width * (sizeof(int64_t) + sizeof(int32_t)) : 0);
  pv_propagator *self = pv_post(space, kernel == best ? kernel : &switching_machine, parameters, 3 * count + pair_count,
                                pairs_at + (size_t)pair_count * sizeof *pairs,
                                sizeof(pv_machine_state) + n * sizeof(pv_ordering) + 2 * width * lane);
  pv_machine *machine = self->data;
  machine->kernel = kernel;
  machine->vector_kernel = best;
  machine->count = count;
  machine->width = (int32_t)width;
  machine->gaps_at = gaps ? (int32_t)gaps_at : 0;
  machine->pairs_at = (int32_t)pairs_at;
  memcpy(pv_pairs(machine), pairs, (size_t)pair_count * sizeof *pairs);
  for (int32_t i = 0; i < count; i++) {
    machine->durations[i] = operations[i].duration;
    machine->narrow_durations[i] = (int32_t)pv_least(operations[i].duration, narrow_limit);
  }
  fill_matrices(machine, before, gaps);
  /* The kind asks for every minimum. A presence or a Boolean matters either way. */
  for (int32_t i = 2 * count; i < self->count; i++)
    pv_subscribe(space, self, i, PV_ON_MAX);
  return self;
}

void pv_because_within(pv_space *space, const pv_propagator *self, int direction, uint64_t operations, int64_t start,
                       int64_t end) {
  PV_EACH_BIT (i, operations) {
    pv_because(space, pv_at_least(pv_head(self, direction, i), start));
    pv_because(space, pv_at_least(pv_head(self, !direction, i), -end));
    if (pv_presence(self, i).index >= 2)
      pv_because(space, pv_presence(self, i));
  }
}

void pv_explain_machine(pv_space *space, const pv_propagator *self, int64_t note, pv_literal needed) {
  const pv_machine *machine = self->data;
  int direction = (int)(note & 1);
  uint64_t operation = (uint64_t)note >> 1 & 63;
  uint64_t predecessors = (uint64_t)note >> 7;
  int64_t start = pv_head(self, direction, operation).offset - needed.bound;
  PV_EACH_BIT (i, predecessors)
    start -= machine->durations[i];
  PV_EACH_BIT (i, predecessors) {
    pv_because(space, pv_before(machine, direction, i, operation));
    pv_because(space, pv_at_least(pv_head(self, direction, i), start));
  }
}

bool pv_machine_is_entailed(const pv_space *space, const pv_propagator *self) {
  const pv_machine *machine = self->data;
  const pv_machine_state *state = self->state;
  for (int32_t i = 0; i < machine->count; i++) {
    int64_t start =
        pv_most(pv_max(space, pv_head(self, 0, i)), -pv_min(space, pv_head(self, 1, i)) - machine->durations[i]);
    PV_EACH_BIT (j, state->orderings[i].after[0])
      if (start + pv_distance(machine, 0, i, j) > pv_min(space, pv_head(self, 0, j)))
        return false;
  }
  return true;
}

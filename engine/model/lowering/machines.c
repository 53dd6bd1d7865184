/* Lowering a resource that does one thing at a time: its order Booleans, its setups, and the machine that holds them.
 */
#include "engine/model/lowering/planner.h"
#include "engine/scheduling/sequence/sequence.h"
#include "engine/support/integers.h"

typedef struct machine {
  pv_planner *planner;
  const pv_resource *resource; /* or NULL */
  const pv_user *users;
  pv_machine_task *operations;
  int32_t count;
  int32_t *families;
  bool pauses; /* some operation may last longer than its duration */
} machine;

static pv_literal new_order(const machine *m, int32_t i, int32_t j) {
  pv_planner *planner = m->planner;
  pv_literal literal = pv_new_bool(planner->space);
  PV_PUSH(planner->memory, planner->schedule->orders, (pv_order){literal, m->users[i], m->users[j]});
  pv_post_either(planner->space, pv_not(literal), m->operations[i].presence);
  pv_post_either(planner->space, pv_not(literal), m->operations[j].presence);
  return literal;
}

static pv_literal as_boolean(const pv_space *space, pv_literal literal) {
  return pv_holds(space, literal) ? PV_TRUE : pv_is_refuted(space, literal) ? PV_FALSE : literal;
}

/* Sets whether i is before j, and whether j is before i. */
static void make_orders(const machine *m, int32_t i, int32_t j, pv_literal orders[2]) {
  pv_planner *planner = m->planner;
  pv_space *space = planner->space;
  pv_literal one = m->operations[i].presence;
  pv_literal other = m->operations[j].presence;
  bool forwards = pv_must_precede(planner, m->users[i].task, m->users[j].task);
  orders[0] = orders[1] = PV_FALSE;
  if (m->users[i].task == m->users[j].task) {
    pv_post_either(space, pv_not(one), pv_not(other));
    return;
  }
  if (forwards || pv_must_precede(planner, m->users[j].task, m->users[i].task)) {
    orders[!forwards] = as_boolean(space, pv_both(space, one, other));
    return;
  }
  orders[0] = new_order(m, i, j);
  if (pv_holds(space, one) && pv_holds(space, other)) {
    orders[1] = pv_not(orders[0]);
    return;
  }
  orders[1] = new_order(m, j, i);
  pv_post_either(space, pv_not(orders[0]), pv_not(orders[1]));
  pv_post_clause(space, (pv_literal[]){orders[0], orders[1], pv_not(one), pv_not(other)}, 4);
}

static bool may_meet_elsewhere(const pv_model *model, pv_user user) {
  const pv_task *task = &model->tasks.at[user.task];
  return user.mode < 0 ? task->mode_count > 1 || task->modes[0].use_count > 1 : task->modes[user.mode].use_count > 1;
}

static pv_tuple order_key(pv_user first, pv_user second) {
  return (pv_tuple){first.task, second.task, first.mode, second.mode};
}

bool pv_has_order(const pv_planner *planner, pv_user one, pv_user other) {
  return pv_table_get(&planner->orders, order_key(one, other));
}

/* Two that meet on several machines have one order. Sides are stored one higher, since 0 is a side too. */
static void find_orders(const machine *m, int32_t i, int32_t j, pv_literal orders[2]) {
  pv_planner *planner = m->planner;
  pv_user a = m->users[i];
  pv_user b = m->users[j];
  pv_tuple keys[] = {order_key(a, b), order_key(b, a)};
  bool shared = !m->resource || (may_meet_elsewhere(planner->model, a) && may_meet_elsewhere(planner->model, b));
  if (shared && pv_has_order(planner, a, b)) {
    for (int k = 0; k < 2; k++)
      orders[k] = pv_side_literal(pv_table_get(&planner->orders, keys[k]) - 1);
    return;
  }
  make_orders(m, i, j, orders);
  for (int k = 0; k < 2 && shared; k++)
    pv_table_put(&planner->orders, planner->memory, keys[k], orders[k].index + 1);
}

static pv_literal *order_matrix(const machine *m) {
  pv_literal *before = pv_scratch(m->planner->space, (size_t)m->count * (size_t)m->count, sizeof *before);
  for (int32_t i = 0; i < m->count; i++) {
    before[i * m->count + i] = PV_FALSE;
    for (int32_t j = i + 1; j < m->count; j++) {
      pv_literal orders[2];
      find_orders(m, i, j, orders);
      before[i * m->count + j] = orders[0];
      before[j * m->count + i] = orders[1];
    }
  }
  return before;
}

/* The least time between two operations, whatever lies between them. Returns whether that is always the setup itself.
 */
static bool find_gaps(const machine *m, int64_t *gaps) {
  int32_t n = m->count;
  bool exact = true;
  for (int32_t i = 0; i < n * n; i++)
    gaps[i] = pv_setup_time(m->resource, m->families[i / n], m->families[i % n]);
  for (int32_t k = 0; k < n; k++)
    for (int32_t i = 0; i < n; i++)
      for (int32_t j = 0; j < n; j++) {
        int64_t through = gaps[i * n + k] + m->operations[k].duration + gaps[k * n + j];
        if (i != j && through < gaps[i * n + j]) {
          gaps[i * n + j] = through;
          exact = false;
        }
      }
  return exact;
}

static int64_t setup_between(const void *resource, int32_t from, int32_t to) {
  return resource ? pv_setup_time(resource, from, to) : 0;
}

static bool has_setups(const machine *m) {
  return m->resource && m->resource->setup_count > 0;
}

static bool counts_setups(const machine *m) {
  return has_setups(m) && pv_model_mentions(m->planner->model, PV_OP_TOTAL_SETUP);
}

static void post_sequence(const machine *m, const pv_literal *before) {
  pv_planner *planner = m->planner;
  pv_changeovers *changeovers = pv_keep(planner->memory, 1, sizeof *changeovers);
  *changeovers = (pv_changeovers){m->families, setup_between, m->resource};
  /* The operations do not overlap, so all their setups fit in the horizon. */
  pv_var total = counts_setups(m) ? pv_new_int(planner->space, 0,
                                               pv_least(planner->model->horizon, pv_model_horizon(planner->model)))
                                  : pv_constant(0);
  pv_post_sequence(planner->space, m->operations, m->count, changeovers, before, counts_setups(m) ? &total : NULL);
  PV_PUSH(planner->memory, planner->setup_totals, total);
}

static bool may_last_longer(const pv_planner *planner, pv_user user) {
  const pv_task_variables *task = &planner->schedule->tasks[user.task];
  return task->start.index != task->end.index && (user.mode < 0 || planner->model->tasks.at[user.task].pausable);
}

/* The machine knows only how long an operation works, so one that may last longer needs edges from its true end.
 * The bound on total_shift() needs them from all. */
static void link_true_ends(const machine *m, const pv_literal *before, const int64_t *gaps) {
  bool all = pv_bounds_shift(m->planner->model);
  for (int32_t i = 0; i < m->count; i++)
    for (int32_t j = 0; j < m->count && (all || may_last_longer(m->planner, m->users[i])); j++)
      pv_post_difference(m->planner->space, pv_shift(m->operations[i].end, gaps ? gaps[i * m->count + j] : 0),
                         m->operations[j].start, before[i * m->count + j]);
}

static const pv_propagator *post_paired(const machine *m) {
  pv_space *space = m->planner->space;
  const pv_literal *before = order_matrix(m);
  int64_t *gaps = has_setups(m) ? pv_scratch(space, (size_t)m->count * (size_t)m->count, sizeof *gaps) : NULL;
  if ((gaps && !find_gaps(m, gaps)) || counts_setups(m))
    post_sequence(m, before);
  link_true_ends(m, before, gaps);
  return pv_post_paired_machine(space, m->operations, m->count, before, gaps, m->planner->model->options.vector_path);
}

static const pv_propagator *post_large(const machine *m) {
  m->planner->schedule->orders_suffice &= !has_setups(m) && !m->pauses;
  for (int32_t i = 0; i < m->count; i++)
    m->planner->schedule->orders_suffice &= pv_holds(m->planner->space, m->operations[i].presence);
  if (has_setups(m) || m->pauses)
    post_sequence(m, NULL);
  return pv_post_large_machine(m->planner->space, m->operations, m->count);
}

void pv_lower_machine(pv_planner *planner, int32_t resource, const pv_user *users, int32_t count) {
  pv_space *space = planner->space;
  const pv_model *model = planner->model;
  pv_region_mark mark = space->scheduler.scratch.top;
  machine m = {planner, resource < 0 ? NULL : &model->resources.at[resource],
               users,   pv_scratch(space, (size_t)count, sizeof(pv_machine_task)),
               count,   pv_keep(planner->memory, (size_t)count, sizeof(int32_t)),
               false};
  for (int32_t i = 0; i < count; i++) {
    const pv_task *task = &model->tasks.at[users[i].task];
    m.operations[i] = pv_operation_of(planner, users[i]);
    m.families[i] = task->family;
    m.pauses |= may_last_longer(planner, users[i]);
  }
  int64_t pairs = (int64_t)count * (count - 1) / 2;
  bool paired = count <= PV_MOST_PAIRED && pairs <= planner->spare_pairs;
  planner->spare_pairs -= paired ? pairs : 0;
  const pv_propagator *posted = paired ? post_paired(&m) : post_large(&m);
  PV_PUSH(planner->memory, planner->schedule->resources,
          (pv_posted_resource){((const pv_record *)posted)->id, resource, users});
  space->scheduler.scratch.top = mark;
}

void pv_keep_apart(pv_planner *planner, pv_user one, pv_user other) {
  if (pv_has_order(planner, one, other) || pv_must_precede(planner, one.task, other.task) ||
      pv_must_precede(planner, other.task, one.task))
    return;
  pv_machine_task operations[] = {pv_operation_of(planner, one), pv_operation_of(planner, other)};
  pv_literal orders[2];
  find_orders(&(machine){.planner = planner, .users = (pv_user[]){one, other}, .operations = operations, .count = 2}, 0,
              1, orders);
  planner->spare_pairs--;
  for (int k = 0; k < 2; k++)
    pv_post_difference(planner->space, operations[k].end, operations[!k].start, orders[k]);
}

#include "engine/model/language/analysis.h"

#include "engine/model/language/forms.h"
#include "engine/model/language/range.h"
#include "engine/scheduling/globals.h"
#include "engine/support/integers.h"

typedef struct measuring {
  const pv_model *model;
  int64_t horizon;
  bool afresh; /* the items' ranges were found under another horizon */
  bool overflowed;
  pv_fitted_forms *fitted; /* when measuring afresh */
  int64_t reach;           /* and inside a form, the greatest magnitude of a slot that depends on time */
} measuring;

static pv_range measure(measuring *job, const pv_expression *node);

static pv_range range_of(measuring *job, const pv_expression *node) {
  return job->afresh && node->trend != PV_TIMELESS && !job->overflowed ? measure(job, node)
                                                                       : (pv_range){node->low, node->high};
}

static pv_range checked(measuring *job, __int128 low, __int128 high) {
  if (low >= -PV_MAX_VALUE && high <= PV_MAX_VALUE)
    return (pv_range){(int64_t)low, (int64_t)high};
  job->overflowed = true;
  return (pv_range){0, 0};
}

static pv_range combined(measuring *job, pv_op op, const pv_expression *left, const pv_expression *right) {
  pv_range result = {0, 0};
  if (!pv_range_of(op, range_of(job, left), range_of(job, right), &result))
    job->overflowed = true;
  return result;
}

/* `factors` may be NULL. */
static pv_range total(measuring *job, const pv_expression *terms, const pv_expression *factors) {
  __int128 low = 0;
  __int128 high = 0;
  for (int32_t i = 0; i < terms->count; i++) {
    pv_range term =
        factors ? combined(job, PV_OP_MUL, factors->items[i], terms->items[i]) : range_of(job, terms->items[i]);
    low += term.low;
    high += term.high;
  }
  return checked(job, low, high);
}

/* The range of the least item, of the greatest, or of any from `first` on. */
static pv_range hull(measuring *job, const pv_expression *node, int32_t first) {
  pv_range all = {0, 0};
  for (int32_t i = first; i < node->count; i++) {
    pv_range item = range_of(job, node->items[i]);
    if (i == first)
      all = item;
    all.low = node->op == PV_OP_MAX ? pv_most(all.low, item.low) : pv_least(all.low, item.low);
    all.high = node->op == PV_OP_MIN ? pv_least(all.high, item.high) : pv_most(all.high, item.high);
  }
  return all;
}

static pv_range of_task(const measuring *job, const pv_expression *node) {
  const pv_task *task = &job->model->tasks.at[node->items[0]->value];
  if (node->op == PV_OP_MODE)
    return (pv_range){task->first_mode, task->first_mode + task->mode_count - 1};
  if (node->op != PV_OP_DURATION)
    return (pv_range){0, pv_most(0, pv_least(task->deadline, job->horizon))};
  pv_range durations = {INT64_MAX, 0};
  for (int32_t m = 0; m < task->mode_count; m++)
    durations =
        (pv_range){pv_least(durations.low, task->modes[m].duration), pv_most(durations.high, task->modes[m].duration)};
  return (pv_range){durations.low - task->paused, durations.high - task->paused};
}

/* The most that a task can add to a measure that is a sum. */
static __int128 greatest_share(const measuring *job, pv_op op, int32_t t) {
  const pv_task *task = &job->model->tasks.at[t];
  const pv_placement *hinted = job->model->hint.tasks ? &job->model->hint.tasks[t] : NULL;
  int64_t latest_end = pv_least(task->deadline, job->horizon);
  if (op == PV_OP_TOTAL_SHIFT)
    return hinted && hinted->start != PV_NOT_GIVEN ? pv_most(hinted->start, latest_end - hinted->start) : 0;
  if (op == PV_OP_TOTAL_COMPLETION)
    return (__int128)task->weight * latest_end;
  int64_t distance = op == PV_OP_TOTAL_EARLINESS ? task->due : pv_most(0, latest_end - task->due);
  return task->has_due ? (__int128)task->weight * distance : 0;
}

static pv_range over_tasks(measuring *job, pv_op op) {
  __int128 most = job->model->settled[pv_measure_index(op)];
  for (int32_t t = 0; t < job->model->tasks.count && most <= PV_MAX_VALUE; t++)
    most += greatest_share(job, op, t);
  return checked(job, 0, most);
}

/* Each task may follow the longest setup of each resource that it names. */
static pv_range of_setups(measuring *job) {
  const pv_model *model = job->model;
  __int128 users = 0;
  for (int32_t t = 0; t < model->tasks.count; t++)
    for (int32_t m = 0; model->tasks.at[t].family && m < model->tasks.at[t].mode_count; m++)
      for (int32_t u = 0; u < model->tasks.at[t].modes[m].use_count; u++)
        users += model->resources.at[model->tasks.at[t].modes[m].uses[u].resource].setup_count > 0;
  int64_t longest = 0;
  for (int32_t r = 0; r < model->resources.count; r++)
    for (int32_t i = 0; i < model->resources.at[r].setup_count; i++)
      longest = pv_most(longest, model->resources.at[r].setups[i].time);
  return checked(job, 0, users * longest + model->settled[pv_measure_index(PV_OP_TOTAL_SETUP)]);
}

/* How many arrays of starts its arguments begin with. As many arrays of sizes follow. */
static int32_t span_dimensions(const pv_relation *relation) {
  if (relation->post == pv_post_no_overlap_2d)
    return 2;
  return relation->post == pv_post_no_overlap || relation->post == pv_post_cumulative;
}

/* The ends of a global's tasks or rectangles are intermediate values too. */
static void check_ends(measuring *job, const pv_expression *node) {
  int32_t dimensions = span_dimensions(node->relation);
  for (int32_t d = 0; d < dimensions; d++) {
    const pv_expression *starts = node->items[d];
    const pv_expression *sizes = node->items[dimensions + d];
    for (int32_t i = 0; i < starts->count && i < sizes->count; i++)
      checked(job, 0, range_of(job, starts->items[i]).high + range_of(job, sizes->items[i]).high);
  }
}

/* The slots' reach is a power of two, so a form is measured only a few times, however often it is called. */
static void measure_form(measuring *job, const pv_expression *node) {
  const pv_form *form = node->form;
  measuring inside = *job;
  inside.reach = 1;
  for (int32_t i = 0; i < node->count; i++) {
    pv_range item = range_of(job, node->items[i]);
    while (node->items[i]->trend != PV_TIMELESS && inside.reach < pv_most(-item.low, item.high))
      inside.reach *= 2;
  }
  pv_tuple key = {.first = __builtin_ctzll((uint64_t)inside.reach), .third = (intptr_t)form, .fourth = job->horizon};
  if (!job->afresh || job->overflowed || form->recursive || pv_table_get(&job->fitted->table, key))
    return;
  for (int32_t c = 0; c < form->clause_count; c++) {
    range_of(&inside, form->clauses[c].when);
    if (form->clauses[c].then)
      range_of(&inside, form->clauses[c].then);
  }
  if (form->otherwise)
    range_of(&inside, form->otherwise);
  job->overflowed = inside.overflowed;
  if (!job->overflowed)
    pv_table_put(&job->fitted->table, job->fitted->memory, key, 1);
}

static pv_range measure(measuring *job, const pv_expression *node) {
  const pv_expression *const *items = node->items;
  pv_range x = {0, 0};
  pv_range y = {0, 0};
  switch (node->op) {
  case PV_OP_ADD:
    return total(job, node, NULL);
  case PV_OP_DOT:
    return total(job, items[1], items[0]);
  case PV_OP_SUB:
    x = range_of(job, items[0]);
    y = range_of(job, items[1]);
    return checked(job, x.low - y.high, x.high - y.low);
  case PV_OP_NEG:
    x = range_of(job, items[0]);
    return (pv_range){-x.high, -x.low};
  case PV_OP_ABS:
    x = range_of(job, items[0]);
    return (pv_range){pv_most(0, pv_most(x.low, -x.high)), pv_most(-x.low, x.high)};
  case PV_OP_MUL:
  case PV_OP_DIV:
  case PV_OP_MOD:
  case PV_OP_POW:
    return combined(job, node->op, items[0], items[1]);
  case PV_OP_ARRAY:
  case PV_OP_MIN:
  case PV_OP_MAX:
    return hull(job, node, 0);
  case PV_OP_IF:
    range_of(job, items[0]);
    return hull(job, node, 1);
  case PV_OP_ELEMENT:
    range_of(job, items[1]);
    x = range_of(job, items[0]);
    return node->type == PV_TYPE_BOOL ? (pv_range){0, 1} : x;
  case PV_OP_START:
  case PV_OP_END:
  case PV_OP_DURATION:
  case PV_OP_MODE:
    return of_task(job, node);
  case PV_OP_MAKESPAN:
  case PV_OP_MAX_TARDINESS:
    return (pv_range){0, job->horizon};
  case PV_OP_TARDY_TASKS:
  case PV_OP_MOVED_TASKS:
    return (pv_range){0, job->model->tasks.count + job->model->settled[pv_measure_index(node->op)]};
  case PV_OP_TOTAL_TARDINESS:
  case PV_OP_TOTAL_EARLINESS:
  case PV_OP_TOTAL_COMPLETION:
  case PV_OP_TOTAL_SHIFT:
    return over_tasks(job, node->op);
  case PV_OP_TOTAL_SETUP:
    return of_setups(job);
  case PV_OP_VARIABLE: /* a slot that depends on time */
    return node->type == PV_TYPE_BOOL ? (pv_range){0, 1} : (pv_range){-job->reach, job->reach};
  case PV_OP_PREVIOUS:
    return range_of(job, items[0]);
  case PV_OP_EXISTS:
  case PV_OP_COND:
  case PV_OP_CHOICE:
    measure_form(job, node);
    return (pv_range){0, 1};
  case PV_OP_OPEN:
    hull(job, node, 0);
    if (node->type == PV_TYPE_INT)
      return (pv_range){node->open->operation->low, node->open->operation->high};
    return (pv_range){0, node->type == PV_TYPE_BOOL};
  case PV_OP_RELATION:
    check_ends(job, node);
    hull(job, node, 0);
    return (pv_range){0, 1};
  default: /* a truth or a count, whose items need only fit */
    hull(job, node, 0);
    return (pv_range){0, node->type == PV_TYPE_BOOL ? 1 : items[0]->count};
  }
}

static pv_trend reversed(pv_trend trend) {
  return trend == PV_RISES ? PV_FALLS : trend == PV_FALLS ? PV_RISES : trend;
}

static pv_trend unsteady(pv_trend trend) {
  return trend == PV_TIMELESS ? PV_TIMELESS : PV_WANDERS;
}

/* Of x times, or over, a factor. Only a timeless factor's sign is known under every horizon. */
static pv_trend scaled(const pv_expression *x, const pv_expression *factor) {
  if (factor->trend != PV_TIMELESS)
    return PV_WANDERS;
  return factor->low >= 0 ? x->trend : factor->high <= 0 ? reversed(x->trend) : unsteady(x->trend);
}

static pv_trend product_trend(const pv_expression *x, const pv_expression *y) {
  return y->trend == PV_TIMELESS ? scaled(x, y) : scaled(y, x);
}

/* A node wanders if time can decide whether it is defined. */
static pv_trend trend_of(const pv_expression *node) {
  const pv_expression *const *items = node->items;
  pv_trend all = PV_TIMELESS;
  for (int32_t i = 0; i < node->count; i++)
    all |= items[i]->trend;
  switch (node->op) {
  case PV_OP_START:
  case PV_OP_END:
  case PV_OP_MAKESPAN:
  case PV_OP_TOTAL_TARDINESS:
  case PV_OP_MAX_TARDINESS:
  case PV_OP_TARDY_TASKS:
  case PV_OP_TOTAL_COMPLETION:
    return PV_RISES;
  case PV_OP_TOTAL_EARLINESS:
    return PV_FALLS;
  case PV_OP_MOVED_TASKS:
  case PV_OP_TOTAL_SHIFT:
    return PV_WANDERS;
  case PV_OP_ARRAY:
  case PV_OP_ADD:
  case PV_OP_MIN:
  case PV_OP_MAX:
  case PV_OP_AND:
  case PV_OP_OR:
    return all;
  case PV_OP_NEG:
  case PV_OP_NOT:
    return reversed(all);
  case PV_OP_SUB:
  case PV_OP_GT:
  case PV_OP_GE:
    return items[0]->trend | reversed(items[1]->trend);
  case PV_OP_LT:
  case PV_OP_LE:
  case PV_OP_IMPLIES:
    return reversed(items[0]->trend) | items[1]->trend;
  case PV_OP_MUL:
    return product_trend(items[0], items[1]);
  case PV_OP_DIV:
    return scaled(items[0], items[1]);
  case PV_OP_DOT:
    all = PV_TIMELESS;
    for (int32_t i = 0; i < items[0]->count; i++)
      all |= product_trend(items[0]->items[i], items[1]->items[i]);
    return all;
  case PV_OP_IF:
    return all | unsteady(items[0]->trend);
  case PV_OP_ELEMENT:
    return all | unsteady(items[1]->trend);
  default:
    return pv_has_form(node) && node->form->timed ? PV_WANDERS : unsteady(all);
  }
}

/* Whether the node may be undefined although its items are not. A timed item's range may widen with the horizon. */
static bool has_gaps(const pv_model *model, const pv_expression *node) {
  if (node->op == PV_OP_OPEN)
    return node->open->operation && node->open->operation->partial;
  if (pv_is_task_term(node))
    return model->tasks.at[node->items[0]->value].optional;
  if (node->op == PV_OP_MIN || node->op == PV_OP_MAX)
    return node->count == 0;
  if (node->op != PV_OP_DIV && node->op != PV_OP_MOD && node->op != PV_OP_POW && node->op != PV_OP_ELEMENT)
    return false;
  const pv_expression *right = node->items[1];
  if (right->trend != PV_TIMELESS)
    return true;
  if (node->op == PV_OP_DIV || node->op == PV_OP_MOD)
    return right->low <= 0 && right->high >= 0;
  return right->low < 0 || (node->op == PV_OP_ELEMENT && right->high >= node->items[0]->count);
}

bool pv_analyse(const pv_model *model, pv_expression *node) {
  measuring job = {.model = model, .horizon = model->horizon};
  pv_range range = measure(&job, node);
  if (job.overflowed)
    range = (pv_range){-PV_MAX_VALUE, PV_MAX_VALUE};
  node->low = range.low;
  node->high = range.high;
  node->trend = (uint8_t)trend_of(node);
  bool partial = has_gaps(model, node);
  for (int32_t i = 0; i < node->count; i++)
    partial |= node->items[i]->partial;
  node->partial = partial && node->type != PV_TYPE_BOOL;
  return !job.overflowed || model->unbounded;
}

bool pv_also_fits_horizon(const pv_model *model, const pv_expression *node, int64_t horizon, pv_fitted_forms *fitted) {
  measuring job = {.model = model, .horizon = horizon, .afresh = true, .fitted = fitted};
  range_of(&job, node);
  return !job.overflowed;
}

bool pv_fits_horizon(const pv_model *model, const pv_expression *node, int64_t horizon) {
  pv_memory memory = {0};
  bool fits = pv_also_fits_horizon(model, node, horizon, &(pv_fitted_forms){.memory = &memory});
  pv_memory_clear(&memory);
  return fits;
}

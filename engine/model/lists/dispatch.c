/* A task takes its resources at the moment when it is chosen, and keeps them through its setup and any break. So what
 * is in use only ever falls as time goes on, and one number for each resource tells what fits. */
#include "engine/model/lists/dispatch.h"

#include "engine/support/heap.h"
#include "engine/support/integers.h"

#include <math.h>

/* Tasks that use several resources can be turned away again and again. Past this many tries, one that is turned away
 * lets no other go first. */
enum { TRIES_A_TASK = 16, SPARE_TRIES = 100000 };

__extension__ typedef __int128 wide;

typedef struct station {
  wide left;       /* of its capacity; a budget may be overdrawn */
  int64_t free_at; /* when its last task ends */
  int32_t family;  /* of that task */
  double backlog;  /* how long the tasks that have chosen it and not started would fill it */
  pv_heap waiting; /* by urgency */
} station;

typedef struct dispatcher {
  const pv_workload *load;
  const bool *barred;
  pv_memory *memory;
  pv_booking *slots; /* until a task starts, the least start and end that its predecessors allow */
  int64_t *urgency;
  int32_t *blockers; /* for each task, its predecessors that have not started */
  station *stations;
  pv_heap events;     /* by time: a task is released, or the task ~item ends */
  pv_heap candidates; /* tasks that may start now, by urgency */
  int64_t now, tries;
} dispatcher;

static const pv_alternative *option_of(const dispatcher *d, int32_t task) {
  return &d->load->options.at[d->slots[task].option];
}

static double share_of(const dispatcher *d, pv_use use) {
  return (double)use.amount / (double)d->load->model->resources.at[use.resource].capacity;
}

static bool is_barred(const dispatcher *d, int32_t option) {
  return d->barred && d->barred[option];
}

/* Draws on the option's budgets, or with a sign of -1 gives that back. Returns how much more they are overdrawn. */
static double draw(dispatcher *d, const pv_alternative *option, int sign) {
  double overdraft = 0;
  for (int32_t u = option->shared_end; u < option->use_count; u++) {
    pv_use use = option->uses[u];
    wide *left = &d->stations[use.resource].left;
    double before = fmin(0, (double)*left);
    *left -= (wide)sign * use.amount;
    overdraft += (before - fmin(0, (double)*left)) / (double)d->load->model->resources.at[use.resource].capacity;
  }
  return overdraft;
}

/* Until it is released, each task holds the option that draws least. */
static void reserve_budgets(dispatcher *d, int32_t task) {
  double least = INFINITY;
  for (int32_t o = d->load->chores[task].first_option; o < d->load->chores[task + 1].first_option; o++) {
    const pv_alternative *option = &d->load->options.at[o];
    double cost = is_barred(d, o) ? (double)INT32_MAX : option->mode == PV_ABSENT ? -1 : 0;
    for (int32_t u = option->shared_end; u < option->use_count; u++)
      cost += share_of(d, option->uses[u]);
    if (cost < least) {
      least = cost;
      d->slots[task].option = o;
    }
  }
  draw(d, option_of(d, task), 1);
}

static double promised_end(const dispatcher *d, int32_t task, const pv_alternative *option) {
  double start = (double)d->now;
  for (int32_t u = 0; u < option->shared_end; u++) {
    int32_t r = option->uses[u].resource;
    const station *at = &d->stations[r];
    int64_t free_at = at->left < option->uses[u].amount ? at->free_at : d->now;
    int64_t setup = pv_setup_between(d->load, r, at->family, d->load->chores[task].family);
    start = fmax(start, (double)(free_at + setup) + at->backlog);
  }
  return (double)pv_fit_breaks(d->load, task, option, (int64_t)start).to + (double)option->duration;
}

static void choose_option(dispatcher *d, int32_t task) {
  const pv_chore *chore = &d->load->chores[task];
  if (chore[1].first_option - chore->first_option == 1 || option_of(d, task)->mode == PV_ABSENT)
    return;
  draw(d, option_of(d, task), -1);
  double least_overdraft = INFINITY;
  double least_end = INFINITY;
  for (int32_t o = chore->first_option; o < chore[1].first_option; o++) {
    if (is_barred(d, o))
      continue;
    const pv_alternative *option = &d->load->options.at[o];
    double overdraft = draw(d, option, 1);
    draw(d, option, -1);
    double end = promised_end(d, task, option);
    if (overdraft < least_overdraft || (overdraft == least_overdraft && end < least_end)) {
      least_overdraft = overdraft;
      least_end = end;
      d->slots[task].option = o;
    }
  }
  draw(d, option_of(d, task), 1);
}

static void add_backlog(dispatcher *d, const pv_alternative *option, int sign) {
  for (int32_t u = 0; u < option->shared_end; u++)
    d->stations[option->uses[u].resource].backlog += sign * (double)option->duration * share_of(d, option->uses[u]);
}

static void call_next(dispatcher *d, int32_t resource) {
  station *at = &d->stations[resource];
  if (at->left > 0 && at->waiting.count > 0) {
    pv_keyed next = pv_heap_pop(&at->waiting);
    pv_heap_push(&d->candidates, d->memory, next.key, next.item);
  }
}

static void await_release(dispatcher *d, int32_t task) {
  const pv_alternative *option = option_of(d, task);
  int64_t time = pv_most(d->slots[task].start, pv_start_to_reach(d->load, task, option, d->slots[task].end));
  pv_heap_push(&d->events, d->memory, option->mode == PV_ABSENT ? d->now : pv_most(d->now, time), task);
}

static void release_successors(dispatcher *d, int32_t task) {
  const pv_booking *slot = &d->slots[task];
  for (int32_t i = d->load->chores[task].first_out; i < d->load->chores[task + 1].first_out; i++) {
    const pv_arc *arc = &d->load->out[i];
    int64_t *point = arc->to_end ? &d->slots[arc->to].end : &d->slots[arc->to].start;
    if (slot->present)
      *point = pv_most(*point, (arc->from_start ? slot->start : slot->end) + arc->lag);
    if (--d->blockers[arc->to] == 0)
      await_release(d, arc->to);
  }
}

static void start_task(dispatcher *d, int32_t task) {
  const pv_alternative *option = option_of(d, task);
  pv_booking *slot = &d->slots[task];
  int32_t family = d->load->chores[task].family;
  int64_t start = pv_most(d->now, pv_start_to_reach(d->load, task, option, slot->end));
  for (int32_t u = 0; u < option->machines_end; u++) {
    const station *at = &d->stations[option->uses[u].resource];
    start = pv_most(start, at->free_at + pv_setup_between(d->load, option->uses[u].resource, at->family, family));
  }
  pv_span span = option->mode == PV_ABSENT ? (pv_span){0} : pv_fit_breaks(d->load, task, option, start);
  *slot = (pv_booking){span.from, span.to, 0, slot->option, option->mode != PV_ABSENT};
  add_backlog(d, option, -1);
  for (int32_t u = 0; u < option->shared_end; u++) {
    station *at = &d->stations[option->uses[u].resource];
    at->left -= option->uses[u].amount;
    at->free_at = span.to;
    at->family = family;
    call_next(d, option->uses[u].resource);
  }
  if (option->shared_end > 0)
    pv_heap_push(&d->events, d->memory, span.to, ~task);
  release_successors(d, task);
}

/* A task that cannot start waits for the resource that is busy longest, and lets others have the rest. */
static void try_task(dispatcher *d, int32_t task) {
  const pv_alternative *option = option_of(d, task);
  station *busiest = NULL;
  for (int32_t u = 0; u < option->shared_end; u++) {
    station *at = &d->stations[option->uses[u].resource];
    if (at->left < option->uses[u].amount && (!busiest || at->free_at > busiest->free_at))
      busiest = at;
  }
  if (!busiest) {
    start_task(d, task);
    return;
  }
  pv_heap_push(&busiest->waiting, d->memory, d->urgency[task], task);
  for (int32_t u = 0; u < option->shared_end && d->tries > 0; u++)
    if (&d->stations[option->uses[u].resource] != busiest &&
        d->stations[option->uses[u].resource].left >= option->uses[u].amount)
      call_next(d, option->uses[u].resource);
}

static void handle_event(dispatcher *d, int32_t item) {
  if (item >= 0) {
    choose_option(d, item);
    add_backlog(d, option_of(d, item), 1);
    pv_heap_push(&d->candidates, d->memory, d->urgency[item], item);
    return;
  }
  const pv_alternative *option = option_of(d, ~item);
  for (int32_t u = 0; u < option->shared_end; u++) {
    d->stations[option->uses[u].resource].left += option->uses[u].amount;
    call_next(d, option->uses[u].resource);
  }
}

static void weigh_urgency(dispatcher *d, const int64_t *latest_ends) {
  const pv_workload *load = d->load;
  bool dues_count = pv_model_mentions(load->model, PV_OP_TOTAL_TARDINESS) ||
                    pv_model_mentions(load->model, PV_OP_MAX_TARDINESS) ||
                    pv_model_mentions(load->model, PV_OP_TARDY_TASKS);
  for (int32_t place = load->count - 1; place >= 0; place--) {
    int32_t t = load->order[place];
    const pv_chore *chore = &load->chores[t];
    int64_t end = pv_least(latest_ends ? latest_ends[t] : chore->deadline, dues_count ? chore->due : PV_UNLIMITED);
    for (int32_t i = chore->first_out; i < chore[1].first_out; i++) {
      const pv_arc *arc = &load->out[i];
      int64_t point = d->urgency[arc->to] - (arc->to_end ? 0 : option_of(d, arc->to)->duration) - arc->lag;
      if (option_of(d, arc->to)->mode != PV_ABSENT)
        end = pv_least(end, point + (arc->from_start ? option_of(d, t)->duration : 0));
    }
    d->urgency[t] = end;
  }
}

static bool is_valid(const dispatcher *d) {
  bool valid = true;
  for (int32_t t = 0; t < d->load->count; t++)
    valid &= !d->slots[t].present || d->slots[t].end <= d->load->chores[t].deadline;
  for (int32_t i = 0; i < d->load->loose.count; i++)
    valid &= pv_arc_excess(&d->load->loose.at[i], d->slots) == 0;
  for (int32_t r = 0; r < d->load->model->resources.count; r++)
    valid &= d->stations[r].left >= 0;
  return valid;
}

bool pv_dispatch(const pv_workload *load, const int64_t *latest_ends, const bool *barred, pv_memory *memory,
                 pv_booking *slots) {
  const pv_model *model = load->model;
  dispatcher d = {.load = load,
                  .barred = barred,
                  .memory = memory,
                  .slots = slots,
                  .urgency = pv_keep(memory, (size_t)load->count, sizeof(int64_t)),
                  .blockers = pv_keep(memory, (size_t)load->count, sizeof(int32_t)),
                  .stations = pv_allocate(memory, (size_t)model->resources.count, sizeof(station)),
                  .tries = (int64_t)load->count * TRIES_A_TASK + SPARE_TRIES};
  for (int32_t r = 0; r < model->resources.count; r++)
    d.stations[r].left = model->resources.at[r].capacity;
  for (int32_t t = 0; t < load->count; t++) {
    slots[t] = (pv_booking){.start = load->chores[t].release};
    reserve_budgets(&d, t);
    if ((d.blockers[t] = load->chores[t + 1].first_in - load->chores[t].first_in) == 0)
      await_release(&d, t);
  }
  weigh_urgency(&d, latest_ends);
  while (d.events.count > 0) {
    d.now = d.events.at[0].key;
    while (d.events.count > 0 && d.events.at[0].key == d.now)
      handle_event(&d, pv_heap_pop(&d.events).item);
    for (; d.candidates.count > 0; d.tries--)
      try_task(&d, pv_heap_pop(&d.candidates).item);
  }
  return is_valid(&d);
}

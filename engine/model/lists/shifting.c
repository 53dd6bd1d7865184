/* Tasks go in order of their starts. One that moves earlier takes nothing from those that are yet to go, so its old
 * place is always left to each. */
#include "engine/model/lists/shifting.h"

#include "engine/model/lists/usage.h"
#include "engine/support/heap.h"
#include "engine/support/integers.h"

/* A task may be held by one that goes after it, as under a maximal lag. Then another pass can move it further. */
enum { MOST_PASSES = 4 };

typedef struct station {
  pv_usage usage;
  int64_t free_at; /* these two serve instead on a machine with setups */
  int32_t family;
} station;

typedef struct shifter {
  const pv_workload *load;
  const bool *pinned;
  pv_memory *memory;
  pv_booking *slots;
  station *stations;
  int64_t *holds; /* for each task, the least start that the loose arcs allow */
  pv_keyed *keys;
  bool may_go_further;
} shifter;

static const pv_alternative *option_of(const shifter *job, int32_t task) {
  return &job->load->options.at[job->slots[task].option];
}

static int64_t start_after(const shifter *job, const pv_arc *arc) {
  const pv_booking *from = &job->slots[arc->from];
  if (!from->present || !job->slots[arc->to].present)
    return 0;
  int64_t point = (arc->from_start ? from->start : from->end) + arc->lag;
  return arc->to_end ? pv_start_to_reach(job->load, arc->to, option_of(job, arc->to), point) : point;
}

static int64_t start_for_measures(const shifter *job, int32_t t) {
  const pv_model *model = job->load->model;
  const pv_task *task = &model->tasks.at[t];
  int64_t start = 0;
  if (task->has_due && task->weight > 0 && pv_model_mentions(model, PV_OP_TOTAL_EARLINESS))
    start = pv_start_to_reach(job->load, t, option_of(job, t), task->due);
  if (model->hint.tasks && model->hint.tasks[t].present &&
      (pv_model_mentions(model, PV_OP_TOTAL_SHIFT) || pv_model_mentions(model, PV_OP_MOVED_TASKS)))
    start = pv_most(start, model->hint.tasks[t].start);
  return start;
}

static bool keeps_order(const shifter *job, pv_use use) {
  return job->load->model->resources.at[use.resource].setup_count > 0;
}

static int64_t least_start(shifter *job, int32_t task) {
  const pv_workload *load = job->load;
  const pv_chore *chore = &load->chores[task];
  const pv_alternative *option = option_of(job, task);
  int64_t start = pv_most(pv_most(chore->release, job->holds[task]), start_for_measures(job, task));
  for (int32_t i = chore->first_in; i < chore[1].first_in; i++) {
    start = pv_most(start, start_after(job, &load->in[i]));
    job->may_go_further |= job->slots[load->in[i].from].start >= job->slots[task].start;
  }
  for (const pv_use *use = option->uses; use < option->uses + option->shared_end; use++) {
    const station *last = &job->stations[use->resource];
    if (keeps_order(job, *use))
      start = pv_most(start, last->free_at + pv_setup_between(load, use->resource, last->family, chore->family));
  }
  return start;
}

/* Returns whether it found an earlier place. */
static bool move_task(shifter *job, int32_t task) {
  const pv_alternative *option = option_of(job, task);
  pv_booking *slot = &job->slots[task];
  int64_t steps = 0;
  for (int64_t start = least_start(job, task); start < slot->start;) {
    pv_span span = pv_fit_breaks(job->load, task, option, start);
    start = span.from;
    for (int32_t u = 0; u < option->shared_end && start == span.from; u++) {
      pv_use use = option->uses[u];
      int64_t most = job->load->model->resources.at[use.resource].capacity - use.amount;
      start = pv_next_room(&job->stations[use.resource].usage, span, most, &steps);
    }
    if (start == span.from && start < slot->start) {
      slot->start = span.from;
      slot->end = span.to;
      return true;
    }
  }
  return false;
}

static void occupy(const shifter *job, int32_t task) {
  const pv_alternative *option = option_of(job, task);
  const pv_booking *slot = &job->slots[task];
  for (const pv_use *use = option->uses; use < option->uses + option->shared_end; use++) {
    station *taken = &job->stations[use->resource];
    if (keeps_order(job, *use))
      *taken = (station){.free_at = slot->end, .family = job->load->chores[task].family};
    else
      pv_add_usage(&taken->usage, (pv_span){slot->start, slot->end}, use->amount, job->memory);
  }
}

static bool make_pass(shifter *job) {
  const pv_workload *load = job->load;
  for (int32_t r = 0; r < load->model->resources.count; r++)
    job->stations[r].free_at = job->stations[r].family = job->stations[r].usage.count = 0;
  for (int32_t place = 0; place < load->count; place++) {
    job->keys[place] = (pv_keyed){job->slots[load->order[place]].start, place};
    job->holds[place] = 0;
  }
  for (const pv_arc *arc = load->loose.at; load->loose.count > 0 && arc < load->loose.at + load->loose.count; arc++)
    job->holds[arc->to] = pv_most(job->holds[arc->to], start_after(job, arc));
  pv_sort_keyed(job->keys, job->keys + load->count, load->count);
  job->may_go_further = load->loose.count > 0;
  bool moved = false;
  for (int32_t i = 0; i < load->count; i++) {
    int32_t task = load->order[job->keys[i].item];
    if (!job->slots[task].present)
      continue;
    moved |= !(job->pinned && job->pinned[task]) && move_task(job, task);
    occupy(job, task);
  }
  return moved;
}

bool pv_shift_left(const pv_workload *load, const bool *pinned, pv_solution *solution, pv_memory *memory) {
  size_t tasks = (size_t)load->count;
  shifter job = {.load = load,
                 .pinned = pinned,
                 .memory = memory,
                 .slots = pv_keep(memory, tasks, sizeof(pv_booking)),
                 .stations = pv_keep(memory, (size_t)load->model->resources.count, sizeof(station)),
                 .holds = pv_keep(memory, tasks, sizeof(int64_t)),
                 .keys = pv_keep(memory, 2 * tasks, sizeof(pv_keyed))};
  pv_slots_from_solution(load, solution, job.slots);
  if (!make_pass(&job))
    return false;
  for (int passes = 1; passes < MOST_PASSES && job.may_go_further && make_pass(&job); passes++) {
  }
  pv_solution_from_slots(load, job.slots, solution);
  return true;
}

#include "engine/scheduling/project/decoder.h"

#include "engine/support/integers.h"

#include <string.h>

/* A visit to a word of a supply is one part. */
enum { PARTS_PER_WORK = 12, TASK_PARTS = 14, ENTRY_PARTS = 2, TALLY_PARTS = 3, COMPARING_PARTS = 24 };
/* Beyond so many tasks, cache misses make everything take twice as long. */
enum { MOST_CACHED_TASKS = 10000 };
enum { MOST_DENSE_TASKS = 1000, LONGEST_DENSE_MEAN = 32, MOST_DENSE_WORDS = 1 << 19 };
/* A pass looks back over about so many steps in all, which keeps it linear on large projects. */
enum { LOOK_BACK_IN_ALL = 1 << 22, LEAST_LOOK_BACK = 128 };
enum { TALLIES_PER_TASK = 16 };

bool pv_suits_dense_supplies(const pv_project *project) {
  return project->count <= MOST_DENSE_TASKS && project->horizon <= (int64_t)project->count * LONGEST_DENSE_MEAN &&
         project->horizon * project->bank_count <= MOST_DENSE_WORDS;
}

void pv_open_decoder(pv_decoder *decoder, const pv_project *project, bool dense, uint64_t seed, pv_memory *memory) {
  size_t count = (size_t)project->count;
  *decoder = (pv_decoder){.project = project,
                          .supplies = pv_keep(memory, (size_t)project->bank_count + 1, sizeof(pv_supply)),
                          .ledger = pv_new_ledger(project, memory),
                          .random = {seed},
                          .ends = pv_keep(memory, count, sizeof(int64_t)),
                          .keys = pv_keep(memory, count, sizeof(int64_t)),
                          .keyed = pv_keep(memory, 2 * count, sizeof(pv_keyed)),
                          .spare = pv_keep(memory, count, sizeof(int32_t)),
                          .tallies = pv_keep(memory, TALLIES_PER_TASK * count + 1, sizeof(int32_t))};
  int64_t look_back = pv_most(LEAST_LOOK_BACK, LOOK_BACK_IN_ALL / project->count);
  /* Deadlines hold a task back by at most one horizon in a backward pass. */
  for (int32_t b = 0; b < project->bank_count; b++)
    decoder->supplies[b] = dense ? pv_new_dense_supply(project->banks[b], 2 * project->horizon, memory)
                                 : pv_new_stepped_supply(project->banks[b], look_back, memory);
}

static int64_t parts_per_work(const pv_decoder *decoder) {
  return decoder->project->count > MOST_CACHED_TASKS ? PARTS_PER_WORK / 2 : PARTS_PER_WORK;
}

int64_t pv_decoder_work(const pv_decoder *decoder) {
  return (decoder->effort + decoder->ledger.entries * ENTRY_PARTS) / parts_per_work(decoder);
}

static void count_visits(pv_decoder *decoder, pv_supply *supply) {
  decoder->effort += supply->visits;
  supply->visits = 0;
}

void pv_begin_decoding(pv_decoder *decoder, pv_project_plan *plan, int direction, int32_t freedom) {
  const pv_project *project = decoder->project;
  for (int32_t b = 0; b < project->bank_count; b++) {
    pv_refill_supply(&decoder->supplies[b], decoder->last_end);
    count_visits(decoder, &decoder->supplies[b]);
  }
  pv_load_ledger(&decoder->ledger, plan->methods);
  decoder->plan = plan;
  decoder->direction = direction;
  decoder->freedom = pv_has_choices(project) ? freedom : 0;
  decoder->placed = 0;
  decoder->last_end = 0;
  decoder->mirror = pv_least(plan->cost.makespan, project->horizon);
  plan->cost = (pv_project_cost){0};
}

static int64_t ready_time(pv_decoder *decoder, int32_t task) {
  const pv_project *project = decoder->project;
  int64_t ready = decoder->direction == 0 ? project->releases[task]
                  : project->deadlines    ? pv_most(0, decoder->mirror - project->deadlines[task])
                                          : 0;
  const int32_t *first = project->first_link[decoder->direction] + task;
  const pv_lagged_link *links = project->links[decoder->direction];
  for (int32_t i = first[0]; i < first[1]; i++)
    ready = pv_most(ready, decoder->ends[links[i].task] + links[i].lag);
  decoder->effort += TASK_PARTS + first[1] - first[0];
  return ready;
}

/* Goes round the banks until all of them agree. */
static inline int64_t first_fit(pv_decoder *decoder, const pv_method *method, int64_t start) {
  for (int32_t i = 0, agreed = 0; agreed < method->need_count; i = i + 1 < method->need_count ? i + 1 : 0) {
    pv_supply *supply = &decoder->supplies[method->needs[i].source];
    int64_t fit = pv_supply_fit(supply, method->needs[i].amount, start, method->duration);
    count_visits(decoder, supply);
    agreed = 1 + (fit == start) * agreed;
    start = fit;
  }
  return start;
}

/* Changes a task to the method that ends first, among those that the budgets allow, and returns its start. */
static int64_t choose_method(pv_decoder *decoder, int32_t task, int64_t ready, int64_t start) {
  const pv_project *project = decoder->project;
  int32_t *chosen = &decoder->plan->methods[task];
  for (int32_t m = project->first_method[task]; m < project->first_method[task + 1]; m++) {
    int64_t to_beat = start + project->methods[*chosen].duration - project->methods[m].duration;
    decoder->effort += TASK_PARTS / 2;
    if (m == *chosen || ready >= to_beat)
      continue;
    int64_t fit = first_fit(decoder, &project->methods[m], ready);
    if (fit < to_beat && pv_try_exchange(&decoder->ledger, *chosen, m, decoder->ledger.overdraft)) {
      *chosen = m;
      start = fit;
    }
  }
  return start;
}

static void place(pv_decoder *decoder, int32_t task) {
  const pv_project *project = decoder->project;
  pv_project_plan *plan = decoder->plan;
  int64_t ready = ready_time(decoder, task);
  int64_t start = first_fit(decoder, &project->methods[plan->methods[task]], ready);
  if (decoder->freedom > 0 && pv_random_below(&decoder->random, PV_FULL_FREEDOM) < decoder->freedom)
    start = choose_method(decoder, task, ready, start);
  const pv_method *method = &project->methods[plan->methods[task]];
  for (int32_t i = 0; i < method->need_count; i++)
    pv_supply_take(&decoder->supplies[method->needs[i].source], method->needs[i].amount, start, method->duration);
  int64_t end = start + method->duration;
  plan->starts[task] = start;
  decoder->ends[task] = end;
  decoder->last_end = pv_most(decoder->last_end, end);
  plan->cost.makespan = pv_most(plan->cost.makespan, decoder->direction ? end + project->releases[task] : end);
  if (project->deadlines && decoder->direction == 0)
    plan->cost.lateness = pv_least(INT64_MAX / 2, plan->cost.lateness + pv_most(0, end - project->deadlines[task]));
}

bool pv_continue_decoding(pv_decoder *decoder, int64_t work_limit) {
  int64_t allowed = pv_least(work_limit - pv_decoder_work(decoder), INT32_MAX);
  int64_t effort_limit = decoder->effort + allowed * parts_per_work(decoder);
  int32_t count = decoder->project->count;
  do
    place(decoder, decoder->plan->order[decoder->placed++]);
  while (decoder->placed < count && decoder->effort < effort_limit);
  decoder->plan->cost.overdraft = decoder->ledger.overdraft;
  return decoder->placed == count;
}

static void sort_by_tallies(pv_decoder *decoder, int32_t *order, int64_t largest) {
  int32_t count = decoder->project->count;
  int32_t *tallies = decoder->tallies;
  const int64_t *keys = decoder->keys;
  memset(tallies, 0, ((size_t)largest + 2) * sizeof *tallies);
  for (int32_t t = 0; t < count; t++)
    tallies[keys[t] + 1]++;
  for (int32_t key = 0, sum = 0; key <= largest; key++)
    tallies[key] = sum += tallies[key];
  for (int32_t i = 0; i < count; i++)
    order[tallies[keys[decoder->spare[i]]]++] = decoder->spare[i];
  decoder->effort += (int64_t)count * TALLY_PARTS + largest / 2;
}

void pv_sort_tasks(pv_decoder *decoder, int32_t *order, int64_t largest) {
  int32_t count = decoder->project->count;
  memcpy(decoder->spare, order, (size_t)count * sizeof *order);
  if (largest < (int64_t)count * TALLIES_PER_TASK) {
    sort_by_tallies(decoder, order, largest);
    return;
  }
  for (int32_t i = 0; i < count; i++)
    decoder->keyed[i] = (pv_keyed){decoder->keys[order[i]], i};
  pv_sort_keyed(decoder->keyed, decoder->keyed + count, count);
  for (int32_t i = 0; i < count; i++)
    order[i] = decoder->spare[decoder->keyed[i].item];
  decoder->effort += (int64_t)count * COMPARING_PARTS;
}

void pv_order_by_starts(pv_decoder *decoder, pv_project_plan *plan) {
  memcpy(decoder->keys, plan->starts, (size_t)decoder->project->count * sizeof *plan->starts);
  pv_sort_tasks(decoder, plan->order, plan->cost.makespan);
}

/* The reversal keeps the precedences among tasks that end together. */
void pv_mirror_order(pv_decoder *decoder, const pv_project_plan *plan, int32_t *order) {
  const pv_project *project = decoder->project;
  for (int32_t t = 0; t < project->count; t++)
    decoder->keys[t] = plan->cost.makespan - plan->starts[t] - project->methods[plan->methods[t]].duration;
  for (int32_t low = 0, high = project->count - 1; low <= high; low++, high--) {
    int32_t first = plan->order[low];
    order[low] = plan->order[high];
    order[high] = first;
  }
  pv_sort_tasks(decoder, order, plan->cost.makespan);
}

/* Tasks that can never run together on some shared resource. Each such pair gets an order Boolean, which search can
 * branch and learn on whatever the times, and the heaviest groups of them become machines. */
#include "engine/model/lowering/planner.h"
#include "engine/support/heap.h"
#include "engine/support/integers.h"

/* The matrix takes a byte for each pair of tasks. */
enum { MOST_TASKS = 512, MOST_GROUPS = 6 };

typedef struct exclusions {
  pv_planner *planner;
  int32_t count;
  uint8_t *clash; /* for each pair */
} exclusions;

static bool clashes(const exclusions *all, int32_t i, int32_t j) {
  return all->clash[i * all->count + j];
}

static bool are_apart(const exclusions *all, int32_t i, int32_t j) {
  return clashes(all, i, j) || pv_must_precede(all->planner, i, j) || pv_must_precede(all->planner, j, i);
}

/* What each task demands in whichever mode it has. Those that may demand nothing are left out. */
static int32_t least_demands(const pv_planner *planner, int32_t resource, pv_keyed *least) {
  const pv_demands *demands = &planner->demands[resource];
  int32_t count = 0;
  for (int32_t first = 0, end = 0; first < demands->count; first = end) {
    int32_t task = demands->at[first].user.task;
    int64_t amount = INT64_MAX;
    int32_t missing = 0;
    for (int32_t m = 0; m < planner->model->tasks.at[task].mode_count; m++)
      missing += !pv_is_refuted(planner->space, planner->schedule->tasks[task].modes[m]);
    for (end = first; end < demands->count && demands->at[end].user.task == task; end++)
      if (!pv_is_refuted(planner->space, planner->schedule->tasks[task].modes[demands->at[end].user.mode])) {
        amount = pv_least(amount, demands->at[end].amount);
        missing--;
      }
    if (missing == 0 && amount != INT64_MAX && pv_min(planner->space, planner->schedule->tasks[task].duration) > 0)
      least[count++] = (pv_keyed){amount, task};
  }
  return count;
}

static void find_clashes(exclusions *all, int32_t resource) {
  pv_keyed *least = pv_scratch(all->planner->space, (size_t)all->count, sizeof *least);
  int32_t count = least_demands(all->planner, resource, least);
  for (int32_t i = 0; i < count; i++)
    for (int32_t j = 0; j < count; j++)
      if (i != j && least[i].key + least[j].key > all->planner->model->resources.at[resource].capacity)
        all->clash[least[i].item * all->count + least[j].item] = 1;
}

typedef struct group {
  pv_user users[PV_MOST_PAIRED];
  int32_t count;
  int64_t work;
} group;

/* Adds the longest tasks that are apart from all so far. */
static group grow_group(const exclusions *all, const pv_keyed *by_length, int32_t seed) {
  group grown = {{{by_length[seed].item, -1}}, 1, -by_length[seed].key};
  for (int32_t i = 0; i < all->count && by_length[i].key < 0 && grown.count < PV_MOST_PAIRED; i++) {
    bool fits = true;
    for (int32_t k = 0; k < grown.count && fits; k++)
      fits = are_apart(all, by_length[i].item, grown.users[k].task);
    if (fits) {
      grown.users[grown.count++] = (pv_user){by_length[i].item, -1};
      grown.work -= by_length[i].key;
    }
  }
  return grown;
}

/* The work of its members that clash with another, in a pair that no machine holds yet. */
static int64_t fresh_work(const exclusions *all, const group *candidate) {
  int64_t work = 0;
  for (int32_t i = 0; i < candidate->count; i++) {
    bool fresh = false;
    for (int32_t k = 0; k < candidate->count; k++)
      fresh |= clashes(all, candidate->users[i].task, candidate->users[k].task) &&
               !pv_has_order(all->planner, candidate->users[i], candidate->users[k]);
    work += fresh ? pv_operation_of(all->planner, candidate->users[i]).duration : 0;
  }
  return work;
}

static void post_groups(const exclusions *all) {
  pv_planner *planner = all->planner;
  pv_keyed *by_length = pv_scratch(planner->space, 2 * (size_t)all->count, sizeof *by_length);
  for (int32_t t = 0; t < all->count; t++)
    by_length[t] = (pv_keyed){-pv_min(planner->space, planner->schedule->tasks[t].duration), t};
  pv_sort_keyed(by_length, by_length + all->count, all->count);
  for (int posted = 0; posted < MOST_GROUPS; posted++) {
    group best = {0};
    int64_t most = 0;
    for (int32_t seed = 0; seed < all->count && by_length[seed].key < 0; seed++) {
      group candidate = grow_group(all, by_length, seed);
      int64_t work = candidate.count > 2 ? fresh_work(all, &candidate) : 0;
      if (work > most) {
        most = work;
        best = candidate;
      }
    }
    if (most == 0)
      return;
    pv_user *users = pv_keep(planner->memory, (size_t)best.count, sizeof *users);
    memcpy(users, best.users, (size_t)best.count * sizeof *users);
    pv_lower_machine(planner, -1, users, best.count);
  }
}

void pv_lower_exclusions(pv_planner *planner, const bool *is_shared) {
  const pv_model *model = planner->model;
  if (model->tasks.count > MOST_TASKS)
    return;
  size_t cells = (size_t)model->tasks.count * (size_t)model->tasks.count;
  exclusions all = {planner, model->tasks.count, memset(pv_scratch(planner->space, cells, 1), 0, cells)};
  for (int32_t r = 0; r < model->resources.count && !pv_should_stop(planner->space, planner->demands[r].count); r++)
    if (is_shared[r])
      find_clashes(&all, r);
  if (!memchr(all.clash, 1, cells))
    return;
  post_groups(&all);
  for (int32_t i = 0; i < all.count; i++)
    for (int32_t j = i + 1; j < all.count && planner->spare_pairs > 0; j++)
      if (clashes(&all, i, j))
        pv_keep_apart(planner, (pv_user){i, -1}, (pv_user){j, -1});
}

#include "engine/model/solving/shop_model.h"

#include "engine/model/lowering/schedule.h"
#include "engine/support/heap.h"

/* An estimate may add up three paths. Setups are kept as a matrix for each machine. */
enum { LONGEST_HORIZON = 1 << 29, MOST_SETUP_CELLS = 1 << 22 };

enum { IMPOSSIBLE = -2, SEVERAL = -3 };

static int32_t machine_of(const pv_model *model, const pv_mode *mode) {
  int32_t machine = PV_NO_MACHINE;
  for (int32_t u = 0; u < mode->use_count && mode->duration > 0; u++) {
    pv_use use = mode->uses[u];
    if (use.amount > model->resources.at[use.resource].capacity)
      return IMPOSSIBLE;
    if (use.amount > 0)
      machine = machine == PV_NO_MACHINE ? use.resource : SEVERAL;
  }
  return machine;
}

bool pv_is_shop(const pv_model *model) {
  bool is_shop = pv_is_plain_schedule(model) && pv_model_horizon(model) < LONGEST_HORIZON;
  int64_t families = model->families.count + 1;
  int64_t cells = 0;
  for (int32_t r = 0; is_shop && r < model->resources.count; r++) {
    const pv_resource *resource = &model->resources.at[r];
    cells += resource->setup_count > 0 ? families * families : 0;
    is_shop = resource->capacity <= 1 && !resource->is_budget && resource->unavailable_count == 0 &&
              cells <= MOST_SETUP_CELLS;
  }
  for (int32_t i = 0; is_shop && i < model->precedences.count; i++) {
    const pv_precedence *precedence = &model->precedences.at[i];
    is_shop = precedence->type == PV_END_TO_START && precedence->min_lag >= 0 && !precedence->has_max_lag;
  }
  for (int32_t t = 0; is_shop && t < model->tasks.count; t++)
    for (int32_t m = 0; is_shop && m < model->tasks.at[t].mode_count; m++)
      is_shop = !model->tasks.at[t].optional && machine_of(model, &model->tasks.at[t].modes[m]) != SEVERAL;
  return is_shop;
}

static int32_t *new_numbers(int64_t count, pv_memory *memory) {
  return pv_keep(memory, (size_t)count + 2, sizeof(int32_t));
}

static bool list_ways(pv_shop_model *view, const pv_model *model, pv_memory *memory) {
  int64_t total = 0;
  for (int32_t t = 0; t < model->tasks.count; t++)
    total += model->tasks.at[t].mode_count;
  pv_way *ways = pv_keep(memory, (size_t)total, sizeof *ways);
  int32_t *modes = new_numbers(total, memory);
  int32_t *first_way = new_numbers(model->tasks.count, memory);
  int32_t *releases = new_numbers(model->tasks.count, memory);
  int32_t *families = new_numbers(model->tasks.count, memory);
  for (int32_t t = 0, count = 0; t < model->tasks.count; t++) {
    const pv_task *task = &model->tasks.at[t];
    for (int32_t m = 0; m < task->mode_count; m++) {
      ways[count] = (pv_way){machine_of(model, &task->modes[m]), (int32_t)task->modes[m].duration};
      modes[count] = m;
      count += ways[count].machine != IMPOSSIBLE;
    }
    if ((first_way[t + 1] = count) == first_way[t])
      return false;
    releases[t] = (int32_t)task->release;
    families[t] = task->family;
    view->shop.is_simple &= task->release == 0;
  }
  view->modes = modes;
  view->shop.ways = ways;
  view->shop.first_way = first_way;
  view->shop.releases = releases;
  view->shop.families = families;
  return true;
}

static void list_links(pv_shop *shop, const pv_model *model, int direction, pv_memory *memory) {
  int32_t *first = new_numbers(shop->count, memory);
  int32_t *chain = new_numbers(shop->count, memory);
  pv_link *links = pv_keep(memory, (size_t)model->precedences.count, sizeof *links);
  for (int32_t i = 0; i < model->precedences.count; i++)
    first[(direction ? model->precedences.at[i].before : model->precedences.at[i].after) + 2]++;
  for (int32_t t = 0; t < shop->count; t++) {
    shop->is_simple &= first[t + 2] <= 1;
    first[t + 2] += first[t + 1];
    chain[t] = shop->count;
  }
  for (int32_t i = 0; i < model->precedences.count; i++) {
    const pv_precedence *precedence = &model->precedences.at[i];
    int32_t own = direction ? precedence->before : precedence->after;
    chain[own] = direction ? precedence->after : precedence->before;
    links[first[own + 1]++] = (pv_link){chain[own], (int32_t)precedence->min_lag};
    shop->is_simple &= precedence->min_lag == 0;
  }
  shop->first_link[direction] = first;
  shop->links[direction] = links;
  shop->chain[direction] = chain;
}

static void list_setups(pv_shop *shop, const pv_model *model, pv_memory *memory) {
  const int32_t **setups = pv_keep(memory, (size_t)shop->machines, sizeof *setups);
  shop->family_count = model->families.count + 1;
  for (int32_t r = 0; r < shop->machines; r++) {
    const pv_resource *resource = &model->resources.at[r];
    int32_t *matrix =
        resource->setup_count ? new_numbers((int64_t)shop->family_count * shop->family_count, memory) : NULL;
    for (int32_t i = 0; matrix && i < resource->setup_count; i++)
      matrix[resource->setups[i].from * shop->family_count + resource->setups[i].to] =
          (int32_t)resource->setups[i].time;
    setups[r] = matrix;
    shop->is_simple &= !matrix;
  }
  shop->setups = setups;
}

static bool rank_tasks(pv_shop_model *view, pv_memory *memory) {
  const pv_shop *shop = &view->shop;
  int32_t *ranks = new_numbers(shop->count, memory);
  int32_t *ready = pv_allocate(memory, (size_t)shop->count, sizeof *ready);
  int32_t count = 0;
  for (int32_t t = 0; t < shop->count; t++)
    if ((ranks[t] = shop->first_link[0][t + 1] - shop->first_link[0][t]) == 0)
      ready[count++] = t;
  for (int32_t rank = 0; rank < count; rank++) {
    int32_t t = ready[rank];
    ranks[t] = rank;
    for (int32_t i = shop->first_link[1][t]; i < shop->first_link[1][t + 1]; i++)
      if (--ranks[shop->links[1][i].operation] == 0)
        ready[count++] = shop->links[1][i].operation;
  }
  pv_release(memory, ready);
  view->ranks = ranks;
  return count == shop->count;
}

static int32_t job_of(int32_t *jobs, int32_t task) {
  while (jobs[task] != task)
    task = jobs[task] = jobs[jobs[task]];
  return task;
}

static void find_jobs(pv_shop *shop, const pv_model *model, pv_memory *memory) {
  int32_t *jobs = new_numbers(shop->count, memory);
  for (int32_t t = 0; t < shop->count; t++)
    jobs[t] = t;
  for (int32_t i = 0; i < model->precedences.count; i++) {
    int32_t earlier = job_of(jobs, model->precedences.at[i].before);
    jobs[job_of(jobs, model->precedences.at[i].after)] = earlier;
  }
  for (int32_t t = 0; t < shop->count; t++)
    jobs[t] = job_of(jobs, t);
  shop->jobs = jobs;
}

bool pv_model_shop(pv_shop_model *view, const pv_model *model, pv_memory *memory) {
  view->shop = (pv_shop){.count = model->tasks.count, .machines = model->resources.count, .is_simple = true};
  if (!list_ways(view, model, memory))
    return false;
  list_links(&view->shop, model, 0, memory);
  list_links(&view->shop, model, 1, memory);
  list_setups(&view->shop, model, memory);
  find_jobs(&view->shop, model, memory);
  return rank_tasks(view, memory);
}

void pv_plan_from_solution(const pv_shop_model *view, const pv_solution *solution, pv_shop_plan *plan,
                           pv_memory *memory) {
  const pv_shop *shop = &view->shop;
  pv_keyed *keys = pv_allocate(memory, 2 * (size_t)shop->count, sizeof *keys);
  for (int32_t t = 0; t < shop->count; t++) {
    keys[t] = (pv_keyed){solution->tasks[t].start << 31 | view->ranks[t], t};
    for (plan->ways[t] = shop->first_way[t]; view->modes[plan->ways[t]] != solution->tasks[t].mode;)
      plan->ways[t]++;
  }
  pv_sort_keyed(keys, keys + shop->count, shop->count);
  for (int32_t place = 0; place < shop->count; place++)
    plan->order[place] = keys[place].item;
  pv_release(memory, keys);
}

void pv_solution_from_graph(const pv_shop_model *view, const pv_shop_graph *graph, pv_solution *solution) {
  for (int32_t t = 0; t < view->shop.count; t++)
    solution->tasks[t] = (pv_placement){graph->reach[0][t] - graph->durations[t], graph->reach[0][t],
                                        view->modes[graph->plan.ways[t]], true};
}

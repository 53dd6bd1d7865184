/* Tabu search on random shops: after every step its graph is as if freshly loaded, and its schedule is valid. */
#include "engine/scheduling/shop/tabu.h"
#include "engine/model/check.h"
#include "engine/model/solving/shop_model.h"
#include "tests/schedules/sample.h"

#include <criterion/criterion.h>
#include <inttypes.h>

enum { MACHINES = 4, MOST_TASKS = 24 };
enum { WITH_MODES = 1, WITH_NETWORK = 2, WITH_LAGS = 4, WITH_RELEASES = 8, WITH_SETUPS = 16, WITH_MILESTONES = 32 };

static void write_machines(pv_text *text, pv_random *random, uint64_t features) {
  for (int machine = 0; machine < MACHINES; machine++) {
    pv_text_format(text, "%s{'id':'m%d','setup':{", machine ? "," : "{'resources':[", machine);
    for (int from = 0; from < 2 && features & WITH_SETUPS; from++)
      pv_text_format(text, "%s'f%d':{'f0':%d,'f1':%d}", from ? "," : "", from, pv_random_below(random, 3),
                     pv_random_below(random, 15));
    pv_text_add(text, "}}");
  }
}

static void write_task(pv_text *text, pv_random *random, uint64_t features, int t) {
  pv_text_format(text, "%s{'id':'t%d','family':'f%d','release':%d,'modes':[", t ? "," : "],'tasks':[", t,
                 pv_random_below(random, 3), features & WITH_RELEASES ? pv_random_below(random, 20) : 0);
  for (int modes = features & WITH_MODES ? 1 + pv_random_below(random, 3) : 1; modes > 0; modes--) {
    bool is_free = features & WITH_MILESTONES && pv_random_below(random, 8) == 0;
    int duration = features & WITH_MILESTONES && pv_random_below(random, 4) == 0 ? 0 : 1 + pv_random_below(random, 6);
    pv_text_format(text, "{'duration':%d,'uses':{'m%d':%d}}%s", duration, pv_random_below(random, MACHINES), !is_free,
                   modes > 1 ? "," : "]}");
  }
}

static pv_model *random_shop(pv_random *random, uint64_t features, pv_memory *memory) {
  pv_text text = {.memory = memory};
  int count = 2 + pv_random_below(random, MOST_TASKS - 1);
  write_machines(&text, random, features);
  for (int t = 0; t < count; t++)
    write_task(&text, random, features, t);
  for (int t = 1; t < count; t++)
    for (int links = features & WITH_NETWORK ? pv_random_below(random, 3) + (t == 1) : t % 4 > 0; links > 0; links--)
      pv_text_format(&text, "%s{'before':'t%d','after':'t%d','min_lag':%d}",
                     strstr(text.at, "precedences") ? "," : "],'precedences':[",
                     features & WITH_NETWORK ? pv_random_below(random, t) : t - 1, t,
                     features & WITH_LAGS ? pv_random_below(random, 4) : 0);
  pv_text_add(&text, "]}");
  return read_document(text.at);
}

static bool are_alike(const pv_shop_graph *graph, const pv_shop_graph *fresh) {
  bool alike = graph->plan.makespan == fresh->plan.makespan;
  for (int32_t t = 0; t < graph->shop->count; t++) {
    alike &= graph->places[t] == fresh->places[t] && graph->machines[t] == fresh->machines[t] &&
             (graph->machines[t] == PV_NO_MACHINE || graph->positions[t] == fresh->positions[t]);
    for (int direction = 0; direction < 2; direction++)
      alike &= graph->reach[direction][t] == fresh->reach[direction][t] &&
               graph->neighbours[direction][t] == fresh->neighbours[direction][t];
  }
  return alike;
}

/* Returns how many steps it took. */
static int walk_shop(uint64_t seed) {
  pv_memory memory = {0};
  pv_random random = {seed};
  pv_model *model = random_shop(&random, seed, &memory);
  pv_shop_model view;
  cr_assert(pv_is_shop(model) && pv_model_shop(&view, model, &memory));
  pv_tabu tabu;
  pv_shop_graph fresh;
  pv_open_tabu(&tabu, &view.shop, &random, &memory);
  pv_open_shop_graph(&fresh, &view.shop, &memory);
  for (int32_t t = 0; t < view.shop.count; t++) {
    tabu.graph.plan.order[t] = t;
    tabu.graph.plan.ways[t] = view.shop.first_way[t];
  }
  pv_begin_walk(&tabu);
  int steps = 0;
  for (; steps < 60 && pv_tabu_step(&tabu); steps++) {
    pv_copy_shop_plan(&view.shop, &fresh.plan, &tabu.graph.plan);
    pv_load_shop_graph(&fresh);
    if (!are_alike(&tabu.graph, &fresh))
      cr_assert_fail("seed %" PRIu64 ", step %d: the graph is stale", seed, steps);
    pv_solution solution = {.tasks = (pv_placement[MOST_TASKS]){{0}}};
    pv_verdict verdict = {0};
    pv_solution_from_graph(&view, &tabu.graph, &solution);
    if (!pv_check_solution(model, &solution, &memory, &verdict) || verdict.objective.at[0] != fresh.plan.makespan)
      cr_assert_fail("seed %" PRIu64 ", step %d: %s", seed, steps, verdict.detail ? verdict.detail : "wrong makespan");
  }
  pv_model_free(model);
  pv_memory_clear(&memory);
  return steps;
}

Test(tabu, keeps_its_graph_and_schedule_right, .timeout = 900) {
  int steps = 0;
  for (uint64_t seed = 0; seed < 640; seed++)
    steps += walk_shop(seed);
  cr_assert_gt(steps, 15000, "only %d steps", steps);
}

/* The agent that runs tabu search on a shop, and trades schedules with the board. */
#include "engine/model/solving/finders.h"
#include "engine/model/solving/shop_model.h"
#include "engine/scheduling/shop/colony.h"
#include "engine/support/integers.h"

/* Checking and reporting a schedule costs as much as many steps. A better one waits for a tenth of the work so far,
 * between these amounts for each task. */
enum { SOONEST_SUBMISSION = 20, LATEST_SUBMISSION = 1000 };

typedef struct shop_finder {
  pv_agent agent;
  uint64_t seed;
  bool is_open;
  pv_shop_model view;
  pv_colony colony;
  pv_shop_graph graph; /* for turning a plan into times */
  pv_solution solution;
  int64_t known;        /* how many of the board's solutions it has taken into account */
  int64_t makespan;     /* the least that it has seen on the board, or offered */
  int64_t submitted_at; /* in work */
} shop_finder;

static const pv_model *model_of(const shop_finder *finder) {
  return finder->agent.team->problem->model;
}

static bool open_finder(shop_finder *finder) {
  pv_memory *memory = &finder->agent.memory;
  if (!pv_model_shop(&finder->view, model_of(finder), memory))
    return false;
  pv_open_colony(&finder->colony, &finder->view.shop, finder->seed, memory);
  pv_open_shop_graph(&finder->graph, &finder->view.shop, memory);
  finder->solution = pv_new_solution(model_of(finder), memory);
  return finder->is_open = true;
}

static void catch_up(shop_finder *finder) {
  pv_board *board = finder->agent.team->board;
  int64_t goals[PV_MAX_OBJECTIVES];
  if (board->found == finder->known)
    return;
  finder->known = pv_board_best(board, &finder->solution, goals);
  finder->makespan = pv_least(finder->makespan, goals[0]);
  if (goals[0] >= finder->colony.best.makespan)
    return;
  pv_plan_from_solution(&finder->view, &finder->solution, &finder->graph.plan, &finder->agent.memory);
  pv_colony_adopt(&finder->colony, &finder->graph.plan);
}

static void submit(shop_finder *finder, pv_memory *memory) {
  const pv_model *model = model_of(finder);
  int64_t tasks = model->tasks.count;
  int64_t work = finder->agent.work;
  if (finder->colony.best.makespan >= finder->makespan ||
      work - finder->submitted_at < pv_most(tasks * SOONEST_SUBMISSION, pv_least(work / 10, tasks * LATEST_SUBMISSION)))
    return;
  finder->submitted_at = work;
  finder->makespan = finder->colony.best.makespan;
  pv_copy_shop_plan(&finder->view.shop, &finder->graph.plan, &finder->colony.best);
  pv_load_shop_graph(&finder->graph);
  pv_solution_from_graph(&finder->view, &finder->graph, &finder->solution);
  for (int32_t t = 0; t < tasks; t++)
    if (finder->solution.tasks[t].end > model->tasks.at[t].deadline)
      return;
  if (pv_submit(finder->agent.team->board, &finder->solution, PV_SUBMIT_PLAIN, memory))
    finder->agent.gained_at = work;
}

static pv_turn_outcome take_turn(pv_agent *agent, const pv_turn *turn) {
  shop_finder *finder = (shop_finder *)agent;
  if (!finder->is_open)
    return open_finder(finder) ? PV_TURN_PAUSED : PV_TURN_RETIRED;
  catch_up(finder);
  pv_run_colony(&finder->colony, turn->work_limit);
  agent->work = finder->colony.tabu.work;
  submit(finder, turn->memory);
  agent->share = pv_finder_share(agent);
  return PV_TURN_PAUSED;
}

static const pv_agent_kind shop_finder_kind = {.take_turn = take_turn};

pv_agent *pv_new_shop_finder(pv_team *team, const pv_space *root, uint64_t seed) {
  (void)root;
  if (!pv_is_shop(team->problem->model))
    return NULL;
  shop_finder *finder = pv_new_agent(team, &shop_finder_kind, sizeof *finder);
  finder->seed = seed;
  finder->makespan = INT64_MAX;
  return &finder->agent;
}

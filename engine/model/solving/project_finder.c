/* The agent that breeds activity lists for a project, and trades schedules with the board. */
#include "engine/model/solving/finders.h"
#include "engine/model/solving/project_model.h"
#include "engine/scheduling/project/population.h"
#include "engine/support/integers.h"

/* The first turn goes on for the first schedule, in slices, for up to about 20 ms. */
enum { LONGEST_FIRST_TURN = 1000000, FIRST_TURN_SLICE = 10000 };
/* In work for each task. A later schedule waits for a tenth of the work so far, but no longer than this. */
enum { LONGEST_WAIT = 1000 };

typedef struct project_finder {
  pv_agent agent;
  uint64_t seed;
  pv_project_model view;
  pv_population population;
  pv_project_plan incoming;
  pv_solution solution; /* it has no tasks until the first turn */
  int64_t known;        /* how many of the board's solutions it has taken into account */
  int64_t to_beat;      /* a makespan */
  int64_t quiet_until;  /* in work */
} project_finder;

static bool prepare(project_finder *finder, const pv_model *model) {
  pv_memory *memory = &finder->agent.memory;
  if (!pv_model_project(&finder->view, model, memory))
    return false;
  pv_open_population(&finder->population, &finder->view.project, finder->seed, memory);
  finder->incoming = pv_new_project_plan(&finder->view.project, memory);
  finder->solution = pv_new_solution(model, memory);
  finder->to_beat = model->horizon + 1;
  return true;
}

static void take_from_board(project_finder *finder, pv_board *board) {
  if (board->found == finder->known)
    return;
  finder->known = pv_board_best(board, &finder->solution, NULL);
  pv_project_plan_from_solution(&finder->view, &finder->solution, &finder->incoming);
  finder->to_beat = pv_least(finder->to_beat, finder->incoming.cost.makespan);
  if (pv_costs_less(finder->incoming.cost, finder->population.best.cost))
    pv_population_adopt(&finder->population, &finder->incoming);
}

static void give_to_board(project_finder *finder, pv_board *board, pv_memory *memory) {
  const pv_project_plan *best = &finder->population.best;
  int64_t work = finder->agent.work;
  if (work < finder->quiet_until || !pv_costs_less(best->cost, (pv_project_cost){.makespan = finder->to_beat}))
    return;
  finder->quiet_until = work + pv_least(work / 10, (int64_t)finder->view.project.count * LONGEST_WAIT);
  finder->to_beat = best->cost.makespan;
  pv_solution_from_project_plan(&finder->view, best, &finder->solution);
  if (pv_submit(board, &finder->solution, PV_SUBMIT_PLAIN, memory))
    finder->agent.gained_at = work;
}

static bool has_decoded(const project_finder *finder) {
  return finder->population.best.cost.makespan < INT64_MAX;
}

static void work_until(project_finder *finder, int64_t work_limit) {
  pv_run_population(&finder->population, work_limit);
  finder->agent.work = pv_decoder_work(&finder->population.decoder);
}

static pv_turn_outcome take_turn(pv_agent *agent, const pv_turn *turn) {
  project_finder *finder = (project_finder *)agent;
  bool is_first = !finder->solution.tasks;
  if (is_first && !prepare(finder, agent->team->problem->model))
    return PV_TURN_RETIRED;
  /* Its own first schedule is often far better than the one that it would adopt. */
  while (is_first && !has_decoded(finder) && agent->work < LONGEST_FIRST_TURN)
    work_until(finder, agent->work + FIRST_TURN_SLICE);
  if (has_decoded(finder))
    take_from_board(finder, agent->team->board);
  else
    agent->gained_at = agent->work; /* it keeps its share until it has had a chance */
  work_until(finder, turn->work_limit);
  give_to_board(finder, agent->team->board, turn->memory);
  agent->share = pv_finder_share(agent);
  return PV_TURN_PAUSED;
}

pv_agent *pv_new_project_finder(pv_team *team, const pv_space *root, uint64_t seed) {
  static const pv_agent_kind kind = {.take_turn = take_turn};
  (void)root;
  if (!pv_is_project(team->problem->model))
    return NULL;
  project_finder *finder = pv_new_agent(team, &kind, sizeof *finder);
  finder->seed = seed;
  return &finder->agent;
}

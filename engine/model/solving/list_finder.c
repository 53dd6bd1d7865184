/* The agent that anneals a list of tasks, and trades schedules with the board. */
#include "engine/model/lists/annealing.h"
#include "engine/model/lists/dispatch.h"
#include "engine/model/lists/mending.h"
#include "engine/model/solving/finders.h"
#include "engine/support/integers.h"

/* Checking and reporting a schedule costs as much as many moves. A better one waits for a tenth of the work so far,
 * between these amounts for each task. */
enum { SOONEST_SUBMISSION = 20, LATEST_SUBMISSION = 2000 };

typedef struct list_finder {
  pv_agent agent;
  uint64_t seed;
  bool is_open;
  pv_workload load;
  pv_linear_goals goals;
  pv_annealing annealing;
  pv_solution solution;
  int64_t known;        /* how many of the board's solutions it has taken into account */
  pv_score to_beat;     /* the best goals that it has seen on the board, or offered */
  int64_t submitted_at; /* in work */
} list_finder;

static bool open_finder(list_finder *finder, pv_memory *scratch) {
  const pv_model *model = finder->agent.team->problem->model;
  pv_memory *memory = &finder->agent.memory;
  if (!pv_read_goals(&finder->goals, model, memory) || !pv_open_workload(&finder->load, model, memory))
    return false;
  finder->solution = pv_new_solution(model, memory);
  pv_booking *first = pv_keep(scratch, (size_t)model->tasks.count, sizeof *first);
  if (pv_board_best(finder->agent.team->board, &finder->solution, NULL) > 0)
    pv_slots_from_solution(&finder->load, &finder->solution, first);
  else if (!pv_dispatch(&finder->load, NULL, NULL, scratch, first))
    pv_mend_slots(&finder->load, scratch, first);
  pv_open_annealing(&finder->annealing, &finder->load, &finder->goals, first, finder->seed, memory);
  return finder->is_open = true;
}

static void catch_up(list_finder *finder) {
  pv_board *board = finder->agent.team->board;
  if (board->found == finder->known)
    return;
  finder->to_beat.count = finder->goals.count;
  finder->known = pv_board_best(board, &finder->solution, finder->to_beat.at);
  pv_annealing_adopt(&finder->annealing, &finder->solution, &finder->to_beat);
}

static void submit(list_finder *finder, pv_memory *memory) {
  int64_t tasks = finder->load.count;
  int64_t work = finder->agent.work;
  if (!pv_are_goals_better(&finder->annealing.best_goals, &finder->to_beat) ||
      work - finder->submitted_at < pv_most(tasks * SOONEST_SUBMISSION, pv_least(work / 10, tasks * LATEST_SUBMISSION)))
    return;
  finder->submitted_at = work;
  finder->to_beat = finder->annealing.best_goals;
  pv_solution_from_slots(&finder->load, finder->annealing.best, &finder->solution);
  if (pv_submit(finder->agent.team->board, &finder->solution, PV_SUBMIT_PLAIN, memory))
    finder->agent.gained_at = work;
}

static pv_turn_outcome take_turn(pv_agent *agent, const pv_turn *turn) {
  list_finder *finder = (list_finder *)agent;
  if (!finder->is_open)
    return open_finder(finder, turn->memory) ? PV_TURN_PAUSED : PV_TURN_RETIRED;
  catch_up(finder);
  pv_anneal(&finder->annealing, turn->work_limit);
  agent->work = pv_annealing_work(&finder->annealing);
  submit(finder, turn->memory);
  agent->share = pv_finder_share(agent);
  return PV_TURN_PAUSED;
}

static const pv_agent_kind list_finder_kind = {.take_turn = take_turn};

static bool has_goals(const pv_model *model) {
  pv_memory memory = {0};
  pv_linear_goals goals;
  bool has = pv_read_goals(&goals, model, &memory);
  pv_memory_clear(&memory);
  return has;
}

pv_agent *pv_new_list_finder(pv_team *team, const pv_space *root, uint64_t seed) {
  (void)root;
  if (!pv_is_regular_schedule(team->problem->model) || !has_goals(team->problem->model))
    return NULL;
  list_finder *finder = pv_new_agent(team, &list_finder_kind, sizeof *finder);
  finder->seed = seed;
  return &finder->agent;
}

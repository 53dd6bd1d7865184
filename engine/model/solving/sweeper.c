#include "engine/model/solving/sweeper.h"

#include "engine/model/solving/project_model.h"
#include "engine/scheduling/project/sweep.h"
#include "engine/support/integers.h"

enum { LARGEST_ARCHIVE = 128 << 20, ARCHIVES_IN_A_BUDGET = 8 };
/* With more, few fronts share their tasks, and the archive saves little. */
enum { MOST_CUTS = 1 << 17 };

typedef struct sweeper {
  pv_agent agent;
  pv_project_model view;
  pv_miniature small;
  pv_sweep sweep;
  pv_project_plan plan;
  pv_solution solution;
  int scales; /* chosen so far */
} sweeper;

static size_t archive_bytes(const pv_budget *budget) {
  size_t bytes = LARGEST_ARCHIVE;
  for (; budget; budget = budget->parent)
    if (budget->limit > 0 && budget->limit / ARCHIVES_IN_A_BUDGET < bytes)
      bytes = budget->limit / ARCHIVES_IN_A_BUDGET;
  return bytes;
}

static bool suits(sweeper *self, const pv_model *model) {
  return pv_model_project(&self->view, model, &self->agent.memory) &&
         pv_make_miniature(&self->small, &self->view.project) && pv_has_few_cuts(&self->small, MOST_CUTS);
}

/* One scale in each turn. */
static pv_turn_outcome prepare(sweeper *self, const pv_model *model) {
  pv_memory *memory = &self->agent.memory;
  if (self->scales == 0 && !suits(self, model))
    return PV_TURN_RETIRED;
  self->agent.work += pv_choose_scale(&self->small, self->scales++, memory);
  if (self->scales == PV_SCALES) {
    pv_open_sweep(&self->sweep, &self->small, archive_bytes(self->agent.team->budget), memory);
    self->sweep.work = self->agent.work;
    self->sweep.to_beat = pv_least(self->sweep.to_beat, model->horizon + 1);
    self->plan = pv_new_project_plan(&self->view.project, memory);
    self->solution = pv_new_solution(model, memory);
  }
  return PV_TURN_PAUSED;
}

static pv_turn_outcome take_turn(pv_agent *agent, const pv_turn *turn) {
  sweeper *self = (sweeper *)agent;
  pv_board *board = agent->team->board;
  if (self->scales < PV_SCALES)
    return prepare(self, agent->team->problem->model);
  int64_t goals[PV_MAX_OBJECTIVES];
  if (board->found > 0 && pv_board_best(board, NULL, goals) > 0)
    self->sweep.to_beat = pv_least(self->sweep.to_beat, goals[0]);
  pv_sweep_outcome outcome = pv_run_sweep(&self->sweep, turn->work_limit, &self->plan);
  agent->work = self->sweep.work;
  agent->nodes = self->sweep.nodes;
  agent->share = pv_sweeper_share(agent);
  if (outcome == PV_SWEEP_FOUND) {
    pv_solution_from_project_plan(&self->view, &self->plan, &self->solution);
    pv_submit(board, &self->solution, PV_SUBMIT_PLAIN, turn->memory);
  }
  if (outcome != PV_SWEEP_EXHAUSTED)
    return PV_TURN_PAUSED;
  agent->team->proves_whole = true;
  return PV_TURN_PROVED;
}

pv_agent *pv_new_sweeper(pv_team *team) {
  static const pv_agent_kind kind = {.take_turn = take_turn};
  const pv_model *model = team->problem->model;
  if (model->tasks.count > PV_MOST_SWEPT || team->problem->schedule.orders_suffice || !pv_is_project(model))
    return NULL;
  return pv_new_agent(team, &kind, sizeof(sweeper));
}

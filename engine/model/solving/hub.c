#include "engine/model/solving/hub.h"

#include "engine/model/solving/state.h"
#include "engine/model/solving/strategy.h"
#include "engine/support/integers.h"

/* Old solutions come back at once, so a resumed enumeration needs no grace. */
void pv_become_hub(pv_solver *solver) {
  solver->is_hub = true;
  solver->grace = 0;
  solver->has_gap = solver->model->assumes_bounds;
}

static void prepare(void *solver) {
  pv_prepare_solver(solver);
}

bool pv_hub_has_ended(pv_solver *solver) {
  if (solver->stage == PV_SOLVE_PREPARING && !pv_memory_try(prepare, solver)) {
    solver->result.stopped_by = "memory_limit_mb";
    solver->stage = PV_SOLVE_FINISHED;
  }
  return solver->stage != PV_SOLVE_WORKING || solver->team.state != PV_TEAM_WORKING || pv_board_fault(&solver->board);
}

bool pv_hub_must_report(pv_solver *solver) {
  return solver->model->objectives.count > 0 ? solver->board.found > solver->taken : !pv_board_has_room(&solver->board);
}

bool pv_hub_is_explaining(const pv_solver *solver) {
  return solver->stage == PV_SOLVE_FINISHED && solver->report.type != PV_REPORT_DONE;
}

typedef struct arrival {
  pv_solver *solver;
  const pv_solution *solution;
} arrival;

/* The board drops those among `earlier`. A solution joins them before a step can report it. */
static void take_solution(void *context) {
  const arrival *job = context;
  pv_solver *solver = job->solver;
  if (pv_submit(&solver->board, job->solution, PV_SUBMIT_PLAIN, &solver->passing) && pv_enumerates(solver->model))
    pv_add_fingerprint(&solver->board.earlier, &solver->recalled_memory,
                       pv_output_fingerprint(solver->model, job->solution));
}

void pv_hub_take_solution(pv_solver *solver, const pv_solution *solution) {
  if (!pv_memory_try(take_solution, &(arrival){solver, solution}))
    pv_hub_run_out_of_memory(solver);
  pv_memory_clear(&solver->passing);
}

/* A resumed hub's counts stand still until what it hears again has caught up with them. */
static void count(atomic_int_fast64_t *total, int64_t *heard, int64_t more) {
  *heard = pv_least(*heard + more, PV_JSON_MAX);
  *total = pv_most(*total, *heard);
}

void pv_hub_count_work(pv_solver *solver, const pv_statistics *work) {
  count(&solver->team.nodes, &solver->heard.nodes, work->nodes);
  count(&solver->team.failures, &solver->heard.failures, work->failures);
  count(&solver->team.propagations, &solver->heard.propagations, work->propagations);
  solver->result.statistics.memory_bytes = pv_most(solver->result.statistics.memory_bytes, work->memory_bytes);
}

static int64_t goal_of(const pv_solver *solver, const pv_score *score, int32_t i) {
  return solver->model->objectives.at[i].maximize ? -score->at[i] : score->at[i];
}

void pv_hub_take_bound(pv_solver *solver, const pv_score *bound) {
  int64_t goals[PV_MAX_OBJECTIVES];
  for (int32_t i = 0; i < bound->count; i++)
    goals[i] = goal_of(solver, bound, i);
  if (!solver->has_gap && bound->count > 0)
    pv_board_prove(&solver->board, goals);
}

void pv_hub_expect(pv_solver *solver, const pv_score *objective) {
  const pv_score *best = &solver->board.objective;
  int32_t i = 0;
  while (i < best->count && i < objective->count && best->at[i] == objective->at[i])
    i++;
  if (i < objective->count && (i == best->count || goal_of(solver, best, i) > goal_of(solver, objective, i)))
    pv_hub_fail(solver, "a part of the search relied on a solution that is missing from its findings");
}

void pv_hub_note_gap(pv_solver *solver) {
  solver->has_gap = true;
}

void pv_hub_run_out_of_memory(pv_solver *solver) {
  solver->team.state = PV_TEAM_OUT_OF_MEMORY;
}

void pv_hub_fail(pv_solver *solver, const char *cause) {
  pv_board_fail(&solver->board, "%s", cause);
}

void pv_hub_conclude(pv_solver *solver, bool is_whole) {
  solver->team.state = solver->has_gap && !is_whole ? PV_TEAM_SPENT : PV_TEAM_PROVED;
}

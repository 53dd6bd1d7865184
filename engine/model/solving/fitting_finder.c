/* The agent for large schedules with general constraints or variables. It takes a schedule that ignores them as a
 * guide, fits the tasks to them, and searches briefly for the variables. The first guide is the list schedule, and
 * annealing gives the later ones. */
#include "engine/model/lists/annealing.h"
#include "engine/model/lists/dispatch.h"
#include "engine/model/lowering/relaxation.h"
#include "engine/model/solving/finders.h"
#include "engine/model/solving/fitting.h"
#include "engine/support/integers.h"

enum {
  FEWEST_TASKS = 100, /* with fewer, search and neighbourhoods do well enough */
  LABELLING_FAILURES = 200,
  LABELLING_SOLUTIONS = 64,
  ANNEALING_RATIO = 4, /* to the work of the pass before it */
  UNGUIDED_PASSES = 8, /* where there is no annealing */
  BYTES_PER_WORK = 100,
  WORK_PER_TASK = 16
};

typedef enum { OPEN, SETTLE, FIT, LABEL, ANNEAL, RETIRE } stage;

typedef struct fitting_finder {
  pv_agent agent;
  stage stage;
  pv_random random;
  pv_model relaxed;
  pv_model
      unruled; /* with the horizon that it would have without constraints, which keeps the annealing's totals small */
  pv_problem problem;
  pv_search root, labelling; /* each has no space until it is needed */
  pv_workload load;
  pv_linear_goals goals;
  pv_annealing annealing;
  pv_fitting fitting;
  pv_booking *guide;
  int64_t *latest_ends; /* as the prover's root has them */
  pv_solution solution;
  bool anneals;
  int32_t passes, labellings;
  int64_t began_at, anneals_until; /* in work */
  const pv_turn *turn;
} fitting_finder;

static stage open_finder(fitting_finder *finder) {
  const pv_model *model = finder->agent.team->problem->model;
  pv_memory *memory = &finder->agent.memory;
  pv_space *space = finder->root.space = pv_space_new_in(finder->agent.team->budget, false);
  if (!space)
    pv_memory_exhausted();
  space->scheduler.limits = finder->turn->limits;
  finder->relaxed = pv_relax_model(model);
  finder->unruled = *model;
  finder->unruled.horizon = pv_least(model->horizon, pv_model_horizon(model));
  if (!pv_open_workload(&finder->load, &finder->unruled, memory) ||
      !pv_lower_problem(&finder->problem, &finder->relaxed, space, memory) || finder->problem.overflowed)
    return RETIRE;
  pv_search_start(&finder->root, space, 0);
  pv_direct_search(&finder->problem, &finder->root);
  finder->solution = pv_new_solution(model, memory);
  finder->guide = pv_keep(memory, (size_t)finder->load.count, sizeof *finder->guide);
  finder->anneals = pv_read_goals(&finder->goals, &finder->unruled, memory);
  return SETTLE;
}

static void dispatch(fitting_finder *finder) {
  const pv_workload *load = &finder->load;
  bool *barred = pv_keep(finder->turn->memory, (size_t)load->options.count, sizeof *barred);
  for (int32_t t = 0; t < load->count; t++)
    for (int32_t o = load->chores[t].first_option; o < load->chores[t + 1].first_option; o++)
      barred[o] = pv_is_refuted(finder->root.space,
                                pv_option_literal(&finder->problem.schedule.tasks[t], &load->options.at[o]));
  pv_dispatch(load, finder->latest_ends, barred, finder->turn->memory, finder->guide);
  finder->agent.work += WORK_PER_TASK * (int64_t)load->count;
}

static stage begin_pass(fitting_finder *finder, const pv_booking *guide) {
  finder->began_at = finder->root.space->scheduler.work = finder->agent.work;
  pv_begin_fitting(&finder->fitting, guide);
  finder->agent.work = finder->root.space->scheduler.work;
  return FIT;
}

static stage settle(fitting_finder *finder) {
  pv_space *space = finder->root.space;
  space->scheduler.limits = finder->turn->limits;
  pv_space_status status = pv_propagate(space);
  finder->agent.work = space->scheduler.work;
  finder->agent.in_mid_step = status == PV_SPACE_INTERRUPTED;
  if (status != PV_SPACE_STABLE)
    return status == PV_SPACE_INTERRUPTED ? SETTLE : RETIRE;
  dispatch(finder);
  pv_open_fitting(&finder->fitting, &finder->load, &finder->problem.schedule, space, &finder->agent.memory);
  return begin_pass(finder, finder->guide);
}

/* Moves each task of the guide by up to its own length. */
static const pv_booking *shaken_guide(fitting_finder *finder) {
  for (pv_booking *slot = finder->guide; slot < finder->guide + finder->load.count; slot++) {
    int64_t shift = (int64_t)(pv_random_bits(&finder->random) % (uint64_t)(slot->end - slot->start + 1));
    slot->start += shift;
    slot->end += shift;
  }
  return finder->guide;
}

static stage end_pass(fitting_finder *finder) {
  finder->passes++;
  if (!finder->anneals)
    return finder->passes < UNGUIDED_PASSES ? begin_pass(finder, shaken_guide(finder)) : RETIRE;
  if (finder->passes == 1)
    pv_open_annealing(&finder->annealing, &finder->load, &finder->goals, finder->guide, pv_random_bits(&finder->random),
                      &finder->agent.memory);
  finder->anneals_until = finder->agent.work + ANNEALING_RATIO * (finder->agent.work - finder->began_at);
  return ANNEAL;
}

static stage submit(fitting_finder *finder) {
  const pv_model *model = finder->load.model;
  finder->agent.work += model->term_count / 4 + model->value_count + WORK_PER_TASK * (int64_t)model->tasks.count;
  if (pv_submit(finder->agent.team->board, &finder->solution, PV_SUBMIT_MAY_BE_WRONG, finder->turn->memory))
    finder->agent.gained_at = finder->agent.work;
  return end_pass(finder);
}

static stage begin_labelling(fitting_finder *finder) {
  pv_search_clone(&finder->labelling, &finder->root);
  pv_space *space = finder->labelling.space;
  for (int32_t t = 0; t < finder->load.count && !space->failed; t++) {
    const pv_task_variables *task = &finder->problem.schedule.tasks[t];
    const pv_booking *slot = &finder->fitting.decoder.slots[t];
    if (pv_tell(space, pv_option_literal(task, &finder->load.options.at[slot->option]), PV_UNEXPLAINED) &&
        slot->present && pv_fix(space, task->start, slot->start, PV_UNEXPLAINED))
      pv_fix(space, task->end, slot->end, PV_UNEXPLAINED);
  }
  finder->agent.work = space->scheduler.work += (int64_t)(space->memory.used / BYTES_PER_WORK);
  finder->labelling.failure_limit = LABELLING_FAILURES;
  finder->labellings = 0;
  return LABEL;
}

static stage fit(fitting_finder *finder) {
  pv_space *space = finder->root.space;
  space->scheduler.limits = finder->turn->limits;
  pv_fitting_state state = pv_fit(&finder->fitting, finder->turn->work_limit);
  finder->agent.work = space->scheduler.work;
  if (state != PV_FITTED)
    return state == PV_FITTING ? FIT : end_pass(finder);
  pv_solution_from_slots(&finder->load, finder->fitting.decoder.slots, &finder->solution);
  return finder->relaxed.value_count > 0 ? begin_labelling(finder) : submit(finder);
}

static void take_values(fitting_finder *finder) {
  pv_search *search = &finder->labelling;
  int64_t goals[PV_MAX_OBJECTIVES] = {0};
  for (int32_t i = 0; i < finder->relaxed.value_count; i++)
    finder->solution.values[i] = pv_min(search->space, finder->problem.variables[i]);
  for (int32_t i = 0; i < search->goals.count; i++)
    goals[i] = pv_min(search->space, search->goals.at[i].x);
  finder->labellings++;
  if (search->goals.count > 0)
    pv_search_improve_on(search, goals);
}

static stage label(fitting_finder *finder) {
  pv_search *search = &finder->labelling;
  search->space->scheduler.limits = finder->turn->limits;
  if (pv_search_run(search, finder->turn->work_limit) == PV_SEARCH_SOLVED)
    take_values(finder);
  finder->agent.work = search->space->scheduler.work;
  finder->agent.in_mid_step = pv_was_interrupted(search->space);
  if (finder->agent.in_mid_step || (!search->exhausted && search->failure_count < search->failure_limit &&
                                    finder->labellings < (search->goals.count > 0 ? LABELLING_SOLUTIONS : 1)))
    return LABEL;
  pv_space_free(search->space);
  search->space = NULL;
  return finder->labellings > 0 ? submit(finder) : end_pass(finder);
}

static stage anneal(fitting_finder *finder) {
  pv_annealing *annealing = &finder->annealing;
  int64_t before = pv_annealing_work(annealing);
  pv_anneal(annealing, before + pv_least(finder->turn->work_limit, finder->anneals_until) - finder->agent.work);
  finder->agent.work += pv_annealing_work(annealing) - before;
  return finder->agent.work < finder->anneals_until ? ANNEAL : begin_pass(finder, annealing->decoder.slots);
}

static void step(void *context) {
  static stage (*const stages[])(fitting_finder *) = {
      [OPEN] = open_finder, [SETTLE] = settle, [FIT] = fit, [LABEL] = label, [ANNEAL] = anneal};
  fitting_finder *finder = context;
  finder->stage = stages[finder->stage](finder);
  finder->agent.share = finder->passes == 0 ? 1 : pv_finder_share(&finder->agent);
}

/* The solve can go on without it, so it retires if it runs out of memory. */
static pv_turn_outcome take_turn(pv_agent *agent, const pv_turn *turn) {
  fitting_finder *finder = (fitting_finder *)agent;
  finder->turn = turn;
  return pv_memory_try(step, finder) && finder->stage != RETIRE ? PV_TURN_PAUSED : PV_TURN_RETIRED;
}

static void release(pv_agent *agent) {
  fitting_finder *finder = (fitting_finder *)agent;
  pv_space_free(finder->labelling.space);
  pv_space_free(finder->root.space);
}

static const pv_agent_kind fitting_finder_kind = {take_turn, release};

pv_agent *pv_new_fitting_finder(pv_team *team, const pv_space *root, uint64_t seed) {
  const pv_model *model = team->problem->model;
  if (model->tasks.count < FEWEST_TASKS || (model->constraints.count == 0 && model->value_count == 0))
    return NULL;
  fitting_finder *finder = pv_new_agent(team, &fitting_finder_kind, sizeof *finder);
  finder->random = (pv_random){seed};
  finder->latest_ends = pv_keep(&finder->agent.memory, (size_t)model->tasks.count, sizeof(int64_t));
  for (int32_t t = 0; t < model->tasks.count; t++)
    finder->latest_ends[t] = pv_max(root, team->problem->schedule.tasks[t].end);
  return &finder->agent;
}

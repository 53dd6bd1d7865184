/* The agent for large-neighbourhood search: it holds most of a solution, and searches the rest for a few failures.
 *
 * It lowers the model for itself, so its root has none of the prover's bounds. Each trial runs in a clone of that root,
 * and what the trial learns goes with the clone. */
#include "engine/model/neighbourhoods/neighbourhood.h"
#include "engine/model/solving/finders.h"
#include "engine/support/integers.h"

#include <math.h>

enum {
  LEAST_FAILURES = 30,     /* for a trial */
  TRIALS_PER_FAILURE = 8,  /* it gets one more for so many trials without a gain */
  TRIALS_PER_SIDESTEP = 3, /* one in so many accepts a solution as good as the centre */
  BYTES_PER_WORK = 100,    /* of a clone */
  WORK_PER_VARIABLE = 3,   /* to hold it, aim it and take it off the heap of activities */
  WORK_PER_NEW_VARIABLE = 4,
  WORK_PER_TASK = 8,
  SPACES_NEEDED = 4 /* it starts only if so many like the prover's would still fit in memory */
};
static const double first_fraction = 0.1;
static const double growth = 1.08;
static const double merit_decay = 0.95;
static const double least_merit = 0.25;

/* How one kind of neighbourhood has fared. */
typedef struct record {
  const pv_neighbourhood_kind *kind;
  bool frees_tasks;
  double fraction; /* kept where about half of its trials run out of failures */
  double merit;    /* recent gains */
  double charged;  /* its work, over its merit. The least goes next */
} record;

typedef struct neighbourhood_finder {
  pv_agent agent;
  bool learns, is_settled;
  bool prefers_early; /* it has tasks, and no objective suffers if they move earlier */
  pv_problem problem;
  pv_search root, trial; /* each has no space until it is needed */
  pv_neighbourhood around;
  int64_t goals[PV_MAX_OBJECTIVES]; /* of the centre */
  int64_t known;                    /* how many of the board's solutions it has taken into account */
  record records[PV_VARIABLE_NEIGHBOURHOODS + PV_TASK_NEIGHBOURHOODS];
  int32_t record_count;
  record *current;
  int64_t began_at;         /* the trial, in work */
  int64_t last_failure;     /* the count at which it ends */
  int64_t fruitless_trials; /* in a row */
  const pv_turn *turn;
  pv_turn_outcome outcome;
} neighbourhood_finder;

static void add_records(neighbourhood_finder *finder, const pv_neighbourhood_kind *kinds, int32_t count) {
  for (int32_t i = 0; i < count; i++)
    if (kinds[i].suits(&finder->around))
      finder->records[finder->record_count++] =
          (record){.kind = &kinds[i], .frees_tasks = kinds == pv_task_neighbourhoods, .fraction = first_fraction};
}

/* Returns false if there is nothing to hold, or a deadline or a cancel stopped it. */
static bool open_finder(neighbourhood_finder *finder) {
  pv_team *team = finder->agent.team;
  pv_memory *memory = &finder->agent.memory;
  const pv_model *model = finder->problem.model;
  finder->around.centre = pv_new_solution(model, memory);
  pv_survey_variables(&finder->around);
  pv_survey_tasks(&finder->around);
  add_records(finder, pv_task_neighbourhoods, PV_TASK_NEIGHBOURHOODS);
  add_records(finder, pv_variable_neighbourhoods, PV_VARIABLE_NEIGHBOURHOODS);
  pv_space *space = finder->root.space = pv_space_new_in(team->budget, finder->learns);
  if (!space)
    pv_memory_exhausted();
  space->scheduler.limits = finder->turn->limits;
  if (finder->record_count == 0 || !pv_lower_problem(&finder->problem, model, space, memory))
    return false;
  pv_search_start(&finder->root, space, 0);
  pv_direct_search(&finder->problem, &finder->root);
  finder->root.follows_phases = false;
  return true;
}

static void settle(neighbourhood_finder *finder) {
  pv_space *space = finder->root.space;
  space->scheduler.limits = finder->turn->limits;
  finder->is_settled = pv_propagate(space) != PV_SPACE_INTERRUPTED;
  finder->agent.in_mid_step = !finder->is_settled;
  finder->agent.work = space->scheduler.work;
  space->scheduler.runs = 0;
}

static bool is_better(const neighbourhood_finder *finder, const int64_t *goals) {
  for (int32_t i = 0; i < finder->root.goals.count; i++)
    if (goals[i] != finder->goals[i])
      return goals[i] < finder->goals[i];
  return false;
}

static void catch_up(neighbourhood_finder *finder) {
  pv_board *board = finder->agent.team->board;
  if (board->found != finder->known)
    finder->known = pv_board_best(board, &finder->around.centre, finder->goals);
}

static void choose_neighbourhood(neighbourhood_finder *finder) {
  pv_neighbourhood *around = &finder->around;
  const pv_model *model = finder->problem.model;
  record *chosen = finder->records;
  for (int32_t i = 1; i < finder->record_count; i++)
    chosen = finder->records[i].charged < chosen->charged ? &finder->records[i] : chosen;
  finder->current = chosen;
  memset(around->free_values, chosen->frees_tasks, (size_t)model->value_count);
  memset(around->free_tasks, false, (size_t)model->tasks.count);
  pv_sort_timeline(around);
  chosen->kind->choose(around, chosen->fraction);
}

static void allow_failures(neighbourhood_finder *finder) {
  finder->last_failure = finder->trial.failure_count + LEAST_FAILURES + finder->fruitless_trials / TRIALS_PER_FAILURE;
}

/* Where earlier is no worse, a task that was drawn to its old time would not use the room that others have left. */
static void aim_at_centre(neighbourhood_finder *finder) {
  const pv_problem *problem = &finder->problem;
  pv_aim_at_solution(problem, &finder->trial, &finder->around.centre);
  for (int32_t t = 0; t < problem->model->tasks.count && finder->prefers_early; t++)
    pv_search_aim(&finder->trial, problem->schedule.tasks[t].start, 0);
}

/* A sidestep is not drawn to the centre, or it would only find that again. */
static void set_goals(neighbourhood_finder *finder) {
  int64_t goals[PV_MAX_OBJECTIVES];
  bool sidesteps = pv_random_below(&finder->around.random, TRIALS_PER_SIDESTEP) == 0;
  memcpy(goals, finder->goals, sizeof goals);
  goals[finder->root.goals.count - 1] += sidesteps;
  pv_search_improve_on(&finder->trial, goals);
  if (!sidesteps)
    aim_at_centre(finder);
}

/* What a trial costs besides its search and propagation, which count their own work. */
static int64_t work_of_setting_up(const neighbourhood_finder *finder) {
  const pv_space *root = finder->root.space;
  return (int64_t)(root->memory.used / BYTES_PER_WORK) + (int64_t)WORK_PER_VARIABLE * pv_variable_count(root) +
         (int64_t)WORK_PER_TASK * finder->problem.model->tasks.count;
}

static void begin_trial(neighbourhood_finder *finder) {
  pv_search *trial = &finder->trial;
  catch_up(finder);
  choose_neighbourhood(finder);
  pv_search_clone(trial, &finder->root);
  pv_space *space = trial->space;
  finder->began_at = space->scheduler.next_poll = finder->agent.work;
  space->scheduler.work = finder->agent.work + work_of_setting_up(finder);
  space->scheduler.runs = finder->agent.propagations;
  trial->node_count = finder->agent.nodes;
  trial->random = (pv_random){pv_random_bits(&finder->around.random)};
  pv_hold_variables(&finder->around, space);
  pv_hold_tasks(&finder->around, space);
  set_goals(finder);
  allow_failures(finder);
}

static void end_trial(neighbourhood_finder *finder) {
  record *current = finder->current;
  bool has_gained = finder->agent.gained_at > finder->began_at;
  /* Booleans for values are made on demand, and so again in each clone. */
  finder->agent.work +=
      (int64_t)WORK_PER_NEW_VARIABLE * (pv_variable_count(finder->trial.space) - pv_variable_count(finder->root.space));
  current->fraction = finder->trial.exhausted ? fmin(1, current->fraction * growth) : current->fraction / growth;
  current->merit = current->merit * merit_decay + has_gained;
  current->charged += (double)(finder->agent.work - finder->began_at) / (least_merit + current->merit);
  finder->fruitless_trials = has_gained ? 0 : finder->fruitless_trials + 1;
  pv_space_free(finder->trial.space);
  finder->trial.space = NULL;
}

/* Makes the trial's solution the centre, and asks the trial for a better one. */
static void take_solution(neighbourhood_finder *finder) {
  pv_search *trial = &finder->trial;
  const pv_model *model = finder->problem.model;
  int64_t goals[PV_MAX_OBJECTIVES] = {0};
  for (int32_t i = 0; i < trial->goals.count; i++)
    goals[i] = pv_min(trial->space, trial->goals.at[i].x);
  pv_read_solved_space(&finder->problem, trial->space, &finder->around.centre);
  if (is_better(finder, goals)) {
    trial->space->scheduler.work += model->term_count / 4 + model->value_count + 8 * (int64_t)model->tasks.count;
    if (pv_submit(finder->agent.team->board, &finder->around.centre, PV_SUBMIT_PLAIN, finder->turn->memory))
      finder->agent.gained_at = trial->space->scheduler.work;
    allow_failures(finder);
  }
  memcpy(finder->goals, goals, sizeof goals);
  if (finder->prefers_early)
    aim_at_centre(finder);
  else
    pv_search_aim_here(trial);
  pv_search_improve_on(trial, goals);
}

static void run_trial(neighbourhood_finder *finder) {
  pv_agent *agent = &finder->agent;
  pv_search *trial = &finder->trial;
  int64_t failures = trial->failure_count;
  int64_t spare_failures = finder->problem.model->options.failure_limit - agent->team->failures;
  trial->space->scheduler.limits = finder->turn->limits;
  trial->failure_limit = failures + pv_least(finder->last_failure - failures, spare_failures);
  if (pv_search_run(trial, finder->turn->work_limit) == PV_SEARCH_SOLVED)
    take_solution(finder);
  agent->in_mid_step = pv_was_interrupted(trial->space);
  agent->work = trial->space->scheduler.work;
  agent->nodes = trial->node_count;
  agent->failures += trial->failure_count - failures;
  agent->propagations = trial->space->scheduler.runs;
  if (agent->in_mid_step)
    return;
  if (trial->exhausted || trial->failure_count >= finder->last_failure)
    end_trial(finder);
  agent->share = pv_finder_share(agent);
}

static void step(void *context) {
  neighbourhood_finder *finder = context;
  if (!finder->root.space && !open_finder(finder))
    return;
  if (!finder->is_settled) {
    settle(finder);
  } else {
    if (!finder->trial.space)
      begin_trial(finder);
    run_trial(finder);
  }
  finder->outcome = PV_TURN_PAUSED;
}

/* The solve can go on without it, so it retires if it runs out of memory. */
static pv_turn_outcome take_turn(pv_agent *agent, const pv_turn *turn) {
  neighbourhood_finder *finder = (neighbourhood_finder *)agent;
  finder->turn = turn;
  finder->outcome = PV_TURN_RETIRED;
  return pv_memory_try(step, finder) ? finder->outcome : PV_TURN_RETIRED;
}

static void release(pv_agent *agent) {
  neighbourhood_finder *finder = (neighbourhood_finder *)agent;
  pv_space_free(finder->trial.space);
  pv_space_free(finder->root.space);
}

static const pv_agent_kind neighbourhood_finder_kind = {take_turn, release};

static bool has_room(const pv_budget *budget, size_t bytes) {
  for (; budget; budget = budget->parent)
    if (budget->limit > 0 && budget->used + bytes > budget->limit)
      return false;
  return true;
}

pv_agent *pv_new_neighbourhood_finder(pv_team *team, const pv_space *root, uint64_t seed) {
  const pv_model *model = team->problem->model;
  if (model->objectives.count == 0 || team->board->found == 0 ||
      !has_room(team->budget, SPACES_NEEDED * root->memory.used))
    return NULL;
  neighbourhood_finder *finder = pv_new_agent(team, &neighbourhood_finder_kind, sizeof *finder);
  finder->prefers_early = model->tasks.count > 0 && pv_earlier_is_no_worse(model);
  finder->learns = root->learning;
  finder->problem.model = model;
  finder->around = (pv_neighbourhood){.problem = &finder->problem, .memory = &finder->agent.memory, .random = {seed}};
  return &finder->agent;
}

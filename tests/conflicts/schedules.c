/* Conflicts in seeded schedules and plans, against a walk through their timetables that shares no code with the engine.
 */
#include "engine/model/conflicts/explainer.h"
#include "engine/model/language/build.h"
#include "engine/model/planning/situation.h"
#include "engine/support/integers.h"
#include "engine/support/random.h"
#include "tests/conflicts/support.h"
#include "tests/language/enumeration.h"
#include "tests/schedules/sample.h"

#include <math.h>

CONFLICT_SUITE(schedules);

enum { MOST_STEPS = 20000, LONGEST_PAUSES = 6, LAST_START = 250 };

typedef struct pin {
  bool holds;
  int start, mode; /* either may be NONE */
} pin;

typedef struct puzzle {
  sample problem;
  int now;
  pin pins[TASKS];
} puzzle;

typedef struct walk {
  const puzzle *given;
  sample early; /* the rules that the first few tasks can be held to */
  timetable plan;
  int steps;
} walk;

/* Whether when it runs can matter to any rule but its own deadline. */
static bool is_entangled(const sample *problem, int t) {
  bool is = problem->constraint_count > 0 || problem->objective_count > 0;
  for (int i = 0; i < problem->link_count; i++)
    is |= problem->links[i].before == t || problem->links[i].after == t;
  for (int i = 0; i < MODES * RESOURCES; i++)
    is |= problem->tasks[t].uses[i / RESOURCES][i % RESOURCES] > 0;
  return is;
}

static bool can_start(walk *job, int t, int mode, int start) {
  int64_t costs[SUMS];
  const sample_task *task = &job->early.tasks[t];
  job->early.task_count = t + 1;
  for (int pauses = 0; pauses <= (task->pausable ? LONGEST_PAUSES : 0); pauses++) {
    job->plan.tasks[t] = (__typeof__(job->plan.tasks[t])){true, mode, start, start + task->durations[mode] + pauses};
    if (score_timetable(&job->early, &job->plan, costs))
      return true;
  }
  return false;
}

static bool can_finish(walk *job) {
  int64_t costs[SUMS];
  for (job->plan.variable = 0; job->plan.variable < CHOICES; job->plan.variable++)
    if (score_timetable(&job->given->problem, &job->plan, costs))
      return true;
  return false;
}

/* NOLINTNEXTLINE(misc-no-recursion): a level for each task */
static bool can_place_from(walk *job, int t) {
  const sample *problem = &job->given->problem;
  if (t == problem->task_count)
    return can_finish(job);
  const sample_task *task = &problem->tasks[t];
  pin pinned = job->given->pins[t].holds ? job->given->pins[t] : (pin){false, NONE, NONE};
  job->plan.tasks[t].present = false;
  if (task->optional && !pinned.holds && can_place_from(job, t + 1))
    return true;
  int first = (int)pv_most(pv_most(task->release, job->given->now), pinned.start);
  int last = pinned.start != NONE ? pinned.start : task->deadline != NONE ? task->deadline : LAST_START;
  for (int start = first; start <= last && ++job->steps < MOST_STEPS; start++)
    for (int mode = 0; mode < task->mode_count; mode++) {
      if ((pinned.mode != NONE && mode != pinned.mode) || !can_start(job, t, mode, start))
        continue;
      if (!is_entangled(problem, t))
        return can_place_from(job, t + 1);
      if (can_place_from(job, t + 1))
        return true;
    }
  return false;
}

/* Tasks with a deadline or a pin come first, so that their clash is not met again for each start of the others. */
static puzzle renumbered(const puzzle *given) {
  puzzle sorted = *given;
  sample *problem = &sorted.problem;
  int numbers[TASKS] = {0};
  for (int bounded = 1, next = 0; bounded >= 0; bounded--)
    for (int t = 0; t < problem->task_count; t++)
      if ((given->problem.tasks[t].deadline != NONE || given->pins[t].holds) == bounded) {
        problem->tasks[next] = given->problem.tasks[t];
        sorted.pins[next] = given->pins[t];
        numbers[t] = next++;
      }
  for (int i = 0; i < problem->link_count; i++) {
    problem->links[i].before = numbers[problem->links[i].before];
    problem->links[i].after = numbers[problem->links[i].after];
  }
  for (int i = 0; i < 2 * SUMS * TERMS; i++) {
    int *task = &(i % 2 ? problem->constraints : problem->objectives)[i / 2 / TERMS].terms[i / 2 % TERMS].task;
    *task = numbers[*task];
  }
  return sorted;
}

static enumerated decide(const puzzle *given) {
  puzzle sorted = renumbered(given);
  walk job = {.given = &sorted, .early = sorted.problem};
  job.early.constraint_count = job.early.objective_count = 0;
  for (int r = 0; r < RESOURCES; r++)
    job.early.resources[r].has_setups = false;
  return can_place_from(&job, 0) ? SOLVED : job.steps < MOST_STEPS ? NO_SOLUTION : TOO_MANY;
}

static puzzle without_rules(puzzle part) {
  sample *problem = &part.problem;
  problem->link_count = problem->constraint_count = problem->objective_count = 0;
  memset(problem->resources, 0, sizeof problem->resources);
  memset(part.pins, 0, sizeof part.pins);
  for (int t = 0; t < TASKS; t++) {
    problem->tasks[t].deadline = NONE;
    memset(problem->tasks[t].uses, 0, sizeof problem->tasks[t].uses);
  }
  return part;
}

static void restore(puzzle *part, const puzzle *whole, const pv_culprit *member) {
  sample *to = &part->problem;
  const sample *from = &whole->problem;
  int n = 0;
  if ((n = number_after(member, "/tasks/")) >= 0) {
    to->tasks[n].deadline = from->tasks[n].deadline;
  } else if ((n = number_after(member, "/precedences/")) >= 0) {
    to->links[to->link_count++] = from->links[n];
  } else if ((n = number_after(member, "/constraints/")) >= 0) {
    to->constraints[to->constraint_count++] = from->constraints[n];
  } else if ((n = number_after(member, "/pins/t")) >= 0) {
    part->pins[n] = whole->pins[n];
  } else if ((n = number_after(member, "/resources/")) >= 0) {
    to->resources[n] = from->resources[n];
    for (int i = 0; i < TASKS * MODES; i++)
      to->tasks[i / MODES].uses[i % MODES][n] = from->tasks[i / MODES].uses[i % MODES][n];
  } else {
    cr_assert_str_eq(member->pointer, "/objective");
    to->objective_count = from->objective_count;
  }
}

/* A sample with tighter deadlines, or else with pins. */
static puzzle make_puzzle(uint64_t seed, bool is_plan) {
  pv_random random = {pv_mix(seed)};
  puzzle made = {.problem = make_sample(MIXED, seed), .now = is_plan ? pv_random_below(&random, 4) : 0};
  for (int t = 0; t < made.problem.task_count; t++) {
    sample_task *task = &made.problem.tasks[t];
    task->impossible_modes = 0;
    if (!is_plan)
      task->deadline = (int)pv_least(task->deadline, task->release + task->durations[0] + pv_random_below(&random, 6));
    made.pins[t].holds = is_plan && pv_random_below(&random, 2);
    made.pins[t].start = pv_random_below(&random, 4) ? made.now + task->release + pv_random_below(&random, 5) : NONE;
    made.pins[t].mode = pv_random_below(&random, 2) ? pv_random_below(&random, task->mode_count) : NONE;
  }
  return made;
}

static void situate(pv_model *model, const puzzle *given) {
  pv_situation *situation = pv_keep(&model->memory, 1, sizeof *situation);
  *situation = (pv_situation){.now = given->now, .tasks = pv_keep(&model->memory, TASKS, sizeof(pv_standing))};
  for (int t = 0; t < model->tasks.count; t++) {
    pin pinned = given->pins[t].holds ? given->pins[t] : (pin){false, NONE, NONE};
    situation->tasks[t] =
        (pv_standing){pinned.holds ? PV_TASK_PINNED : PV_TASK_FREE, pinned.mode == NONE ? -1 : pinned.mode,
                      pinned.start == NONE ? PV_NOT_GIVEN : pinned.start, PV_NOT_GIVEN, t};
  }
  pv_situate(model, situation);
  pv_finish_model(model);
}

typedef struct tally {
  int conflicts, large, doubtful, questions, unanswered;
} tally;

static void judge(const puzzle *whole, const pv_explanation *conflict, const char *document, tally *seen) {
  seen->conflicts++;
  seen->large += conflict->count > 2;
  seen->doubtful += !conflict->is_minimal;
  for (int32_t spared = -1; spared < (conflict->is_minimal ? conflict->count : 0); spared++) {
    puzzle part = without_rules(*whole);
    for (int32_t i = 0; i < conflict->count; i++)
      if (i != spared)
        restore(&part, whole, &conflict->members[i]);
    enumerated truth = decide(&part);
    seen->questions++;
    seen->unanswered += truth == TOO_MANY;
    if (spared < 0 ? truth == SOLVED : truth == NO_SOLUTION)
      cr_assert_fail("wrong without member %d: %s\n%s", spared, conflict->sentence, document);
  }
}

static void try_puzzle(const puzzle *whole, bool is_plan, pv_learning_option learning, tally *seen) {
  pv_memory memory = {0};
  pv_text document = {.memory = &memory};
  write_sample(&whole->problem, &document);
  pv_model *model = read_document(document.at);
  model->options.learning = learning;
  if (is_plan)
    situate(model, whole);
  pv_explainer *explainer = pv_explainer_new(model, NULL, NULL, 0);
  while (!pv_explainer_step(explainer, learning == PV_LEARNING_ON ? 0 : INFINITY, INFINITY))
    continue;
  judge(whole, pv_explainer_conflict(explainer), document.at, seen);
  pv_explainer_free(explainer);
  pv_model_free(model);
  pv_memory_clear(&memory);
}

static void try_seeds(bool is_plan, uint64_t count) {
  tally seen = {0};
  for (uint64_t seed = 0; seed < count; seed++) {
    puzzle whole = make_puzzle(seed, is_plan);
    if (decide(&whole) == NO_SOLUTION)
      try_puzzle(&whole, is_plan, seed % 2 ? PV_LEARNING_ON : PV_LEARNING_OFF, &seen);
  }
  cr_expect(seen.conflicts > (int)count / 4 && seen.large > seen.conflicts / 5 && seen.doubtful < seen.conflicts / 20 &&
                seen.unanswered < seen.questions / 5,
            "%d conflicts, %d large, %d doubtful; %d of %d questions unanswered", seen.conflicts, seen.large,
            seen.doubtful, seen.unanswered, seen.questions);
}

Test(schedules, conflicts_are_infeasible_and_minimal) {
  try_seeds(false, seeds(400));
}

Test(schedules, so_are_those_of_plans_with_pins) {
  try_seeds(true, seeds(400));
}

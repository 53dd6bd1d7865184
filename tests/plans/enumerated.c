/* Small plans with a past that may break any rule, against enumeration on a grid of time. Nothing here uses the
 * engine's remainder, checker or measures. */
#include "engine/support/integers.h"
#include "engine/support/random.h"
#include "protocol/report.h"
#include "tests/plans/support.h"

#include <inttypes.h>
#include <math.h>

PLAN_SUITE(enumerated);

enum { TASKS = 5, MOST_OPEN = 3, RESOURCES = 4, CREW = 2, CASH = 3, LAST_START = 34, NONE = -1, SEEDS = 300 };
enum { MAKESPAN, TARDINESS, COMPLETION, SETUP, MAX_TARDINESS, EARLINESS, MEASURES };

typedef struct place {
  int start, end, mode; /* an absent task's start is NONE */
} place;

typedef struct chore {
  int mode_count, durations[2], uses[2][RESOURCES];
  int release, deadline, due, family, after, lag;
  bool optional, pausable, is_new;
  place last, fact, pin;
  place places[2 * LAST_START + 3]; /* that its own rules allow */
  int place_count;
} chore;

typedef struct world {
  int now, measure, capacities[RESOURCES], breaks[RESOURCES][2], setups[2][2];
  bool has_rule; /* that t0 and t1 do not start together */
  chore tasks[TASKS];
  place at[TASKS];
  int64_t best[3]; /* the objective, moved tasks and shift */
} world;

static int between(pv_random *random, int low, int high) {
  return low + pv_random_below(random, high - low + 1);
}

static bool one_in(pv_random *random, int count) {
  return pv_random_below(random, count) == 0;
}

static bool has_begun(const chore *task) {
  return task->fact.start != NONE;
}

static chore make_chore(pv_random *random, const world *w, int t) {
  chore task = {.mode_count = between(random, 1, 2),
                .release = between(random, 0, 1) * between(random, 0, 9),
                .deadline = one_in(random, 5) ? between(random, 6, 20) : NONE,
                .due = between(random, 2, 14),
                .family = between(random, NONE, 1),
                .after = t > 0 && one_in(random, 3) ? between(random, 0, t - 1) : NONE,
                .lag = between(random, 0, 2),
                .optional = one_in(random, 6),
                .pausable = one_in(random, 3),
                .fact = {NONE, NONE, 0},
                .pin = {NONE, NONE, NONE}};
  for (int m = 0; m < task.mode_count; m++) {
    task.durations[m] = between(random, 1, 4);
    task.uses[m][between(random, 0, 1)] = !one_in(random, 4);
    task.uses[m][CREW] = between(random, 0, 2);
    task.uses[m][CASH] = one_in(random, 3);
  }
  task.last = (place){w->now + between(random, 0, 8), 0, between(random, 0, task.mode_count - 1)};
  task.is_new = one_in(random, 6);
  if (task.optional && one_in(random, 2))
    task.last.start = NONE;
  return task;
}

static world make_world(uint64_t seed) {
  pv_random random = {seed};
  world w = {.now = between(&random, 1, 6),
             .measure = between(&random, 0, MEASURES - 1),
             .capacities = {1, 1, between(&random, 2, 3), between(&random, 1, 3)},
             .has_rule = one_in(&random, 5)};
  for (int r = 0; r < CASH; r++) {
    w.breaks[r][0] = between(&random, 0, 10);
    w.breaks[r][1] = w.breaks[r][0] + between(&random, 0, 3);
  }
  for (int i = 0; i < 4; i++)
    w.setups[i / 2][i % 2] = between(&random, 0, 2);
  for (int t = 0, open = 0; t < TASKS; t++) {
    chore *task = &w.tasks[t];
    *task = make_chore(&random, &w, t);
    int mode = between(&random, 0, task->mode_count - 1);
    if (open == MOST_OPEN || one_in(&random, 3)) {
      task->fact = (place){between(&random, 0, w.now), NONE, mode};
      if (task->fact.start < w.now && one_in(&random, 3))
        task->fact.end = between(&random, task->fact.start + 1, w.now);
    } else if (open++, one_in(&random, 5)) {
      task->pin = (place){w.now + between(&random, 0, 9), NONE, one_in(&random, 2) ? mode : NONE};
    }
  }
  return w;
}

static void write_task(pv_text *out, const chore *task, int t) {
  pv_text_format(out, "%s{'id':'t%d','release':%d,'due':%d,'optional':%s,'pausable':%s", t ? "," : "", t, task->release,
                 task->due, task->optional ? "true" : "false", task->pausable ? "true" : "false");
  if (task->deadline != NONE)
    pv_text_format(out, ",'deadline':%d", task->deadline);
  if (task->family != NONE)
    pv_text_format(out, ",'family':'f%d'", task->family);
  for (int m = 0; m < task->mode_count; m++)
    pv_text_format(out, "%s{'duration':%d,'uses':{'r0':%d,'r1':%d,'r2':%d,'r3':%d}}", m ? "," : ",'modes':[",
                   task->durations[m], task->uses[m][0], task->uses[m][1], task->uses[m][CREW], task->uses[m][CASH]);
  pv_text_add(out, "]}");
}

static void put_world(const world *w, bool learns) {
  static const char *const names[] = {"makespan",    "total_tardiness", "total_completion",
                                      "total_setup", "max_tardiness",   "total_earliness"};
  pv_text out = {.memory = &memory};
  pv_text_format(&out, "{'options':{'learning':%s},'objective':{'minimize':'%s()'},'constraints':[%s],'resources':[",
                 learns ? "true" : "false", names[w->measure], w->has_rule ? "'not(start(t0) == start(t1))'" : "");
  for (int r = 0; r < CASH; r++) {
    pv_text_format(&out, "{'id':'r%d','capacity':%d", r, w->capacities[r]);
    if (w->breaks[r][0] < w->breaks[r][1])
      pv_text_format(&out, ",'unavailable':[[%d,%d]]", w->breaks[r][0], w->breaks[r][1]);
    if (r == 0)
      pv_text_format(&out, ",'setup':{'f0':{'f0':%d,'f1':%d},'f1':{'f0':%d,'f1':%d}}", w->setups[0][0], w->setups[0][1],
                     w->setups[1][0], w->setups[1][1]);
    pv_text_add(&out, "},");
  }
  pv_text_format(&out, "{'id':'r3','renewable':false,'capacity':%d}],'tasks':[", w->capacities[CASH]);
  for (int t = 0; t < TASKS; t++)
    write_task(&out, &w->tasks[t], t);
  pv_text_add(&out, "],'precedences':[");
  for (int t = 0, count = 0; t < TASKS; t++)
    if (w->tasks[t].after != NONE)
      pv_text_format(&out, "%s{'before':'t%d','after':'t%d','min_lag':%d}", count++ ? "," : "", w->tasks[t].after, t,
                     w->tasks[t].lag);
  pv_text_add(&out, "],'hint':{'tasks':{");
  for (int t = 0, count = 0; t < TASKS; t++) {
    place last = w->tasks[t].last;
    if (!w->tasks[t].is_new)
      pv_text_format(&out, "%s't%d':%s", count++ ? "," : "", t,
                     last.start == NONE ? "null" : text_of("{'start':%d,'mode':%d}", last.start, last.mode));
  }
  pv_text_add(&out, "}}}");
  put(out.at);
}

static void tell_the_news(const world *w) {
  pv_text news = {.memory = &memory};
  pv_text_format(&news, "{'now':%d,'changes':[{'unpin':'t0'}", w->now);
  for (int t = 0; t < TASKS; t++) {
    const chore *task = &w->tasks[t];
    if (has_begun(task))
      pv_text_format(&news, ",{'started':{'id':'t%d','at':%d,'mode':%d}}", t, task->fact.start, task->fact.mode);
    if (task->fact.end != NONE)
      pv_text_format(&news, ",{'finished':{'id':'t%d','at':%d}}", t, task->fact.end);
    if (task->pin.start != NONE)
      pv_text_format(&news, ",{'pin':{'id':'t%d','start':%d,'mode':%s}}", t, task->pin.start,
                     task->pin.mode == NONE ? "null" : text_of("%d", task->pin.mode));
  }
  pv_text_add(&news, "]}");
  change(news.at);
}

static int use_of(const world *w, int t, int resource) {
  return w->at[t].start == NONE ? 0 : w->tasks[t].uses[w->at[t].mode][resource];
}

static bool rests(const world *w, int t, int time) {
  bool any = false;
  for (int r = 0; r < CASH; r++)
    any |= use_of(w, t, r) > 0 && w->breaks[r][0] <= time && time < w->breaks[r][1];
  return any;
}

/* Puts the task there, and returns whether its own rules allow that. */
static bool settle(world *w, int t, int start, int mode) {
  const chore *task = &w->tasks[t];
  w->at[t] = (place){start, start, mode};
  if (start == NONE)
    return task->optional && task->pin.start == NONE && !has_begun(task);
  bool crosses = rests(w, t, start);
  for (int left = task->durations[mode]; left > 0; w->at[t].end++) {
    crosses |= !task->pausable && rests(w, t, w->at[t].end);
    left -= !task->pausable || !rests(w, t, w->at[t].end);
  }
  if (task->fact.end != NONE)
    w->at[t].end = task->fact.end;
  if (has_begun(task))
    return start == task->fact.start && mode == task->fact.mode;
  return !crosses && start >= w->now && start >= task->release &&
         (task->deadline == NONE || w->at[t].end <= task->deadline) &&
         (task->pin.start == NONE || start == task->pin.start) && (task->pin.mode == NONE || mode == task->pin.mode);
}

/* The setup on r0 before the task, and when the one before it ends. */
static int setup_before(const world *w, int t, int *free_at) {
  int before = NONE;
  for (int other = 0; other < TASKS && use_of(w, t, 0); other++)
    if (use_of(w, other, 0) && w->at[other].end * TASKS + other < w->at[t].end * TASKS + t &&
        (before == NONE || w->at[other].end >= w->at[before].end))
      before = other;
  *free_at = before == NONE ? 0 : w->at[before].end;
  if (before == NONE || w->tasks[before].family == NONE || w->tasks[t].family == NONE)
    return 0;
  return w->setups[w->tasks[before].family][w->tasks[t].family];
}

static bool has_room(const world *w, int t) {
  for (int r = 0; r < RESOURCES; r++)
    for (int time = w->at[t].start; use_of(w, t, r) > 0 && time < w->at[t].end; time++) {
      int load = 0;
      for (int other = 0; other < TASKS; other++)
        if (r == CASH || (w->at[other].start <= time && time < w->at[other].end))
          load += use_of(w, other, r);
      if (load > w->capacities[r])
        return false;
    }
  return true;
}

static bool fits_together(const world *w) {
  for (int t = 0; t < TASKS; t++) {
    const chore *task = &w->tasks[t];
    if (has_begun(task) || w->at[t].start == NONE)
      continue;
    int free_at = 0;
    int setup = setup_before(w, t, &free_at);
    if (w->at[t].start < free_at + setup || !has_room(w, t) ||
        (task->after != NONE && w->at[task->after].start != NONE &&
         w->at[t].start < w->at[task->after].end + task->lag))
      return false;
  }
  return !w->has_rule || (has_begun(&w->tasks[0]) && has_begun(&w->tasks[1])) || w->at[0].start == NONE ||
         w->at[0].start != w->at[1].start;
}

/* Of the first so many tasks, which is a lower bound for all. */
static void score(const world *w, int count, int64_t costs[3]) {
  costs[0] = costs[1] = costs[2] = 0;
  for (int t = 0; t < count; t++) {
    const chore *task = &w->tasks[t];
    place at = w->at[t];
    int unused = 0;
    int lateness = at.end - task->due;
    int setup = w->measure == SETUP && count == TASKS ? setup_before(w, t, &unused) : 0;
    int64_t shares[] = {at.end, pv_most(0, lateness), at.end, setup, lateness, pv_most(0, -lateness)};
    int64_t share = at.start == NONE ? 0 : shares[w->measure];
    costs[0] = w->measure == MAKESPAN || w->measure == MAX_TARDINESS ? pv_most(costs[0], share) : costs[0] + share;
    if (task->is_new)
      continue;
    costs[1] += at.start != task->last.start || (at.start != NONE && at.mode != task->last.mode);
    costs[2] += at.start == NONE || task->last.start == NONE ? 0 : abs(at.start - task->last.start);
  }
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as there are tasks */
static void enumerate(world *w, int t) {
  int64_t costs[3];
  score(w, t, costs);
  int i = costs[0] != w->best[0] ? 0 : costs[1] != w->best[1] ? 1 : 2;
  if (costs[i] >= w->best[i])
    return;
  if (t == TASKS && fits_together(w))
    memcpy(w->best, costs, sizeof costs);
  for (int p = 0; t < TASKS && p < w->tasks[t].place_count; p++) {
    w->at[t] = w->tasks[t].places[p];
    enumerate(w, t + 1);
  }
}

static void list_places(world *w) {
  for (int t = 0; t < TASKS; t++)
    for (int start = NONE; start <= LAST_START; start++)
      for (int mode = 0; mode < (start == NONE ? 1 : w->tasks[t].mode_count); mode++)
        if (settle(w, t, start, mode))
          w->tasks[t].places[w->tasks[t].place_count++] = w->at[t];
}

static void expect_valid(world *w, const pv_result *result, int64_t costs[3], uint64_t seed) {
  for (int t = 0; t < TASKS; t++) {
    pv_placement placed = result->solution->tasks[t];
    cr_assert(settle(w, t, placed.present ? (int)placed.start : NONE, placed.mode) &&
                  (!placed.present || placed.end == w->at[t].end),
              "seed %" PRIu64 ": t%d breaks a rule of its own", seed, t);
  }
  cr_assert(fits_together(w), "seed %" PRIu64, seed);
  score(w, TASKS, costs);
  cr_assert_eq(costs[0], result->objective.at[0], "seed %" PRIu64, seed);
}

static void expect_moves_listed(const pv_model *read, const pv_result *result, const int64_t costs[3]) {
  pv_text text = {.memory = &memory};
  pv_write_result(&text, read, result);
  json_t *written = parse(text.at);
  json_t *moves = json_object_get(written, "moved");
  int64_t shift = 0;
  for (size_t i = 0; i < json_array_size(moves); i++)
    shift += llabs(json_integer_value(json_object_get(json_array_get(moves, i), "shift")));
  cr_assert((int64_t)json_array_size(moves) == costs[1] && shift == costs[2], "%s", text.at);
  json_decref(written);
}

/* Returns whether there is a schedule. */
static bool compare(uint64_t seed) {
  world w = make_world(seed);
  w.best[0] = INT64_MAX;
  list_places(&w);
  enumerate(&w, 0);
  pv_plan_drop(plan);
  plan = NULL;
  put_world(&w, seed % 2);
  tell_the_news(&w);
  const pv_model *read = model();
  pv_solver *solver = pv_solver_new(read, NULL);
  int64_t costs[3] = {INT64_MAX};
  const pv_report *report = NULL;
  while (!report || report->type != PV_REPORT_DONE) {
    report = pv_solver_step(solver, INFINITY);
    if (!report || report->type != PV_REPORT_SOLUTION)
      continue;
    cr_assert_leq(report->result->objective.at[0], costs[0], "seed %" PRIu64 ": a worse schedule came later", seed);
    expect_valid(&w, report->result, costs, seed);
    expect_moves_listed(read, report->result, costs);
  }
  bool is_feasible = w.best[0] != INT64_MAX;
  cr_assert_eq(report->result->status, is_feasible ? PV_STATUS_OPTIMAL : PV_STATUS_INFEASIBLE, "seed %" PRIu64, seed);
  for (int i = 0; is_feasible && i < 3; i++)
    cr_assert_eq(costs[i], w.best[i], "seed %" PRIu64 ": cost %d is %" PRId64 ", not %" PRId64, seed, i, costs[i],
                 w.best[i]);
  pv_solver_free(solver);
  return is_feasible;
}

Test(enumerated, the_best_schedule_that_moves_least) {
  int feasible = 0;
  for (uint64_t seed = 0; seed < SEEDS; seed++)
    feasible += compare(seed);
  cr_expect(feasible > SEEDS / 3 && feasible < SEEDS, "%d have a schedule", feasible);
}

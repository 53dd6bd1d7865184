/* Thousands of random changes leave a plan just like its mirror. */
#include "engine/support/integers.h"
#include "protocol/report.h"
#include "tests/plans/mirror.h"

PLAN_SUITE(random_changes);

static mirror copy;
static bool in_model[MOST_TASKS];

/* Criterion reports every assertion to another process, so only failures are made into one. */
#define REQUIRE(holds) ((holds) ? (void)0 : fail(#holds, __LINE__))

static void fail(const char *what, int line) {
  cr_assert_fail("line %d, at time %d: %s", line, (int)copy.now, what);
}

static int task_at(const pv_model *read, int32_t t) {
  return (int)strtol(read->tasks.at[t].id + 1, NULL, 10);
}

static void compare_standings(const pv_model *read) {
  memset(in_model, 0, sizeof in_model);
  for (int32_t t = 0; t < read->tasks.count; t++) {
    const mirrored *task = &copy.tasks[task_at(read, t)];
    pv_standing standing = read->situation->tasks[t];
    in_model[task_at(read, t)] = true;
    REQUIRE(json_array_get(json_object_get(copy.problem, "tasks"), (size_t)standing.place) == task->json);
    REQUIRE(standing.state == (task->start >= 0 ? PV_TASK_BEGUN : task->pin >= 0 ? PV_TASK_PINNED : PV_TASK_FREE));
    REQUIRE(pv_most(standing.start, -1) == pv_most(task->start, task->pin));
    bool has_ended = task->start >= 0 && end_of(task, task->start) <= copy.now;
    REQUIRE(standing.end == (has_ended ? end_of(task, task->start) : PV_NOT_GIVEN));
    REQUIRE(pv_most(read->hint.tasks ? read->hint.tasks[t].start : -1, -1) == task->planned);
  }
}

/* Whether the model must have it. */
static bool check_link(int before, int after) {
  bool is_whole = in_model[before] && in_model[after];
  REQUIRE(is_whole || (copy.tasks[before].start >= 0 && copy.tasks[after].start >= 0));
  return is_whole;
}

static void compare_links(const pv_model *read) {
  const json_t *links = json_object_get(copy.problem, "precedences");
  int32_t count = 0;
  for (size_t p = 0; p < json_array_size(links); p++)
    count += check_link(number_of(json_object_get(json_array_get(links, p), "before")),
                        number_of(json_object_get(json_array_get(links, p), "after")));
  for (int t = 0; t < copy.count; t++) {
    const json_t *first = json_array_get(json_object_get(copy.tasks[t].json, "after"), 0);
    count += first && check_link(number_of(first), t);
  }
  REQUIRE(count == read->precedences.count);
  for (const pv_precedence *link = read->precedences.at; count > 0; count--, link++) {
    const json_t *listed = link->listed ? json_array_get(links, (size_t)link->listed - 1) : NULL;
    REQUIRE(!link->listed || (number_of(json_object_get(listed, "before")) == task_at(read, link->before) &&
                              number_of(json_object_get(listed, "after")) == task_at(read, link->after)));
  }
}

static void compare_settled(const pv_model *read) {
  int64_t sums[PV_MEASURE_COUNT] = {0};
  int64_t drawn = 0;
  for (int t = 0; t < copy.count; t++) {
    const mirrored *task = &copy.tasks[t];
    if (!task->json || in_model[t])
      continue;
    int64_t end = end_of(task, task->start);
    int64_t late = end - integer_at(task->json, "due");
    int64_t weight = integer_at(task->json, "weight");
    REQUIRE(task->start >= 0 && end <= copy.now && task->planned == task->start);
    sums[pv_measure_index(PV_OP_MAKESPAN)] = pv_most(sums[pv_measure_index(PV_OP_MAKESPAN)], end);
    sums[pv_measure_index(PV_OP_MAX_TARDINESS)] = pv_most(sums[pv_measure_index(PV_OP_MAX_TARDINESS)], late);
    sums[pv_measure_index(PV_OP_TOTAL_TARDINESS)] += weight * pv_most(0, late);
    sums[pv_measure_index(PV_OP_TOTAL_EARLINESS)] += weight * pv_most(0, -late);
    sums[pv_measure_index(PV_OP_TARDY_TASKS)] += late > 0;
    sums[pv_measure_index(PV_OP_TOTAL_COMPLETION)] += weight * end;
    drawn += integer_at(json_object_get(task->json, "uses"), "cash");
  }
  for (int m = 0; m < PV_MEASURE_COUNT; m++)
    REQUIRE(m == pv_measure_index(PV_OP_TOTAL_SETUP) || sums[m] == read->situation->settled[m]);
  REQUIRE(drawn == read->situation->drawn[MACHINES]);
}

static int compare_keys(const void *left, const void *right) {
  return (*(const int64_t *)left > *(const int64_t *)right) - (*(const int64_t *)left < *(const int64_t *)right);
}

static const char *family_of(int64_t key) {
  return json_string_value(json_object_get(copy.tasks[key % MOST_TASKS].json, "family"));
}

static int64_t setups_on(const pv_model *read, int machine) {
  const json_t *table =
      json_object_get(json_array_get(json_object_get(copy.problem, "resources"), (size_t)machine), "setup");
  static int64_t keys[MOST_TASKS];
  size_t count = 0;
  for (int t = 0; t < copy.count; t++) {
    const mirrored *task = &copy.tasks[t];
    if (json_object_get(json_object_get(task->json, "uses"), read->resources.at[machine].id) && task->start >= 0 &&
        end_of(task, task->start) > task->start)
      keys[count++] = end_of(task, task->start) * MOST_TASKS + t;
  }
  qsort(keys, count, sizeof *keys, compare_keys);
  REQUIRE(!count || !read->resources.at[machine].setup_count || in_model[keys[count - 1] % MOST_TASKS]);
  int64_t total = 0;
  for (size_t i = 1; i < count; i++)
    total += integer_at(json_object_get(table, family_of(keys[i - 1])), family_of(keys[i]));
  return total;
}

/* It need not keep the rules, only the facts and the pins. */
static void make_up_schedule(const pv_model *read) {
  pv_solution made = {.tasks = pv_keep(&memory, (size_t)read->tasks.count, sizeof(pv_placement))};
  for (int32_t t = 0; t < read->tasks.count; t++) {
    mirrored *task = &copy.tasks[task_at(read, t)];
    task->planned = pv_most(task->start, task->pin);
    if (task->planned < 0)
      task->planned = copy.now + pv_random_below(&copy.random, 10);
    made.tasks[t] = (pv_placement){task->planned, end_of(task, task->planned), 0, true};
  }
  pv_text text = {.memory = &memory};
  pv_write_solution(&text, read, &made);
  solution = (pv_slice){text.at, text.length};
}

static int64_t time_at(const json_t *all, const char *member, const char *id, const char *key) {
  const json_t *value = json_object_get(json_object_get(json_object_get(all, member), id), key);
  return json_is_integer(value) ? json_integer_value(value) : -1;
}

static void compare_shown(void) {
  json_t *all = shown();
  REQUIRE(json_equal(json_object_get(all, "problem"), copy.problem));
  json_t *whole = json_object_get(all, "solution");
  json_t *placements = json_object_get(whole, "tasks");
  void *next = json_object_iter(placements);
  for (const mirrored *task = copy.tasks; task < copy.tasks + copy.count; task++) {
    const char *id = json_string_value(json_object_get(task->json, "id"));
    if (!id)
      continue;
    REQUIRE(time_at(all, "pins", id, "start") == task->pin && time_at(all, "actuals", id, "started") == task->started &&
            time_at(all, "actuals", id, "finished") == task->finished);
    REQUIRE(time_at(whole, "tasks", id, "start") == task->planned);
    REQUIRE(!solution.length || time_at(whole, "tasks", id, "end") == end_of(task, task->planned));
    if (task->planned >= 0) {
      REQUIRE(strcmp(json_object_iter_key(next), id) == 0);
      next = json_object_iter_next(placements, next);
    }
  }
  REQUIRE(!next);
  json_decref(all);
}

static void put_mirror(void) {
  char *text = json_dumps(copy.problem, 0);
  put(text);
  free(text);
}

static void run(uint64_t seed, int batches) {
  start_mirror(&copy, seed);
  put_mirror();
  for (int batch = 1; batch <= batches; batch++) {
    change(make_batch(&copy));
    if (batch % 97 == 0)
      put_mirror();
    if (batch % 41 == 0)
      reload();
    const pv_model *read = model();
    compare_standings(read);
    compare_links(read);
    compare_settled(read);
    REQUIRE(setups_on(read, 0) + setups_on(read, 1) == read->situation->settled[pv_measure_index(PV_OP_TOTAL_SETUP)]);
    if (pv_random_below(&copy.random, 4))
      make_up_schedule(read);
    if (batch % 10 == 0)
      compare_shown();
  }
  cr_expect_geq(pv_plan_chapter_count(plan), 4);
  json_decref(copy.problem);
}

/* PLAN_SEED chooses another run. */
Test(random_changes, leave_the_plan_like_its_mirror) {
  const char *seed = getenv("PLAN_SEED");
  run(seed ? strtoull(seed, NULL, 10) : 1, 200);
}

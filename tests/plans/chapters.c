/* What chapters save, and how they are stored. */
#include "tests/plans/support.h"

#include <stdio.h>

PLAN_SUITE(chapters);

/* Adds tasks of one unit, each after the one before, which then run one by one. */
static void work_through(int from, int to) {
  pv_text batch = {.memory = &memory};
  for (int t = from; t < to; t++)
    pv_text_format(&batch, "%s{'add_task':{'id':'t%d','duration':1,'uses':{'saw':1},'family':'f%d','after':[%s]}}",
                   t > from ? "," : "", t, t % 2, t ? text_of("'t%d'", t - 1) : "");
  apply(batch.at);
  const pv_model *read = model();
  pv_text tasks = {.memory = &memory};
  for (int32_t t = 0; t < read->tasks.count; t++) {
    int place = read->situation->tasks[t].place;
    pv_text_format(&tasks, "%s't%d':{'start':%d,'end':%d,'mode':0}", t ? "," : "", place, place, place + 1);
  }
  schedule(tasks.at);
  change(text_of("{'now':%d}", to));
}

Test(chapters, a_change_costs_no_more_as_the_past_grows) {
  put("{'resources':[{'id':'saw','setup':{'f0':{'f1':2}}}]}");
  size_t first_cost = 0;
  const char *first_chapter = NULL;
  for (int round = 0; round < 20; round++) {
    work_through(70 * round, 70 * round + 70);
    cr_assert_eq(model()->tasks.count, 1);
    size_t before = budget.used;
    budget.peak = before;
    apply("{'update_resource':{'id':'saw','capacity':1}}");
    first_cost = round == 2 ? budget.peak - before : first_cost;
    first_chapter = round ? first_chapter : pv_plan_chapter(plan, 0).bytes.at;
    cr_assert(round < 2 || budget.peak - before < first_cost + 8192, "%zu after %zu", budget.peak - before, first_cost);
  }
  cr_expect(pv_plan_chapter_count(plan) == 20 && pv_plan_chapter(plan, 0).bytes.at == first_chapter);
  cr_expect_eq(model()->settled[pv_measure_index(PV_OP_TOTAL_SETUP)], 1400);
}

Test(chapters, a_change_reaches_into_them) {
  put("{'resources':[{'id':'saw'}]}");
  work_through(0, 130);
  cr_assert(pv_plan_chapter_count(plan) == 2 && model()->tasks.count == 0);
  refuse("{'add_task':{'id':'t3','duration':1}}", "/changes/0/add_task/id", "already");
  refuse("{'add_task':{'id':'x','duration':1,'after':['T17']}}", "/changes/0/add_task/after/0", "did you mean 't17'");
  refuse("{'remove_resource':'saw'}", "/changes/0/remove_resource", "even though that task has ended");
  apply("{'update_task':{'id':'t3','due':1}}");
  cr_expect(pv_plan_chapter(plan, 0).number == 2 && pv_plan_chapter(plan, 1).number == 3);
  cr_expect_eq(model()->settled[pv_measure_index(PV_OP_TOTAL_TARDINESS)], 3);
  apply("{'update_resource':{'id':'saw','setup':{'f1':{'f0':1}}}}");
  expect_standing("t129", PV_TASK_BEGUN, 129, 130, 0);
  apply("{'pin':{'id':'t64','start':200}}");
  expect_standing("t63", PV_TASK_BEGUN, 63, 64, 0);
  expect_standing("t65", PV_TASK_BEGUN, 65, 66, 0);
  expect_shown("solution/tasks/t0", "{'start':0,'end':1,'mode':0}");
}

static pv_slice read_fixture(const char *name) {
  enum { MOST_BYTES = 4096 };
  char *bytes = pv_keep(&memory, MOST_BYTES, 1);
  FILE *file = fopen(text_of(PV_SOURCE_DIR "/tests/plans/format1/%s", name), "rb");
  cr_assert(file);
  size_t length = fread(bytes, 1, MOST_BYTES, file);
  (void)fclose(file);
  return (pv_slice){bytes, length};
}

/* Those files never change. */
Test(chapters, format_1_is_read) {
  plan = pv_plan_load(read_fixture("head"), &(pv_chapter){3, read_fixture("chapter")}, 1, &budget, &error);
  cr_assert(plan, "%s", error.detail);
  expect_shown("now", "12");
  expect_shown("problem/tasks/1/id", "'glue'");
  expect_shown("problem/precedences/1", "{'before':'fit','after':'paint','min_lag':1}");
  expect_shown("pins", "{'paint':{'start':20,'mode':0}}");
  expect_shown("actuals", "{'cut':{'started':0,'finished':4},'fit':{'started':10,'finished':null}}");
  expect_shown("solution/values", "{'x':2}");
  expect_shown("solution/tasks/polish", "null");
  expect_shown("solution/tasks/glue/end_at", "'2027-01-04T14:00:00+01:00'");
  expect_standing("fit", PV_TASK_BEGUN, 10, PV_NOT_GIVEN, 1);
  const pv_model *read = model();
  cr_expect(read->situation->drawn[1] == 7 && read->settled[pv_measure_index(PV_OP_TOTAL_TARDINESS)] == 6);
  cr_expect(read->situation->tasks[0].place == 2 && read->precedences.at[0].listed == 2);
  refuse("{'remove_task':'paint'}", "/changes/0/remove_task", "an expression names it");
  apply("{'remove_task':'cut'}");
  expect_shown("problem/tasks/0/after", "[]");
}

static void expect_damaged(pv_slice head, const pv_chapter *chapters, int32_t count) {
  cr_assert_null(pv_plan_load(head, chapters, count, &budget, &error));
  cr_assert(error.status == 500 && strstr(error.detail, "damaged"));
}

Test(chapters, damage_is_noticed) {
  pv_slice head = read_fixture("head");
  pv_chapter chapter = {3, read_fixture("chapter")};
  for (size_t length = 0; length < head.length; length += 7)
    expect_damaged((pv_slice){head.at, length}, &chapter, 1);
  for (size_t length = 0; length < chapter.bytes.length; length += 7)
    expect_damaged(head, &(pv_chapter){3, {chapter.bytes.at, length}}, 1);
  expect_damaged(head, NULL, 0);
  expect_damaged(head, &(pv_chapter){2, chapter.bytes}, 1);
  expect_damaged(chapter.bytes, NULL, 0);
  char *later = pv_keep_text(&memory, head.at, head.length);
  *strchr(later, '1') = '2';
  expect_damaged((pv_slice){later, head.length}, &chapter, 1);
}

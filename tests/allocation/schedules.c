/* Schedules of each kind, in each format. */
#include "engine/support/random.h"
#include "tests/allocation/failing.h"
#include "tests/allocation/job.h"

#include <criterion/criterion.h>
#include <stdio.h>

TestSuite(schedules, .timeout = 3600);

static void try_example(const char *path, int sample) {
  char text[8192] = {0};
  FILE *file = fopen(path, "r");
  cr_assert(file && fread(text, 1, sizeof text - 1, file) > 0 && fclose(file) == 0);
  try_job(strrchr(path, '/') + 1, sample, text);
}

Test(schedules, a_workshop) {
  try_example(PV_SOURCE_DIR "/examples/workshop.json", 6);
}

Test(schedules, a_project) {
  try_example(PV_SOURCE_DIR "/examples/project.json", 15);
}

Test(schedules, text_formats) {
  try_job("jobshop", 15, "4 3\r\n0 3 1 2 2 2\n1 4 2 1 0 5\n2 4 0 3 1 3\n0 2 2 5 1 4\n");
  try_job("fjs", 15, "3 2 1.5\n2 2 1 3 2 5 1 2 4\n2 1 1 6 2 1 2 2 3\n2 2 1 4 2 2 2 1 3 2 3\n");
  try_job("patterson", 15, "6 1\n3\n0 0 4 2 3 4 5\n4 2 1 6\n5 2 1 6\n3 1 1 6\n2 2 1 6\n0 0 0\n");
  try_job("progen", 15,
          "2 1 0 0\n0 1 2 1 2 [0] [0]\n1 1 2 2 3 [-6] [4]\n2 1 1 3 [3]\n3 1 0\n0 1 0 0\n1 1 4 2\n2 1 3 2\n"
          "3 1 0 0\n3\n");
  try_job("psplib", 15,
          "****\njobs (incl. supersource/sink ): 4\nRESOURCES\n - renewable : 1 R\n - nonrenewable : 1 N\n"
          " - doubly constrained : 0 D\n****\nPRECEDENCE RELATIONS:\njobnr. #modes #successors successors\n"
          "1 1 2 2 3\n2 2 1 4\n3 2 1 4\n4 1 0\n****\nREQUESTS/DURATIONS:\njobnr. mode duration R 1 N 1\n----\n"
          "1 1 0 0 0\n2 1 2 2 4\n2 5 1 1\n3 1 3 2 4\n2 6 1 1\n4 1 0 0 0\n****\nRESOURCEAVAILABILITIES:\nR 1 N 1\n"
          "2 5\n****\n");
}

#define THREE_TASKS                                                                                                    \
  "'resources':[{'id':'m'}],'tasks':[{'id':'a','duration':3,'uses':{'m':1},'due':4},"                                  \
  "{'id':'b','duration':2,'uses':{'m':1},'due':2},{'id':'c','duration':4,'uses':{'m':1},'optional':true}]"

Test(schedules, hints_variables_and_hidden_tasks) {
  try_job("a hinted schedule", 15,
          "{" THREE_TASKS ",'variables':{'x':{'min':0,'max':9}},'constraints':['present(c) or x > 5','start(a) >= x'],"
          "'hint':{'values':{'x':7},'tasks':{'a':{'start':9},'b':{'start':0},'c':null}},'output':['a','x'],"
          "'objective':[{'minimize':'total_tardiness()'},{'minimize':'total_shift() + moved_tasks()'}]}");
  try_job("a guided schedule", 15, "{" THREE_TASKS ",'constraints':['present(c)'],'search':{'strategy':'guided'}}");
  try_job("an infeasible schedule", 15, "{" THREE_TASKS ",'constraints':['present(c)','makespan() < 9']}");
}

/* A shop at capacity 1, and otherwise a project. `rest` has further members. */
static void try_seeded(const char *name, int tasks, int resources, int capacity, const char *rest) {
  pv_memory memory = {0};
  pv_text text = {.memory = &memory};
  pv_random random = {(uint64_t)tasks};
  for (int r = 0; r < resources; r++)
    pv_text_format(&text, "%s{'id':'r%d','capacity':%d}", r ? "," : "{'resources':[", r, capacity);
  for (int t = 0; t < tasks; t++) {
    int job = t / resources;
    /* Of 2, 4 or 8 machines, a job visits each once. */
    int first = capacity > 1 ? pv_random_below(&random, resources) : (job * job + (2 * job + 1) * t) % resources;
    pv_text_format(&text, "%s{'id':'t%d','due':20,'duration':%d,", t ? "," : "],'tasks':[", t,
                   1 + pv_random_below(&random, 19));
    if (t % resources > 0)
      pv_text_format(&text, "'after':['t%d'],", t - 1);
    pv_text_format(&text, "'uses':{'r%d':%d", first, 1 + pv_random_below(&random, (capacity + 1) / 2));
    if (capacity > 1)
      pv_text_format(&text, ",'r%d':%d", (first + 1) % resources, 1 + pv_random_below(&random, (capacity + 1) / 2));
    pv_text_add(&text, "}}");
  }
  pv_text_format(&text, "],%s}", rest);
  try_job(name, 1, text.at);
  pv_memory_clear(&memory);
}

/* These last long enough for the finders and the rivals to join. */
Test(schedules, a_shop_on_two_threads) {
  try_seeded("a shop on two threads", 64, 8, 1, "'options':{'threads':2,'failure_limit':400}");
}

Test(schedules, a_harder_project) {
  try_seeded("a harder project", 24, 3, 8, "'options':{'failure_limit':1200}");
}

Test(schedules, a_harder_sum) {
  try_seeded("a harder sum", 15, 2, 1, "'objective':{'minimize':'total_tardiness()'},'options':{'failure_limit':400}");
}

Test(schedules, a_hundred_tasks_with_a_constraint) {
  try_seeded("a hundred tasks", 104, 8, 1, "'constraints':['start(t0) != start(t5)'],'options':{'failure_limit':20}");
}

Test(schedules, a_harder_sum_with_a_constraint) {
  try_seeded("a constrained sum", 24, 4, 1,
             "'constraints':['start(t0) != start(t5) + 1'],'objective':{'minimize':'total_tardiness()'},"
             "'options':{'learning':false,'failure_limit':9000}");
}

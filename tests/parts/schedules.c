/* Seeded schedules, searched in parts, against enumeration. */
#include "tests/language/describe.h"
#include "tests/language/enumeration.h"
#include "tests/parts/cluster.h"
#include "tests/schedules/sample.h"
#include "tests/strategies/run.h"

#include <criterion/criterion.h>

TestSuite(schedules, .timeout = 600);

typedef struct trial {
  sample problem;
  uint64_t seed;
  const char *document;
  enumerated truth;
  int64_t best[SUMS];
} trial;

static pv_model *read_trial(const void *problem) {
  const trial *job = problem;
  pv_model *model = read_document(job->document);
  model->options.learning = job->seed % 2 ? PV_LEARNING_ON : PV_LEARNING_OFF;
  model->options.explain = false;
  if (!job->problem.padding && job->seed % 3 == 0)
    model->strategy = PV_STRATEGY_DEPTH_FIRST;
  return model;
}

static int compare_with_best(const trial *job, const pv_score *score) {
  int64_t costs[SUMS];
  for (int i = 0; i < job->problem.objective_count; i++)
    costs[i] = job->problem.objectives[i].maximize ? -score->at[i] : score->at[i];
  return compare_costs(&job->problem, costs, job->best);
}

static void watch(void *context, const pv_model *model, const pv_report *report) {
  const trial *job = context;
  const pv_result *result = report->result;
  EXPECT(model, !result->error, "seed %lu: %s", job->seed, result->error);
  EXPECT(model, job->truth != SOLVED || result->bound.count == 0 || compare_with_best(job, &result->bound) <= 0,
         "seed %lu: a bound is past the best", job->seed);
  if (report->type != PV_REPORT_DONE)
    return;
  EXPECT(model, result->status == (job->truth == SOLVED ? PV_STATUS_OPTIMAL : PV_STATUS_INFEASIBLE),
         "seed %lu: the status is %d", job->seed, result->status);
  EXPECT(model, job->truth != SOLVED || compare_with_best(job, &result->objective) == 0,
         "seed %lu: the optimum is wrong", job->seed);
}

static void try_samples(flavour kind, uint64_t count) {
  uint64_t splits = 0;
  for (uint64_t seed = 0; seed < count; seed++) {
    pv_memory memory = {0};
    pv_text document = {.memory = &memory};
    trial job = {make_sample(kind, seed), .seed = seed};
    job.truth = enumerate_sample(&job.problem, job.best);
    write_sample(&job.problem, &document);
    job.document = document.at;
    if (job.truth != TOO_MANY) {
      cluster nodes = {read_trial, &job, watch, &job, {seed}, .mishaps = 4, .most_splits = 10};
      run_cluster(&nodes);
      splits += (uint64_t)nodes.splits;
      end_cluster(&nodes);
    }
    pv_memory_clear(&memory);
  }
  cr_expect_gt(splits, count / 2, "%lu splits", splits);
}

Test(schedules, every_feature_and_measure) {
  try_samples(MIXED, seeds(200));
}

Test(schedules, on_large_machines) {
  try_samples(PADDED, seeds(10));
}

typedef struct workshop {
  const char *document;
  int64_t optimum;
} workshop;

/* Jobs of four tasks each, on machines or on resources that they share. */
static const char *write_workshop(uint64_t seed, pv_memory *memory) {
  enum { STEPS = 4 };
  pv_random random = {seed};
  bool shares = seed / 2 % 2;
  pv_text text = {.memory = memory};
  pv_text_add(&text, "{'resources':[");
  for (int r = 0; r < STEPS; r++)
    pv_text_format(&text, "%s{'id':'r%d','capacity':%d}", r ? "," : "", r, shares ? 4 : 1);
  pv_text_add(&text, "],'tasks':[");
  for (int t = 0; t < STEPS * (shares ? 4 : 5); t++) {
    int duration = 1 + pv_random_below(&random, 9);
    int resource = pv_random_below(&random, shares ? 2 : STEPS);
    pv_text_format(&text, "%s{'id':'t%d','duration':%d,'uses':{'r%d':%d}", t ? "," : "", t, duration, resource,
                   shares ? 1 + pv_random_below(&random, 3) : 1);
    if (t % STEPS > 0)
      pv_text_format(&text, ",'after':['t%d']", t - 1);
    pv_text_add(&text, "}");
  }
  pv_text_format(&text, "],'objective':{'minimize':'%s'},'options':{'learning':%s}}",
                 seed / 4 % 2 ? "makespan()" : "end(\\'t3\\') + end(\\'t7\\') + end(\\'t11\\') + makespan()",
                 seed % 2 ? "true" : "false");
  return text.at;
}

static pv_model *read_workshop(const void *problem) {
  return read_document(((const workshop *)problem)->document);
}

static void watch_bound(void *context, const pv_model *model, const pv_report *report) {
  const pv_score *bound = &report->result->bound;
  EXPECT(model, bound->count == 0 || bound->at[0] <= ((const workshop *)context)->optimum, "a bound is past the best");
}

/* These have too many timetables to enumerate. */
Test(schedules, larger_ones_agree_with_one_solver) {
  uint64_t splits = 0;
  uint64_t lessons = 0;
  for (uint64_t seed = 0; seed < seeds(24); seed++) {
    pv_memory memory = {0};
    workshop job = {write_workshop(seed, &memory), 0};
    pv_model *model = read_workshop(&job);
    model->options.learning = PV_LEARNING_ON;
    run alone;
    run_start(&alone, model, 0);
    job.optimum = run_finish(&alone).objective.at[0];
    cluster nodes = {read_workshop, &job, watch_bound, &job, {seed}, .mishaps = 4, .most_splits = 16};
    const pv_result *result = run_cluster(&nodes);
    EXPECT(model, result->status == PV_STATUS_OPTIMAL && result->objective.at[0] == job.optimum, "seed %lu misses %ld",
           seed, job.optimum);
    splits += (uint64_t)nodes.splits;
    lessons += (uint64_t)nodes.lessons;
    end_cluster(&nodes);
    pv_model_free(model);
    pv_memory_clear(&memory);
  }
  cr_expect(splits > 2 * seeds(24) && lessons > seeds(24) / 3, "%lu splits and %lu lessons", splits, lessons);
}

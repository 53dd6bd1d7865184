/* Checkpoints as a store has them: old ones, and damaged ones. */
#include "tests/resumption/lives.h"

#include <criterion/criterion.h>

TestSuite(stored, .timeout = 600);

#define PROBLEM(output)                                                                                                \
  "{'variables':{'x':{'min':0,'max':9}},'tasks':[{'id':'a','duration':3},{'id':'b','duration':2,'optional':true}],"    \
  "'constraints':['start(a) >= x','x >= 2'],'options':{'on_demand':true}" output "}"

/* Never change these: stores hold their like. */
#define FIRST_VERSION                                                                                                  \
  "{\"version\":1,\"microseconds\":1500000,\"stalled\":250000,\"nodes\":7,\"failures\":3,\"propagations\":40,"         \
  "\"memory_bytes\":9000,\"solution_count\":2,\"suggestions\":4,\"allowance\":5,\"unguided\":1,\"landmark\":1,"        \
  "\"landmark_hash\":99,\"objective\":[9],\"bound\":[4],\"seal\":6154107192139367"
static const char plain[] = FIRST_VERSION "}";
static const char with_solution[] = FIRST_VERSION ",\"values\":[4],\"tasks\":[0,6,9,-1,0,0]}";
static const char solution[] = "{\"values\":{\"x\":4},\"tasks\":{\"a\":{\"start\":6,\"end\":9,\"mode\":0},\"b\":null}}";

Test(stored, version_1_is_read) {
  for (int hides = 0; hides < 2; hides++) {
    stored_job job;
    start_job(&job, hides ? model_of(PROBLEM(",'output':['b']")) : model_of(PROBLEM("")));
    pv_error error;
    cr_assert(pv_resume_solver(job.life.solver, job.model, slice_of(hides ? with_solution : plain),
                               slice_of(hides ? "{\"values\":{},\"tasks\":{\"b\":null}}" : solution), &error),
              "%s", error.detail);
    pv_checkpoint state = pv_solver_checkpoint(job.life.solver);
    cr_expect(state.statistics.seconds == 1.5 && state.stalled == 0.25 && state.statistics.nodes == 7 &&
              state.statistics.failures == 3 && state.statistics.propagations == 40 &&
              state.statistics.memory_bytes == 9000 && state.suggestions == 4 && state.allowance == 5 &&
              state.unguided && state.landmark.number == 1 && state.landmark.hash == 99 && state.bound.at[0] == 4);
    const pv_result *result = pv_solver_result(job.life.solver);
    cr_expect(result->solution_count == 2 && result->objective.at[0] == 9 && result->solution->values[0] == 4 &&
              result->solution->tasks[0].start == 6 && !result->solution->tasks[1].present);
    job.last_suggestion = 4;
    for (int i = 0; i < 2; i++)
      PV_PUSH(&job.model->memory, job.solution_events, slice_of(""));
    cr_expect(run_to(&job, PV_REPORT_DONE)->status == PV_STATUS_OPTIMAL && result->objective.at[0] == 5);
    end_job(&job);
  }
}

/* The text with its first `old` replaced. */
static pv_slice changed(pv_model *model, const char *text, const char *old, const char *replacement) {
  const char *place = strstr(text, old);
  cr_assert(place, "no %s", old);
  pv_text out = {.memory = &model->memory};
  pv_text_format(&out, "%.*s%s%s", (int)(place - text), text, replacement, place + strlen(old));
  return slice_of(out.at);
}

static void expect_refusal(const pv_model *model, pv_slice checkpoint, pv_slice stored, const char *cause) {
  pv_solver *solver = pv_solver_new(model, NULL);
  pv_error error = {0};
  cr_expect(!pv_resume_solver(solver, model, checkpoint, stored, &error) && error.status == 422 &&
                strstr(error.detail, cause),
            "%.*s: \"%s\" lacks \"%s\"", (int)checkpoint.length, checkpoint.at, error.detail, cause);
  cr_expect_null(pv_solver_result(solver)->solution);
  pv_solver_free(solver);
}

Test(stored, damage_is_refused) {
  pv_model *model = model_of(PROBLEM(""));
  pv_slice good = slice_of(solution);
  for (size_t length = 0; length < strlen(plain); length++)
    expect_refusal(model, (pv_slice){plain, length}, good, "not a JSON object");
  expect_refusal(model, changed(model, plain, ":1,", ":2,"), good, "has version 2");
  expect_refusal(model, changed(model, plain, "[4]", "[9]"), good, "seal");
  expect_refusal(model, changed(model, plain, "\"allowance\":5,", ""), good, "seal");
  expect_refusal(model, changed(model, plain, "[4]", "[4,4]"), good, "\"bound\"");
  expect_refusal(model, changed(model, plain, ":7", ":-7"), good, "\"nodes\"");
  expect_refusal(model, slice_of(plain), slice_of(""), "none was stored");
  expect_refusal(model, slice_of(plain), changed(model, solution, "\"x\"", "\"z\""), "cannot be read");
  expect_refusal(model, slice_of(plain), changed(model, solution, "4", "7"), "/constraints/0");
  expect_refusal(model, slice_of(plain), changed(model, solution, "6,\"end\":9", "5,\"end\":8"), "objective");
  pv_model_free(model);
}

Test(stored, damage_to_a_hidden_part_is_refused) {
  pv_model *model = model_of(PROBLEM(",'output':['b']"));
  pv_slice none = slice_of("");
  expect_refusal(model, slice_of(plain), none, "\"values\"");
  expect_refusal(model, changed(model, with_solution, "[0,6,9", "[0,6"), none, "\"tasks\"");
  expect_refusal(model, changed(model, with_solution, "[0,6,9", "[0,-9223372036854775807,9"), none, "\"tasks\"");
  expect_refusal(model, changed(model, with_solution, "[0,6,9", "[8,6,9"), none, "breaks the rule");
  expect_refusal(model, changed(model, with_solution, "s\":[4]", "s\":[9223372036854775807]"), none, "breaks the rule");
  pv_model_free(model);
}

Test(stored, events_are_recalled_by_their_values) {
  static const char *const damaged[] = {"", "{\"solution\":", "{\"type\":\"bound\"}", "{\"solution\":{\"values\":{}}}",
                                        "{\"solution\":{\"values\":{\"p\":[true],\"x\":1}}}"};
  stored_job job;
  start_job(&job, model_of("{'variables':{'p':{'type':'bool','size':2},'x':{'min':1,'max':1}},"
                           "'options':{'solutions':'all'}}"));
  crash(&job);
  pv_error error;
  for (size_t i = 0; i < sizeof damaged / sizeof *damaged; i++)
    cr_expect(!pv_recall_solution(job.life.solver, job.model, slice_of(damaged[i]), &error) &&
              strstr(error.detail, "damaged"));
  cr_assert(pv_recall_solution(job.life.solver, job.model,
                               slice_of("{\"solution\": {\"values\": {\"x\": 1, \"p\": [true, 0]}}}"), &error));
  cr_expect_eq(run_to(&job, PV_REPORT_DONE)->solution_count, 3);
  for (int32_t i = 0; i < job.solution_events.count; i++)
    cr_expect_null(strstr(job.solution_events.at[i].at, "[true,false]"));
  end_job(&job);
}

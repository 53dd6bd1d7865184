/* Reading a solution back. */
#include "protocol/solution.h"
#include "tests/protocol/support.h"

PROTOCOL_SUITE(solution);

#define BARE "{'values':{},'tasks':{'fit':{'start':4},'cut':{'start':1,'end':9,'mode':0}}}"
#define RESULT "{'status':'optimal','objective':6,'solution':" BARE "}"

static bool read_solution(const char *text, pv_solution *solution, pv_score *claimed, pv_error *error) {
  const pv_model *model = accept_json("{'tasks':[{'id':'cut','duration':3},{'id':'fit','duration':2}]}");
  pv_problem_source source = source_of(NULL, text);
  return pv_read_scored_solution(model, source.bytes, source.length, &test_memory, solution, claimed, error);
}

Test(solution, is_read_bare_or_from_a_result_or_a_job) {
  const char *const documents[] = {"\xef\xbb\xbf" BARE, RESULT, "{'id':'1','state':'done','result':" RESULT "}"};
  for (size_t i = 0; i < COUNT(documents); i++) {
    pv_solution solution;
    pv_score claimed;
    pv_error error;
    cr_assert(read_solution(documents[i], &solution, &claimed, &error), "%s", error.detail);
    cr_expect(solution.tasks[0].present && solution.tasks[0].start == 1 && solution.tasks[0].end == 9);
    cr_expect(solution.tasks[1].present && solution.tasks[1].start == 4 && solution.tasks[1].end == 6);
    cr_expect(i ? claimed.count == 1 && claimed.at[0] == 6 : claimed.count == 0);
  }
}

Test(solution, an_absent_task_and_a_wrong_mode_are_left_to_the_checker) {
  const pv_model *model = accept_json("{'tasks':[{'id':'a','duration':3},{'id':'b','duration':2}]}");
  pv_problem_source source = source_of(NULL, "{'tasks':{'a':null,'b':{'start':0,'mode':5}}}");
  pv_solution solution;
  pv_error error;
  cr_assert(pv_read_solution(model, source.bytes, source.length, &test_memory, &solution, &error));
  cr_expect(!solution.tasks[0].present && solution.tasks[1].mode == 5);
}

Test(solution, a_bad_one_is_refused) {
  const refusal cases[] = {
      {"{'tasks':", 400, "1:9", "invalid JSON"},
      {"[]", 422, "", "expected an object"},
      {"{}", 422, "", "'tasks' is missing"},
      {"{'tasks':{'cut':{'start':0}}}", 422, "/tasks", "the task 'fit' is missing"},
      {"{'tasks':{'cutt':{'start':0}}}", 422, "/tasks/cutt", "did you mean 'cut'?"},
      {"{'tasks':{'cut':{'end':3}}}", 422, "/tasks/cut", "'start' is missing"},
      {"{'values':{'x':1}}", 422, "/values/x", "unknown variable"},
      {"{'result':{'solution':{'tasks':{'cut':{'start':0.5}}}}}", 422, "/result/solution/tasks/cut/start", "whole"},
      {"{'objective':'6','solution':" BARE "}", 422, "/objective", "whole number"},
      {"{'objective':[0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0],'solution':null}", 422, "/objective/16", "at most 16"},
      {"{'objective':null,'solution':null}", 422, "/solution", "no solution"},
      {"{'result':null}", 422, "/result", "no solution"},
  };
  for (size_t i = 0; i < COUNT(cases); i++) {
    pv_solution solution;
    pv_score claimed;
    pv_error error;
    cr_assert_not(read_solution(cases[i].text, &solution, &claimed, &error), "%s", cases[i].text);
    expect_error(&error, &cases[i]);
  }
}

static bool read_values(const char *text, pv_solution *solution, pv_score *claimed, pv_error *error) {
  const pv_model *model =
      accept_json("{'variables':{'x':{'min':0,'max':9},'b':{'type':'bool','size':2}},'output':['x']}");
  pv_problem_source source = source_of(NULL, text);
  return pv_read_scored_solution(model, source.bytes, source.length, &test_memory, solution, claimed, error);
}

Test(solution, values_are_read_whole_or_refused) {
  pv_solution solution;
  pv_score claimed;
  pv_error error;
  cr_assert(read_values("{'objective':[9007199254740993],'solution':{'values':{'b':[true,0],'x':-4}}}", &solution,
                        &claimed, &error));
  cr_expect(solution.values[0] == -4 && solution.values[1] == 1 && solution.values[2] == 0);
  cr_expect(claimed.count == 1 && claimed.at[0] == PV_JSON_MAX + 2);
  const refusal cases[] = {
      {"{}", 422, "", "'values' is missing"},
      {"{'values':{'x':1}}", 422, "/values", "'b' is missing, because the problem"},
      {"{'values':{'b':[0,0]}}", 422, "/values", "the variable 'x' is missing"},
      {"{'values':{'x':null}}", 422, "/values/x", "found null"},
      {"{'values':{'b':[0,0,0]}}", 422, "/values/b", "expected 2 values, but found 3"},
      {"{'values':{'b':[0,'yes']}}", 422, "/values/b/1", "true or false"},
  };
  for (size_t i = 0; i < COUNT(cases); i++) {
    cr_assert_not(read_values(cases[i].text, &solution, &claimed, &error), "%s", cases[i].text);
    expect_error(&error, &cases[i]);
  }
}

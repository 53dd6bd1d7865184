/* The checker's rules for schedules, and completing a hint. */
#include "engine/model/check.h"
#include "engine/model/checking/worktime.h"
#include "protocol/solution.h"
#include "tests/protocol/support.h"

#include <string.h>

PROTOCOL_SUITE(rules);

/* `pointer` is NULL if the tasks' places are valid. */
static void expect_verdict(const char *problem, const char *places, const char *pointer, const char *cause) {
  const pv_model *model = accept_json(problem);
  const char *text = requote(repeated("{'tasks':{", places, 1, "}}").at);
  pv_solution solution;
  pv_error error;
  pv_verdict verdict;
  cr_assert(pv_read_solution(model, text, strlen(text), &test_memory, &solution, &error), "%s", error.detail);
  cr_assert_eq(pv_check_solution(model, &solution, &test_memory, &verdict), !pointer, "%s", places);
  if (pointer)
    cr_expect(strcmp(verdict.pointer, pointer) == 0 && strstr(verdict.detail, requote(cause)), "%s: %s",
              verdict.pointer, verdict.detail);
}

Test(rules, capacities_budgets_and_modes) {
  const char *problem = "{'resources':[{'id':'cash','capacity':5,'renewable':false},{'id':'crew','capacity':3}],"
                        "'tasks':[{'id':'a','modes':[{'duration':4,'uses':{'crew':1}},"
                        "{'duration':2,'uses':{'crew':2,'cash':3}}]},{'id':'b','duration':3,'uses':{'crew':2}},"
                        "{'id':'c','duration':0,'uses':{'cash':3,'crew':9},'optional':true}]}";
  expect_verdict(problem, "'a':{'start':0},'b':{'start':0},'c':{'start':1}", NULL, NULL);
  expect_verdict(problem, "'a':{'start':0,'end':2},'b':{'start':2},'c':null", NULL, NULL);
  expect_verdict(problem, "'a':{'start':0,'mode':1},'b':{'start':1},'c':null", "/resources/1", "the load is 4");
  expect_verdict(problem, "'a':{'start':0,'mode':1},'b':{'start':2},'c':{'start':9}", "/resources/0", "total to 6");
  expect_verdict(problem, "'a':{'start':0,'end':4,'mode':1},'b':{'start':9},'c':null", "/tasks/0/modes/1/duration",
                 "is 2 in mode 1");
}

Test(rules, setups_bind_neighbours_that_take_room) {
  const char *problem = "{'resources':[{'id':'m','unavailable':[[2,4]],'setup':{'x':{'y':4}}}],'tasks':["
                        "{'id':'a','duration':1,'uses':{'m':1},'family':'x'},"
                        "{'id':'b','duration':1,'uses':{'m':1},'family':'y'},{'id':'c','optional':true,"
                        "'modes':[{'duration':1,'uses':{'m':1}},{'duration':0,'uses':{'m':1}},"
                        "{'duration':1,'uses':{'m':0}}]}]}";
  expect_verdict(problem, "'a':{'start':0},'b':{'start':5},'c':{'start':2,'mode':2}", NULL, NULL);
  expect_verdict(problem, "'a':{'start':1},'b':{'start':0},'c':{'start':3,'mode':1}", NULL, NULL);
  expect_verdict(problem, "'a':{'start':0},'b':{'start':4},'c':{'start':1}", NULL, NULL);
  expect_verdict(problem, "'a':{'start':0},'b':{'start':4},'c':{'start':1,'mode':1}", "/resources/0/setup", "takes 4");
  expect_verdict(problem, "'a':{'start':0},'b':{'start':4},'c':{'start':1,'mode':2}", "/resources/0/setup", "takes 4");
  expect_verdict(problem, "'a':{'start':3},'b':{'start':0},'c':null", "/resources/0/unavailable", "from 2 to 4");
}

Test(rules, each_type_of_precedence_has_its_lags) {
  static const char *const types[] = {"end_to_start", "start_to_start", "end_to_end", "start_to_end"};
  static const int lags[] = {-2, 1, 3, 6};
  for (size_t type = 0; type < COUNT(types); type++)
    for (int shift = -1; shift <= 2; shift++) {
      pv_text problem = {.memory = &test_memory};
      pv_text_format(&problem,
                     "{'tasks':[{'id':'a','duration':3,'optional':true},{'id':'b','duration':5}],'precedences':["
                     "{'before':'a','after':'b','min_lag':-9},"
                     "{'before':'a','after':'b','type':'%s','min_lag':%d,'max_lag':%d}]}",
                     types[type], lags[type] - shift, lags[type] - shift + 1);
      expect_verdict(problem.at, "'a':{'start':0},'b':{'start':1}", shift < 0 || shift > 1 ? "/precedences/1" : NULL,
                     shift < 0 ? "at least" : "at most");
      expect_verdict(problem.at, "'a':null,'b':{'start':99}", NULL, NULL);
    }
}

enum { DAY = 12 };

static void add_resource(pv_text *problem, const char *lead, uint64_t breaks) {
  pv_text_format(problem, "%s,'unavailable':[[99,100]", lead);
  for (int time = 0; time < DAY; time++)
    if (breaks >> time & 1)
      pv_text_format(problem, ",[%d,%d]", time, time + 1);
  pv_text_add(problem, "]}");
}

static void expect_completion(const pv_model *model, pv_placement whole) {
  pv_worktime worktime = {.model = model, .memory = &test_memory};
  pv_placement hints[] = {{whole.start, PV_NOT_GIVEN, -1, true}, {PV_NOT_GIVEN, whole.end, -1, true}};
  for (size_t i = 0; i < COUNT(hints); i++)
    cr_assert(pv_complete_placement(&worktime, model->tasks.at, &hints[i]) && hints[i].start == whole.start &&
              hints[i].end == whole.end && hints[i].mode == 0);
  pv_forget_worktime(&worktime);
}

static void try_every_span(const pv_model *model, uint64_t breaks) {
  const pv_task *task = model->tasks.at;
  for (int start = 0; start <= DAY; start++)
    for (int end = start; end <= DAY + 4; end++) {
      int idle = __builtin_popcountll((breaks & ((UINT64_C(1) << end) - 1)) >> start);
      bool at_work = end == start || !((breaks >> start | breaks >> (end - 1)) & 1);
      bool valid = end - start - idle == task->modes->duration && (task->pausable ? at_work : idle == 0);
      pv_placement placed = {start, end, 0, true};
      pv_verdict verdict;
      cr_assert_eq(pv_check_solution(model, &(pv_solution){.tasks = &placed}, &test_memory, &verdict), valid);
      if (valid)
        expect_completion(model, placed);
    }
}

Test(rules, breaks_agree_with_counting_each_moment) {
  for (uint64_t round = 0; round < 64; round++) {
    uint64_t bits = (round + 1) * UINT64_C(0x9e3779b97f4a7c15) >> 16;
    uint64_t first = bits & bits >> DAY & ((1U << DAY) - 1);
    uint64_t second = bits >> 2 * DAY & bits >> 3 * DAY;
    pv_text problem = {.memory = &test_memory};
    add_resource(&problem, "{'resources':[{'id':'p'", first);
    add_resource(&problem, ",{'id':'q'", second);
    add_resource(&problem, ",{'id':'unused'", UINT64_MAX);
    pv_text_format(&problem, "],'tasks':[{'id':'a','duration':%d,'pausable':%s,'uses':{'p':1,'q':1,'unused':0}}]}",
                   (int)(round % 5), round % 4 ? "true" : "false");
    try_every_span(accept_json(problem.at), first | second);
  }
}

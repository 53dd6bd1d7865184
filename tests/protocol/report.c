/* Results, events and errors as JSON. */
#include "protocol/report.h"
#include "tests/protocol/support.h"

#include <jansson.h>

PROTOCOL_SUITE(report);

#define SOLUTION "'solution':{'values':{},'tasks':{'a\\'\\u000a':{'start':2,'end':5,'mode':0},'b':null}}"
#define STATISTICS "'statistics':{'seconds':1.050000,'nodes':1,'failures':2,'propagations':3,'memory_bytes':4}"
#define RESULT                                                                                                         \
  "{'status':'feasible','complete':false,'stopped_by':'time_limit','objective':5,'bound':4,'solution_count':"          \
  "7," SOLUTION ",'conflict':null," STATISTICS "}"

static const pv_model *two_tasks(void) {
  return accept_json("{'tasks':[{'id':'a\\'\\n','duration':3},{'id':'b','duration':1}]}");
}

static void expect_json(pv_text out, const char *expected) {
  cr_expect_str_eq(out.at, requote(expected));
  json_t *parsed = json_loads(out.at, JSON_REJECT_DUPLICATES, NULL);
  cr_expect_not_null(parsed, "not JSON: %s", out.at);
  json_decref(parsed);
}

Test(report, every_event) {
  const char *const expected[] = {
      [PV_REPORT_STARTED] = "{'seq':9,'type':'started','seconds':1.050000,'size':{'tasks':2,'resources':1,'variables':"
                            "0,'constraints':3}}",
      [PV_REPORT_SOLUTION] = "{'seq':9,'type':'solution','seconds':1.050000,'objective':5,'bound':4," SOLUTION "}",
      [PV_REPORT_BOUND] = "{'seq':9,'type':'bound','seconds':1.050000,'bound':4}",
      [PV_REPORT_SUGGESTION] = "{'seq':9,'type':'suggestion','seconds':1.050000,'suggestion':{'id':6,'source':'search',"
                               "'resource':null,'reason':'why','alternatives':['end(\\'b\\') <= 1','x']}}",
      [PV_REPORT_PROGRESS] = "{'seq':9,'type':'progress','seconds':1.050000," STATISTICS "}",
      [PV_REPORT_WAITING] = "{'seq':9,'type':'waiting','seconds':1.050000,'for':'next'}",
      [PV_REPORT_DONE] = "{'seq':9,'type':'done','seconds':1.050000,'result':" RESULT "}",
  };
  pv_solution solution = {.tasks = (pv_placement[]){{.start = 2, .end = 5, .present = true}, {.present = false}}};
  pv_result result = {.status = PV_STATUS_FEASIBLE,
                      .stopped_by = "time_limit",
                      .objective = {1, {5}},
                      .bound = {1, {4}},
                      .solution_count = 7,
                      .solution = &solution,
                      .statistics = {1.05, 1, 2, 3, 4}};
  pv_report report = {.result = &result,
                      .waiting_for = "next",
                      .size = {2, 1, 0, 3},
                      .suggestion = {6, "search", NULL, "why", (const char *[]){"end(\"b\") <= 1", "x"}, 2}};
  for (size_t type = 0; type < COUNT(expected); type++) {
    pv_text out = {.memory = &test_memory};
    report.type = (pv_report_type)type;
    pv_write_report(&out, two_tasks(), &report, 9);
    expect_json(out, expected[type]);
  }
}

Test(report, a_result_with_no_solution) {
  pv_text out = {.memory = &test_memory};
  pv_write_result(&out, two_tasks(),
                  &(pv_result){.status = PV_STATUS_INFEASIBLE, .complete = true, .statistics = {1.05, 1, 2, 3, 4}});
  expect_json(out, "{'status':'infeasible','complete':true,'stopped_by':null,'objective':null,'bound':null,'solution_"
                   "count':0,'solution':null,'conflict':null," STATISTICS "}");
}

Test(report, a_failed_result_with_several_objectives) {
  pv_text out = {.memory = &test_memory};
  pv_write_result(&out, two_tasks(),
                  &(pv_result){.error = "broken", .bound = {2, {3, -4}}, .statistics = {1.05, 1, 2, 3, 4}});
  expect_json(out, "{'status':'unknown','complete':false,'stopped_by':null,'error':'broken','objective':null,'bound':["
                   "3,-4],'solution_count':0,'solution':null,'conflict':null," STATISTICS "}");
}

Test(report, values_follow_their_declarations_and_the_output) {
  const pv_model *model = accept_json("{'variables':{'h':{'type':'bool'},'x\\'':{'min':-9,'max':9},'b':{'type':'bool','"
                                      "size':2},'e':{'values':[1],'size':0}},"
                                      "'tasks':[{'id':'s','duration':1},{'id':'t','duration':1}],'output':['t','e','b',"
                                      "'x\\''],'objective':[{'minimize':'h'}]}");
  pv_solution solution = {.tasks = (pv_placement[]){{.present = true}, {.end = 1, .present = true}},
                          (int64_t[]){1, -7, 1, 0}};
  pv_result result = {.objective = {1, {1}}, .bound = {1, {0}}, .solution = &solution, .statistics = {12.000034}};
  pv_text out = {.memory = &test_memory};
  pv_write_report(&out, model, &(pv_report){.type = PV_REPORT_SOLUTION, .result = &result}, 2);
  expect_json(out, "{'seq':2,'type':'solution','seconds':12.000034,'objective':[1],'bound':[0],'solution':{'values':"
                   "{'x\\'':-7,'b':[true,false],'e':[]},'tasks':{'t':{'start':0,'end':1,'mode':0}}}}");
}

static pv_text written(pv_error error) {
  pv_text out = {.memory = &test_memory};
  pv_write_error(&out, &error);
  return out;
}

Test(report, errors) {
  pv_error error;
  cr_expect_not(pv_refuse(&error, 404, "no job %s", "\"\x1b\xff"));
  expect_json(written(error), "{'type':'about:blank','title':'Not Found','status':404,'detail':'no job \\'\\u001b?'}");
  expect_json(written((pv_error){.status = 422, .detail = "d", .has_pointer = true}),
              "{'type':'about:blank','title':'Unprocessable Content','status':422,'detail':'d','pointer':''}");
  expect_json(written((pv_error){.status = 400, .detail = "d", .line = 2, .column = 3}),
              "{'type':'about:blank','title':'Bad Request','status':400,'detail':'d','line':2,'column':3}");
}

Test(report, a_detail_cut_inside_a_character_stays_valid) {
  pv_error error;
  pv_refuse(&error, 400, "%*s€", (int)sizeof error.detail - 3, "");
  cr_expect_str_eq(error.detail + sizeof error.detail - 4, " ??");
}

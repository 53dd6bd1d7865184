/* Reading and writing schedules: resources, modes, precedences and the clock. */
#include "protocol/json/sections.h"
#include "protocol/report.h"
#include "protocol/solution.h"
#include "tests/protocol/support.h"

#include <string.h>

PROTOCOL_SUITE(scheduling);

#define RESOURCE(keys) "{'resources':[{'id':'r'," keys "}]}"
#define TASK(keys) "{'tasks':[{'id':'a'," keys "}]}"
#define LINK(keys) "{'tasks':[{'id':'a','duration':1}],'precedences':[{" keys "}]}"
#define CLOCK(origin, unit) "'clock':{'origin':'" origin "','unit':'" unit "'}"
#define MONDAY CLOCK("2027-01-04T08:00:00+01:00", "minute")
#define DUE(time) "{" MONDAY ",'tasks':[{'id':'a','duration':1,'due':'" time "'}]}"

static const char *rewritten(const char *text) {
  pv_text out = {.memory = &test_memory};
  pv_write_model(&out, accept_json(text));
  return out.at;
}

Test(scheduling, every_key_is_written_as_it_was_read) {
  const char *text =
      "{'clock':{'unit':'hour','origin':'2027-01-04T08:00:00-03:30'},'resources':["
      "{'id':'saw','unavailable':[[2,4],[6,7]],'setup':{'oak':{'oak':1,'ash':2},'ash':{'oak':3}}},"
      "{'id':'crew','capacity':3},{'id':'cash','capacity':0,'renewable':false}],'tasks':["
      "{'id':'a','modes':[{'duration':1,'uses':{'saw':1}},{'duration':2}],'due':0,'weight':0,'family':'ash'},"
      "{'id':'b','modes':[{'duration':3}],'after':['a'],'release':1,'deadline':9,'optional':true,'pausable':true}],"
      "'precedences':[{'before':'a','after':'b'},"
      "{'before':'b','after':'a','type':'start_to_end','min_lag':-4,'max_lag':0}],"
      "'objective':{'minimize':'makespan()'}}";
  cr_expect_str_eq(rewritten(text), requote(text));
}

Test(scheduling, spans_are_sorted_and_merged) {
  const char *text = rewritten(RESOURCE("'unavailable':[[20,21],[5,6],[1,9],[9,10],[11,12]]"));
  cr_expect(strstr(text, "[[1,10],[11,12],[20,21]]"), "%s", text);
}

Test(scheduling, setups_are_found_in_any_order) {
  const pv_model *model = accept_json(RESOURCE("'setup':{'x':{'z':1,'y':0},'y':{'y':2,'x':3},'z':{'x':4}}"));
  const int64_t expected[4][4] = {{0}, {0, 0, 1, 0}, {0, 4, 0, 0}, {0, 3, 0, 2}}; /* none, x, z, y */
  for (int32_t from = 0; from < 4; from++)
    for (int32_t to = 0; to < 4; to++)
      cr_expect_eq(pv_setup_time(model->resources.at, from, to), expected[from][to]);
}

Test(scheduling, faults_are_named) {
  const refusal refusals[] = {
      {RESOURCE("'renewable':0"), 422, "/resources/0/renewable", "true or false"},
      {RESOURCE("'unavailable':[1,2]"), 422, "/resources/0/unavailable/0", "a span, such as"},
      {RESOURCE("'unavailable':[[1,2,3]]"), 422, "/resources/0/unavailable/0", "two times"},
      {RESOURCE("'unavailable':[[0,1],[2,2]]"), 422, "/resources/0/unavailable/1", "must end after it starts"},
      {RESOURCE("'unavailable':[[-1,2]]"), 422, "/resources/0/unavailable/0/0", "the number cannot be negative"},
      {RESOURCE("'unavailable':[[1,2]],'renewable':false"), 422, "/resources/0/unavailable", "only a renewable"},
      {RESOURCE("'setup':{'x':{}},'capacity':2"), 422, "/resources/0/setup", "capacity 1"},
      {RESOURCE("'setup':{'x':{}},'renewable':false"), 422, "/resources/0/setup", "only a renewable"},
      {RESOURCE("'setup':{'x':3}"), 422, "/resources/0/setup/x", "each next family"},
      {RESOURCE("'setup':{'x':{'y':-1}}"), 422, "/resources/0/setup/x/y", "negative"},
      {TASK("'modes':[]"), 422, "/tasks/0/modes", "at least one mode"},
      {TASK("'modes':[{'duration':1},{}]"), 422, "/tasks/0/modes/1", "'duration' is missing"},
      {TASK("'duration':1,'modes':[{'duration':1}]"), 422, "/tasks/0/duration", "in each mode"},
      {TASK("'uses':{},'modes':[{'duration':1}]"), 422, "/tasks/0/uses", "in each mode"},
      {TASK("'duration':1,'weight':-1"), 422, "/tasks/0/weight", "negative"},
      {TASK("'duration':1,'due':'2027-01-04T08:00:00Z'"), 422, "/tasks/0/due", "has a 'clock'"},
      {LINK("'before':'a'"), 422, "/precedences/0", "'after' is missing"},
      {LINK("'before':'b','after':'a'"), 422, "/precedences/0/before", "unknown task 'b'"},
      {LINK("'before':'a','after':'a','type':'end_to_stat'"), 422, "/precedences/0/type", "'end_to_start'?"},
      {LINK("'before':'a','after':'a','min_lag':9007199254740991"), 422, "/precedences", "horizon is too large"},
      {"{" CLOCK("2027-01-04T08:00:00Z", "month") "}", 422, "/clock/unit", "second, minute, hour, day, week"},
      {"{" CLOCK("2027-01-04T08:00:00.5Z", "day") "}", 422, "/clock/origin", "whole second"},
      {DUE("2027-01-04T07:59:00+01:00"), 422, "/tasks/0/due", "before the clock"},
      {DUE("2027-01-04T08:00:30+01:00"), 422, "/tasks/0/due", "whole number of minutes"},
      {DUE("2027-01-04T08:01:00.001+01:00"), 422, "/tasks/0/due", "whole number of minutes"},
      {DUE("2027-02-29T08:00:00Z"), 422, "/tasks/0/due", "not a point in time"},
      {DUE("2027-01-05T24:00:00Z"), 422, "/tasks/0/due", "not a point in time"},
      {DUE("2027-01-05T08:00:00"), 422, "/tasks/0/due", "an offset"},
      {DUE("2027-01-05T08:00:00+01:60"), 422, "/tasks/0/due", "an offset"},
      {DUE("2027-01-05"), 422, "/tasks/0/due", "not a point in time"},
  };
  expect_refusals(NULL, refusals, COUNT(refusals));
}

Test(scheduling, the_clock_reads_any_offset) {
  cr_expect_eq(accept_json(DUE("2027-01-04T07:00:00Z"))->tasks.at->due, 0);
  cr_expect_eq(accept_json(DUE("2027-01-04 03:31:00.000-03:30"))->tasks.at->due, 1);
  cr_expect_eq(accept_json(DUE("2028-03-01t07:00:00z"))->tasks.at->due, (int64_t)(365 + 27 + 29 + 1) * 24 * 60);
  const pv_model *model = accept_json(
      "{" MONDAY ",'resources':[{'id':'r','unavailable':[[5,'2027-01-04T09:00:00+01:00']]}],'tasks':[{'id':'a',"
      "'duration':1,'release':'2027-01-04T08:02:00+01:00','deadline':'2027-01-04T08:09:00+01:00'}],"
      "'hint':{'tasks':{'a':{'start':'2027-01-04T08:03:00+01:00','end_at':'2027-01-04T08:04:00+01:00'}}}}");
  cr_expect(model->resources.at->unavailable->to == 60 && model->tasks.at->release == 2 &&
            model->tasks.at->deadline == 9 && model->hint.tasks->start == 3 && model->hint.tasks->end == 4);
}

Test(scheduling, a_solution_has_dates_and_reads_back) {
  const pv_model *model = accept_json(DUE("2027-01-04T07:00:00Z"));
  pv_text out = {.memory = &test_memory};
  pv_write_solution(&out, model, &(pv_solution){.tasks = &(pv_placement){961, PV_JSON_MAX, 0, true}});
  cr_expect_str_eq(out.at, requote("{'values':{},'tasks':{'a':{'start':961,'end':9007199254740991,'mode':0,"
                                   "'start_at':'2027-01-05T00:01:00+01:00','end_at':null}}}"));
  pv_solution solution;
  pv_error error;
  cr_assert(pv_read_solution(model, out.at, out.length, &test_memory, &solution, &error), "%s", error.detail);
  cr_expect_eq(solution.tasks->start, 961);
}

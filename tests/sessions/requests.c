/* What each request does to a session. */
#include "tests/sessions/support.h"

#include <string.h>

SESSION_SUITE(requests);

Test(requests, a_space_is_described_in_each_status) {
  pv_session *space = open_session(three_numbers);
  expect_in(described(space), "{'id':'s','status':'distributable','domains':{'x':[[1,8]],'y':[[1,8]],'z':[[3,10]]},"
                              "'tasks':{},'propagators':1,'suggestion':{'id':1,'source':'search',");
  expect_in(described(space), "'alternatives':['x == 1','x != 1']}}");
  tell(space, "{'variables': {'b': {'type': 'bool', 'size': 2}}, 'constraints': ['x != 4', 'b[0] and not b[1]']}");
  expect_in(described(space), "'x':[[1,3],[5,8]],'y':[[1,8]],'z':[[3,10]],'b':[[[1,1]],[[0,0]]]}");
  pv_session *failed = copy_of(space);
  require(space, "x == 8");
  expect_in(described(space),
            "'propagators':0,'suggestion':null,'solution':{'values':{'x':8,'y':1,'z':10,'b':[true,false]},");
  cr_expect(has_status(space, "solved"));
  require(failed, "z < 3");
  cr_expect_str_eq(described(failed), body("{'id':'s','status':'failed','domains':{'x':[],'y':[],'z':[],'b':[[],[]]},"
                                           "'tasks':{},'propagators':0,'suggestion':null}")
                                          ->bytes);
  cr_expect(has_status(open_session("{}"), "solved"));
  cr_expect(has_status(open_session("{'constraints': [false]}"), "failed"));
}

Test(requests, asking_changes_nothing) {
  pv_session *space = open_session(three_numbers);
  const char *before = described(space);
  expect_in(ask(space, "z >= 3"), "{'answer':'entailed'}");
  expect_in(ask(space, "x == 9"), "'disentailed'");
  expect_in(ask(space, "x < y"), "'unknown'");
  expect_in(ask(space, "x == y"), "'unknown'");
  expect_in(ask(space, "x < z"), "'entailed'");
  expect_in(ask(space, "x > z"), "'disentailed'");
  expect_in(ask(space, "10 div (x - 1) >= 0"), "'unknown'");
  cr_expect_str_eq(described(space), before);
}

Test(requests, a_later_tell_may_pass_the_horizon) {
  pv_session *space = open_session(small_shop);
  require(space, "start(a) == 1000000 and start(b) == 0");
  expect_in(described(space), "'a':{'start':[[1000000,1000000]],'end':[[1000003,1000003]]}");
  require(space, "1000000 * end(c) >= 5000000000000");
  require(space, "makespan() >= 6000000");
  while (has_status(space, "distributable"))
    commit(space, 0);
  expect_in(described(space), "'c':{'start':5999998,'end':6000000,'mode':0}");
}

Test(requests, a_decision_goes_down_the_stream) {
  pv_session *space = open_session(small_shop);
  expect_in(described(space), "'resource':'saw'");
  pv_session *agreeing = copy_of(space);
  commit(agreeing, 0);
  expect_in(described(agreeing), "no other pair");
  commit(space, 1);
  expect_in(described(space), "the last decision put this task first");
}

Test(requests, a_merge_adds_each_tell_once) {
  pv_session *left = open_session(three_numbers);
  tell(left, "{'variables': {'shared': {'min': 0, 'max': 99}}}");
  pv_session *right = copy_of(left);
  tell(left, "{'variables': {'u': {'min': 0, 'max': 20}}, 'constraints': ['u == 2 * y']}");
  commit(right, 1);
  tell(right, "{'variables': {'v': {'min': 5, 'max': 20}}, 'constraints': ['y >= v']}");
  merge(left, right);
  const char *once = described(left);
  expect_in(once, "'x':[[2,4]],'y':[[5,7]],'z':[[8,10]]");
  merge(left, right);
  merge(left, left);
  cr_expect_str_eq(described(left), once);
  merge(right, left);
  merge(left, right);
  expect_in(document_of(left, ""), "'constraints':['x + y < z','u == 2 * y','x != 1','y >= v']");
  expect_in(document_of(right, ""), "'constraints':['x + y < z','x != 1','y >= v','u == 2 * y']");
}

Test(requests, the_document_states_the_space) {
  pv_session *space = open_session("{'name': 'n', 'variables': {'x': {'min': 1, 'max': 3}}, 'constraints': null, "
                                   "'output': [], 'options': {'seed': 4, 'time_limit': 9}}");
  tell(space, "{'variables': {'y': {'values': [2]}}, 'constraints': [{'require': 'x != y', 'name': 'apart'}]}");
  const char *document = document_of(space, "{'options': {'time_limit': 1, 'learning': true}}");
  cr_expect_str_eq(document, body("{'name':'n','variables':{'x':{'min':1,'max':3},'y':{'values':[2]}},"
                                  "'constraints':[{'require':'x != y','name':'apart'}],'output':['y'],"
                                  "'options':{'seed':4,'time_limit':1,'learning':true}}")
                                 ->bytes);
  expect_in(described(open_session(document)), "'x':[[1,1],[3,3]]");

  pv_session *shop = open_session("2 2\n0 3 1 2\n1 4 0 1\n");
  require(shop, "makespan() <= 9");
  commit(shop, 0);
  const char *tasks = strstr(described(shop), "\"tasks\"");
  expect_in(described(open_session(document_of(shop, ""))),
            pv_keep_text(&test_memory, tasks, (size_t)(strstr(tasks, "\"propagators\"") - tasks)));
}

Test(requests, a_long_history_takes_little_memory) {
  enum { STEPS = 5000 };
  pv_session *space = open_session("{'variables': {'x': {'min': 0, 'max': 5000}}}");
  pv_session *start = copy_of(space);
  for (int i = 0; i < STEPS; i++)
    commit(space, 1);
  expect_in(described(space), "'solution':{'values':{'x':5000}");
  cr_expect_lt(atomic_load(&test_budget.used), (size_t)STEPS * 4096);
  merge(start, space);
  cr_expect(has_status(start, "solved"));
}

Test(requests, an_objective_must_be_defined_and_does_no_more) {
  expect_in(described(open_session("{'variables': {'x': {'min': 0, 'max': 2}}, 'objective': {'minimize': '6 div x'}}")),
            "'x':[[1,2]]");
  expect_in(described(open_session("{'variables': {'x': {'min': 0, 'max': 2}}, 'objective': {'minimize': 'x * x'}}")),
            "'x':[[0,2]]},'tasks':{},'propagators':0");
}

Test(requests, telling_an_alternative_commits_to_it) {
  pv_session *told = open_session("{'resources': [{'id': 'm'}], 'tasks': [{'id': 'a', 'duration': 3, 'uses': {'m': 1}},"
                                  " {'id': 'b', 'duration': 4, 'uses': {'m': 1}}]}");
  expect_in(described(told), "'end(\\'b\\') <= start(\\'a\\')'");
  require(told, "end(\\'b\\') <= start(\\'a\\')");
  expect_in(described(told), "'source':'search'");
}

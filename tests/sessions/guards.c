/* Guards, choices and definitions in a session. */
#include "tests/sessions/support.h"

SESSION_SUITE(guards);

static const char defined[] =
    "{'variables': {'x': {'min': 0, 'max': 9}, 'y': {'min': 0, 'max': 9}}, 'definitions': {"
    "'below_y': {'parameters': ['a'], 'constraints': ['a < y']},"
    "'even': {'parameters': ['a'], 'constraints': [{'cond': {'clauses': [{'when': ['a < 2'], 'then': ['a == 0']}], "
    "'else': ['even(a - 2)']}}]},"
    "'endless': {'parameters': ['a'], 'constraints': [{'cond': {'clauses': [{'then': ['endless(a)']}]}}]}}}";

static const char three_ways[] = "{'constraints': [{'choice': {'clauses': [{'when': ['x == 1'], 'then': ['y == 5']}, "
                                 "{'when': ['x == 2'], 'then': ['y == 6']}, {'when': ['x == 3', 'y == 7']}]}}]}";

Test(guards, a_choice_is_distributed_in_order_and_its_alternatives_are_json) {
  pv_session *space = open_session(defined);
  pv_session *start = copy_of(space);
  tell(space, three_ways);
  expect_in(described(space), "'source':'choice'");
  expect_in(described(space), "'alternatives':[{'choice':{'clauses':[{'when':['x == 1'],'then':['y == 5']}]}},{");
  pv_session *first = copy_of(space);
  commit(first, 0);
  expect_in(described(first), "'values':{'x':1,'y':5}");
  commit(space, 1);
  commit(space, 0);
  expect_in(described(space), "'values':{'x':2,'y':6}");
  expect_in(described(open_session(document_of(space, ""))), "'values':{'x':2,'y':6}");
  merge(start, space);
  expect_in(described(start), "'values':{'x':2,'y':6}");
}

Test(guards, later_requests_know_the_definitions) {
  pv_session *left = open_session(defined);
  pv_session *right = copy_of(left);
  tell(right, "{'variables': {'w': {'min': 3, 'max': 20}}, 'constraints': ['below_y(w)']}");
  expect_in(described(right), "'y':[[4,9]],'w':[[3,8]]");
  require(right, "below_y(x + 4) and even(x)");
  expect_in(ask(right, "below_y(3)"), "'entailed'");
  tell(left, "{'variables': {'v': {'min': 0, 'max': 0}}}");
  merge(left, right);
  pv_session *odd = copy_of(left);
  require(odd, "x == 3");
  cr_expect(has_status(odd, "failed"));
  require(left, "x == 4 and w == 3");
  expect_in(described(left), "'values':{'x':4,'y':9,'v':0,'w':3}");
}

Test(guards, endless_recursion_proves_nothing) {
  pv_session *space = open_session(defined);
  require(space, "x == 1");
  expect_refused(pv_session_tell(space, body("{'constraints': ['endless(x)']}"), &last_error), 422, NULL, "depth");
  expect_in(ask(space, "endless(x)"), "'unknown'");
  cr_expect(has_status(space, "distributable"));
}

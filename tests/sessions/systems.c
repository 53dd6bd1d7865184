/* Spaces with reals, sets and terms. */
#include "tests/sessions/support.h"

#include <string.h>

SESSION_SUITE(systems);

Test(systems, a_space_of_integers_is_told_other_types_and_merges_them) {
  pv_session *session = open_session("{'variables':{'n':{'min':1,'max':2}}}");
  pv_session *clone = copy_of(session);
  tell(clone, "{'variables':{'r':{'type':'real','min':0,'max':9},'s':{'type':'set','values':[1,2],'size':1},"
              "'t':{'type':'term'}},'constraints':['r == n / 4.0','n in s[0]','card(s[0]) == 1','t == n']}");
  cr_expect_null(strstr(described(session), "printed"));
  merge(session, clone);
  expect_in(described(session), "'r':[[0.25,0.5]],'s':[{'required':[],'possible':[1,2]}]");
  expect_in(described(session), "'printed':{'r':'");
  cr_expect(strstr(ask(session, "r < 0.75"), "entailed") && !strstr(ask(session, "r < 0.75"), "dis"));
  require(session, "n == 2");
  expect_in(described(session), "'solution':{'values':{'n':2,'r':[0.5,0.5],'s':[[2]],'t':2}");
  require(clone, "r > 1");
  expect_in(described(clone), "'status':'failed','domains':{'n':[],'r':[],'s':[[]],'t':[]}");
}

Test(systems, suggestions_lead_to_a_solution) {
  pv_session *session = open_session("{'variables':{'r':{'type':'real','min':0,'max':1,'precision':0.1},"
                                     "'s':{'type':'set','min':1,'max':3},'t':{'type':'term'}},"
                                     "'search':{'branch':[{'variables':['t','r','s']}]}}");
  int steps = 0;
  for (; has_status(session, "distributable") && steps < 100; steps++)
    commit(session, steps % 2);
  cr_expect(has_status(session, "solved") && steps > 3, "%s", described(session));
}

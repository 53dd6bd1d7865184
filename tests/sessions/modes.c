/* Sessions over tasks that have modes, or may be absent. */
#include "tests/sessions/support.h"

#include <stdlib.h>

SESSION_SUITE(modes);

static const char choices[] =
    "{'resources':[{'id':'m'}],'tasks':[{'id':'a','deadline':3,'modes':[{'duration':1,'uses':{'m':1}},"
    "{'duration':2,'uses':{'m':1}},{'duration':3,'uses':{'m':1}}]},"
    "{'id':'b','deadline':3,'optional':true,'modes':[{'duration':1,'uses':{'m':1}},{'duration':1}]}]}";

Test(modes, a_space_is_solved_once_modes_and_presence_are_fixed) {
  pv_session *space = open_session(choices);
  require(space, "mode(a) != 1 and start(a) == 0");
  expect_in(described(space), "'mode':[[0,0],[2,2]]}");
  expect_in(described(space), "'mode':[[0,1]],'present':[[0,1]]}");
  require(space, "mode(a) == 0");
  expect_in(ask(space, "start(b) >= 0"), "'unknown'");
  cr_expect(has_status(space, "distributable"));
  require(space, "not present(b)");
  expect_in(described(space), "'b':{'start':[],'end':[],'mode':[],'present':[[0,0]]}");
  expect_in(described(space), "'tasks':{'a':{'start':0,'end':1,'mode':0},'b':null}");
}

static void require_wording(pv_session *space, int alternative) {
  json_t *state = json_loads(described(space), 0, NULL);
  json_t *wordings = json_object_get(json_object_get(state, "suggestion"), "alternatives");
  char *wording = json_dumps(json_array_get(wordings, (size_t)alternative), JSON_ENCODE_ANY);
  pv_text request = {.memory = &test_memory};
  pv_text_format(&request, "{'constraints':[%s]}", wording);
  tell(space, request.at);
  free(wording);
  json_decref(state);
}

static int count_schedules(const pv_session *space, void (*take)(pv_session *, int)) {
  if (!has_status(space, "distributable"))
    return has_status(space, "solved");
  int count = 0;
  for (int alternative = 0; alternative < 2; alternative++) {
    pv_session *branch = copy_of(space);
    take(branch, alternative);
    count += count_schedules(branch, take);
  }
  return count;
}

/* a has 6 places. With each, b may be absent or in 3 places off the machine; and it fits beside a on it in 8 ways. */
Test(modes, suggestions_and_their_wordings_reach_each_schedule_once) {
  cr_expect_eq(count_schedules(open_session(choices), commit), 6 * 4 + 8);
  cr_expect_eq(count_schedules(open_session(choices), require_wording), 6 * 4 + 8);
}

/* When each form reduces, and in what order a choice is distributed. */
#include "tests/guards/solving.h"

#include "engine/support/text.h"

#include <fnmatch.h>

TestSuite(reduction, .timeout = 900);

enum { X, Y, Z };

#define PROBLEM(constraints)                                                                                           \
  "{'variables':{'x':{'min':0,'max':9},'y':{'min':0,'max':9},'z':{'min':0,'max':9}},'constraints':[" constraints "]}"
#define IF(guard) "{'cond':{'clauses':[{" guard ",'then':['z == 1']}],'else':['z == 0']}}"
#define PAPER(constraint)                                                                                              \
  "{'variables':{'x':{'min':3,'max':7},'y':{'min':7,'max':24},'z':{'min':0,'max':1}},'constraints':[" constraint "]}"

/* Section 7 of the 1994 paper. */
Test(reduction, the_papers_examples) {
  root *opened = open_root(PAPER(IF("'when':['x <= y']")), false);
  cr_expect(spans(opened, Z, 1, 1) && spans(opened, X, 3, 7) && spans(opened, Y, 7, 24));
  close_root(opened);
  opened = open_root(PAPER("'y <= x'"), false);
  cr_expect(spans(opened, X, 7, 7) && spans(opened, Y, 7, 7));
  close_root(opened);
  opened = open_root(PAPER(IF("'when':['y <= x']")), false);
  cr_expect(spans(opened, Z, 0, 1) && spans(opened, X, 3, 7) && spans(opened, Y, 7, 24));
  close_root(opened);
  opened = open_root(PROBLEM("'x == y'," IF("'when':['x <= y']")), false);
  cr_expect(spans(opened, Z, 1, 1) && spans(opened, X, 0, 9));
  close_root(opened);
}

Test(reduction, what_a_guard_narrows_is_invisible) {
  root *opened = open_root(PROBLEM(IF("'when':['x == 4','y != 5']") ",{'choice':{'clauses':["
                                                                    "{'when':['x > 2']},{'when':['x > 3']}]}}"),
                           true);
  cr_expect(spans(opened, X, 0, 9) && spans(opened, Z, 0, 9));
  cr_expect_eq(pv_size(opened->space, opened->variables[Y]), 10);
  close_root(opened);
}

Test(reduction, a_guard_is_not_entailed_while_a_propagator_lives) {
  root *opened = open_root(PROBLEM(IF("'when':['x != y']")), true);
  cr_expect(spans(opened, Z, 0, 9));
  narrow(opened, X, 2, 2);
  cr_expect(spans(opened, Z, 0, 9), "it has ceased, but says something about y");
  narrow(opened, Y, 3, 9);
  cr_expect(spans(opened, Z, 1, 1));
  close_root(opened);
}

Test(reduction, a_guard_may_narrow_its_own_variables) {
  root *opened = open_root(PROBLEM(IF("'variables':{'h':{'min':0,'max':20}},'when':['h > 15','x < h']")), true);
  cr_expect(spans(opened, Z, 1, 1) && spans(opened, X, 0, 9));
  close_root(opened);
}

Test(reduction, a_cond_waits_for_its_first_guard) {
  root *opened = open_root(PROBLEM("{'cond':{'clauses':[{'when':['x < 5'],'then':['z == 1']},"
                                   "{'when':['y >= 0'],'then':['z == 2']}],'else':[false]}}"),
                           true);
  cr_expect(spans(opened, Z, 0, 9));
  narrow(opened, X, 5, 9);
  cr_expect(spans(opened, Z, 2, 2));
  cr_expect_eq(pv_space_propagators(opened->space), 0);
  close_root(opened);
}

Test(reduction, a_choice_commits_to_its_last_clause) {
  root *opened = open_root(PROBLEM("{'choice':{'clauses':[{'when':['x == 0']},{'when':['y > 6'],'then':['z == 3']},"
                                   "{'when':['x == 9']}]}}"),
                           true);
  narrow(opened, X, 1, 9);
  cr_expect(spans(opened, Y, 0, 9) && spans(opened, Z, 0, 9));
  narrow(opened, X, 1, 8);
  cr_expect(spans(opened, Y, 7, 9) && spans(opened, Z, 3, 3));
  close_root(opened);
}

Test(reduction, a_choice_vanishes_only_for_a_clause_with_no_body) {
  for (int learning = 0; learning < 2; learning++) {
    root *opened = open_root(PROBLEM("{'choice':{'clauses':[{'when':['y >= 0'],'then':['z == 3']},"
                                     "{'when':['x < 5']}]}}"),
                             learning);
    cr_expect_eq(pv_space_propagators(opened->space), 1);
    narrow(opened, X, 0, 4);
    cr_expect_eq(pv_space_propagators(opened->space), 0);
    cr_expect(spans(opened, Z, 0, 9));
    close_root(opened);
  }
}

#define ORDERED(constraints, search)                                                                                   \
  "{'variables':{'x':{'min':1,'max':3},'y':{'min':1,'max':2}},'options':{'solutions':'all'},'search':{" search "},"    \
  "'constraints':[" constraints "]}"
#define ON_X "{'choice':{'clauses':[{'when':['x == 3']},{'when':['x == 1']},{'when':['x == 2']}]}}"
#define ON_Y "{'choice':{'clauses':[{'when':['y == 2']},{'when':['y == 1']}]}}"

static void expect_order(const char *text, const char *order) {
  for (int learning = 0; learning < 2; learning++) {
    outcome found = solve(text, (way){"depth_first", learning ? "true" : "false", "1"});
    cr_assert_eq(found.result.solution_count, 6);
    char seen[18] = {0};
    for (size_t i = 0; i < 6; i++) {
      seen[3 * i] = (char)('0' + found.solutions[i][X]);
      seen[3 * i + 1] = (char)('0' + found.solutions[i][Y]);
      seen[3 * i + 2] = i < 5 ? ' ' : 0;
    }
    cr_expect_eq(fnmatch(order, seen, 0), 0, "learning %d: %s", learning, seen);
  }
}

Test(reduction, the_most_recent_choice_is_distributed_first) {
  expect_order(ORDERED(ON_Y "," ON_X, ""), "32 31 12 11 22 21");
  expect_order(ORDERED(ON_X "," ON_Y, ""), "32 12 22 31 11 21");
}

Test(reduction, a_choice_comes_after_the_phases_and_before_labelling) {
  expect_order(ORDERED(ON_X, ""), "3? 3? 1? 1? 2? 2?");
  expect_order(ORDERED(ON_X, "'branch':[{'variables':['y'],'select':'input_order','value':'min'}]"),
               "31 11 21 32 12 22");
}

Test(reduction, a_choice_suggests_its_open_clauses_once_stable) {
  outcome found = solve(ORDERED(ON_X ",'x + y != 2','y < 2'", ""), ways[3]);
  cr_expect_str_eq(found.source, "choice");
  cr_expect_str_eq(found.alternatives[0], "{\"choice\":{\"clauses\":[{\"when\":[\"x == 3\"]}]}}");
  cr_expect_str_eq(found.alternatives[1], "{\"choice\":{\"clauses\":[{\"when\":[\"x == 2\"]}]}}");
}

Test(reduction, overlapping_choices_do_not_multiply_an_enumeration) {
  pv_memory memory = {0};
  pv_text text = {.memory = &memory};
  pv_text_add(&text, "{'variables':{'x':{'min':0,'max':2},'y':{'min':0,'max':2}},'options':{'solutions':'all'},");
  pv_text_add(&text, "'constraints':[true");
  for (int i = 0; i < 40; i++)
    pv_text_add(&text, ",{'choice':{'clauses':[{'then':['x <= y']},{'then':['x != y']}]}}");
  pv_text_add(&text, "]}");
  pv_result result = solve(text.at, ways[1]).result;
  cr_expect(result.complete && result.solution_count == 9);
  pv_memory_clear(&memory);
}

Test(reduction, a_guard_sees_the_tasks) {
  for (int w = 0; w < WAYS; w++) {
    outcome found = solve("{'resources':[{'id':'m'}],'tasks':[{'id':'a','duration':3,'deadline':12,'uses':{'m':1}},"
                          "{'id':'b','duration':2,'deadline':12,'uses':{'m':1}}],'constraints':["
                          "{'cond':{'clauses':[{'when':['end(a) <= start(b)'],'then':['start(b) >= 7']}],"
                          "'else':['start(a) >= 4']}},"
                          "{'not':[{'exists':{'variables':{'k':{'min':0,'max':9}},'when':['makespan() == 7 * k']}}]}]}",
                          ways[w]);
    cr_expect_eq(found.result.status, PV_STATUS_OPTIMAL, "way %d", w);
    cr_expect_eq(found.result.objective.at[0], 8, "way %d", w);
  }
}

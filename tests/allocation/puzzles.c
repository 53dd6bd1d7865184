/* Problems of variables: each strategy, the global constraints, and guards. */
#include "tests/allocation/failing.h"
#include "tests/allocation/job.h"

#include <criterion/criterion.h>
#include <stdio.h>

TestSuite(puzzles, .timeout = 3600);

#define QUEENS                                                                                                         \
  "'variables':{'q':{'min':0,'max':4,'size':5},'spare':{'min':0,'max':1}},'constraints':['all_different(q)',"          \
  "'all_different([q[0],q[1]+1,q[2]+2,q[3]+3,q[4]+4])','all_different([q[0],q[1]-1,q[2]-2,q[3]-3,q[4]-4])']"

static void try_strategies(const char *kind, const char *members) {
  static const char *const strategies[] = {"auto", "depth_first", "breadth_first", "iterative_deepening", "guided"};
  for (size_t i = 0; i < sizeof strategies / sizeof *strategies; i++) {
    char name[64];
    char problem[1024];
    (void)snprintf(name, sizeof name, "%s, %s", kind, strategies[i]);
    (void)snprintf(problem, sizeof problem, "{" QUEENS ",'search':{'strategy':'%s'},%s}", strategies[i], members);
    try_job(name, 8, problem);
  }
}

Test(puzzles, enumeration) {
  try_strategies("an enumeration", "'output':['q'],'options':{'solutions':'all'}");
  try_job("a learning enumeration", 10, "{" QUEENS ",'options':{'on_demand':true,'learning':true}}");
  try_job("an enumeration on two threads", 10, "{" QUEENS ",'options':{'solutions':'all','threads':2}}");
  try_job("three solutions", 10, "{" QUEENS ",'options':{'solutions':3}}");
}

Test(puzzles, optimisation) {
  try_strategies("an optimisation", "'objective':[{'maximize':'q[0] * q[1]'},{'minimize':'q[2] - spare'}]");
  try_job("phases", 10,
          "{" QUEENS ",'search':{'branch':[{'variables':['q'],'value':'split'}]},'objective':{'minimize':'q[3]'}}");
  try_job("improve", 10, "{" QUEENS ",'objective':{'improve':'lex_lt(previous(q), q)'}}");
}

Test(puzzles, long_enough_for_neighbourhoods) {
  try_job("a long optimisation", 1,
          "{'variables':{'p':{'min':0,'max':13,'size':14}},'constraints':['all_different(p)'],'objective':{'minimize':"
          "'dot([3,1,4,1,5,9,2,6,5,3,5,8,9,7], p)'},'options':{'learning':false,'failure_limit':30000}}");
}

Test(puzzles, global_constraints) {
  static const char *const constraints[] = {
      "'circuit(a)','inverse(a, b)'",
      "'subcircuit(a)','lex_lt(b, a)','all_equal(b)','count(a, 2) == nvalue(b)'",
      "'table(a, [[0,1,2,3],[3,1,0,2],[2,2,1,0]])','increasing(b)','b[a[0]] == [3,1,2,0][b[0]]','sum(b) < 6'",
      "'regular(a, [[0,0,1],[0,1,0],[1,2,0],[1,3,1]], 0, [0])','global_cardinality(a, [0,1,2,3], b)'",
      "'bin_packing(b, a, [1,2,3,2])','all_different_except_0(a)'",
      "'no_overlap(a, [1,1,1,2])','cumulative(b, [2,2,1,2], [1,2,1,1], 2)','no_overlap_2d(a, b, [2,1,2,1], [1,2,1,2])'",
      "'pow(a[0], a[1]) == abs(b[0] - 3) + max(a)','div(a[2], b[1]) > mod(a[3], b[2])','b[3] in [0, 2] xor min(b) > 0'",
      "{'require':'all_different(a)','consistency':'domain'},'if(circuit(b), a[0], a[1]) > dot([1,2,-1,1], b) - 4'"};
  for (size_t i = 0; i < sizeof constraints / sizeof *constraints; i++) {
    char problem[1024];
    (void)snprintf(problem, sizeof problem,
                   "{'variables':{'a':{'min':0,'max':3,'size':4},'b':{'min':0,'max':3,'size':4}},'constraints':[%s],"
                   "'objective':{'maximize':'dot([1,3,2,5], a) - dot([2,1,4,1], b)'}}",
                   constraints[i]);
    try_job(constraints[i], 8, problem);
  }
}

Test(puzzles, guards) {
  try_job("exists", 15,
          "{'variables':{'x':{'min':0,'max':5}},'constraints':[{'not':{'exists':{'variables':{'r':{'min':0,'max':5}},"
          "'when':['r*r == x']}}}],'options':{'solutions':'all'}}");
  try_job("recursion", 15,
          "{'variables':{'n':{'min':0,'max':3},'t':{'min':0,'max':6}},'definitions':{'triangle':{'parameters':"
          "['n','t'],'constraints':[{'cond':{'clauses':[{'when':['n == 0'],'then':['t == 0']}],"
          "'else':['triangle(n - 1, t - n)']}}]}},'constraints':['triangle(n, t)'],'options':{'solutions':'all'}}");
  try_job("choice", 15,
          "{'variables':{'x':{'min':0,'max':9}},'constraints':[{'choice':{'clauses':[{'variables':{'h':{'min':0,"
          "'max':3}},'when':['x == 2*h']},{'when':['x > 6'],'then':['x < 8']}]}}],'objective':{'maximize':'x'}}");
  try_job("a guard that the checker hands to the engine", 2,
          "{'variables':{'x':{'min':0,'max':1}},'hint':{'values':{'x':1}},'constraints':[{'not':{'exists':{'variables':"
          "{'p':{'min':0,'max':9,'size':5}},'when':['all_different(p)','mod(sum(p), 50) == 36 - "
          "x']}}}],'objective':{'maximize':'x'}}");
}

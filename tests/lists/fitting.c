/* Large shops with side constraints, solved for a fixed amount of work. The board has checked every solution. */
#include "engine/model/solving/state.h"
#include "engine/support/text.h"
#include "tests/lists/problems.h"

#include <criterion/criterion.h>
#include <math.h>

TestSuite(fitting, .timeout = 120);

enum { JOBS = 40, MACHINES = 10, TASKS = JOBS * MACHINES, RULES = 12, WORK = 600000 };

/* In a rule, A and B stand for tasks of two jobs, N for the one after A, and K for the rule's number. */
static const char *const rules[] = {"end(tA) <= start(tB) or end(tB) <= start(tA)",
                                    "end(tB) <= start(tA)",
                                    "start(tA) == start(tB)",
                                    "start(tN) - end(tA) <= 5",
                                    "start(tA) mod 16 == 3",
                                    "start(tA) >= 700 and (end(tB) <= 300 or start(tB) >= 900)",
                                    "end(tA) <= 500",
                                    "mode(tA) != mode(tB) and mode(tN) == 1",
                                    "present(xK) and start(xK) >= end(tA)",
                                    "start(tA) >= 100 * v[K] and v[K] + v[K + 1] == 7"};
enum { RULE_KINDS = sizeof rules / sizeof *rules };

static void write_rule(pv_text *text, const char *rule, int number, pv_random *random) {
  int one = 2 * number * MACHINES + pv_random_below(random, MACHINES - 1);
  int other = (2 * number + 1) * MACHINES + pv_random_below(random, MACHINES);
  pv_text_add(text, number ? ",'" : "'");
  for (const char *c = rule; *c; c++)
    if (*c >= 'A' && *c <= 'Z')
      pv_text_format(text, "%d", *c == 'A' ? one : *c == 'B' ? other : *c == 'N' ? one + 1 : number);
    else
      pv_text_format(text, "%c", *c);
  pv_text_add(text, "'");
}

static void write_task(pv_text *text, int task, pv_random *random) {
  int duration = 1 + pv_random_below(random, 40);
  int machine = pv_random_below(random, MACHINES);
  pv_text_format(text, "{'id':'t%d','modes':[{'duration':%d,'uses':{'m%d':1}},{'duration':%d,'uses':{'m%d':1}}]", task,
                 duration, machine, duration + 5, (machine + 1) % MACHINES);
  if (task % MACHINES)
    pv_text_format(text, ",'after':['t%d']", task - 1);
  pv_text_add(text, "},");
}

/* With NULL for the rule, it has no constraints and no variables. */
static pv_model *shop_with(const char *rule, uint64_t seed) {
  pv_memory memory = {0};
  pv_text text = {.memory = &memory};
  pv_random random = {seed};
  pv_text_add(&text, "{'objective':{'minimize':'makespan()'},'resources':[");
  for (int m = 0; m < MACHINES; m++)
    pv_text_format(&text, "%s{'id':'m%d','unavailable':[[%d,%d]]}", m ? "," : "", m, 200 + m, 220 + m);
  pv_text_add(&text, "],'tasks':[");
  for (int t = 0; t < TASKS; t++)
    write_task(&text, t, &random);
  for (int k = 0; k < RULES; k++)
    pv_text_format(&text, "%s{'id':'x%d','duration':3,'optional':true,'uses':{'m0':1}}", k ? "," : "", k);
  pv_text_add(&text, "]");
  if (rule == rules[RULE_KINDS - 1])
    pv_text_format(&text, ",'variables':{'v':{'size':%d,'min':0,'max':5}}", RULES + 1);
  pv_text_add(&text, ",'constraints':[");
  for (int k = 0; rule && k < RULES; k++)
    write_rule(&text, rule, k, &random);
  pv_text_add(&text, "]}");
  pv_model *model = model_from(text.at);
  pv_memory_clear(&memory);
  return model;
}

typedef struct outcome {
  int64_t first, best; /* makespans; 0 without a solution */
} outcome;

static int64_t work_of(const pv_team *team) {
  int64_t work = 0;
  for (const pv_agent *agent = team->agents; agent; agent = agent->next)
    work += agent->counted_work;
  return work;
}

static outcome solve(const char *rule, uint64_t seed, int64_t work, double pause) {
  pv_model *model = shop_with(rule, seed);
  pv_solver *solver = pv_solver_new(model, NULL);
  while (solver->stage < PV_SOLVE_WORKING)
    pv_solver_step(solver, 0);
  outcome result = {0};
  pv_memory memory = {0};
  for (pv_team *team = &solver->team;;) {
    if (pv_board_best(&solver->board, NULL, &result.best) > 0 && result.first == 0)
      result.first = result.best;
    if (team->state != PV_TEAM_WORKING || work_of(team) >= work)
      break;
    pv_team_turn(team, (pv_turn){.limits = {NULL, INFINITY, pause}, .memory = &memory});
    pv_memory_clear(&memory);
  }
  cr_assert_null(pv_board_fault(&solver->board), "%s", solver->board.fault);
  pv_solver_free(solver);
  pv_model_free(model);
  return result;
}

Test(fitting, every_kind_of_rule_gets_a_schedule_near_the_list_schedule) {
  for (uint64_t kind = 0; kind < RULE_KINDS; kind++) {
    int64_t unruled = solve(NULL, kind, 0, INFINITY).first;
    int64_t ruled = solve(rules[kind], kind, WORK, INFINITY).best;
    cr_expect(ruled > 0 && ruled <= unruled * 3 / 2, "%s: %d against %d", rules[kind], (int)ruled, (int)unruled);
  }
}

Test(fitting, later_passes_improve_and_a_seed_repeats_however_it_is_sliced) {
  outcome whole = solve(rules[1], 1, 16 * (int64_t)WORK, INFINITY);
  outcome sliced = solve(rules[1], 1, 16 * (int64_t)WORK, 0);
  cr_assert_lt(whole.best, whole.first);
  cr_assert_eq(sliced.first, whole.first);
  cr_assert_eq(sliced.best, whole.best);
}

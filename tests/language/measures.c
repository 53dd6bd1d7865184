/* The measures of a schedule, and terms about optional tasks. */
#include "engine/model/solving/thorough.h"
#include "engine/support/text.h"
#include "protocol/problem.h"

#include <criterion/criterion.h>
#include <string.h>

static pv_memory memory;

static void clear_memory(void) {
  pv_memory_clear(&memory);
}

TestSuite(measures, .init = pv_protocol_start, .fini = clear_memory, .timeout = 900);

static const char shop[] =
    "'resources':[{'id':'m','unavailable':[[2,4]],'setup':{'x':{'y':2},'y':{'x':1}}}],'tasks':["
    "{'id':'a','duration':3,'uses':{'m':1},'family':'x','pausable':true,'due':4,'weight':5},"
    "{'id':'b','modes':[{'duration':1},{'duration':1,'uses':{'m':1}}],'family':'y','due':20,'weight':2},"
    "{'id':'c','duration':2,'uses':{'m':1},'family':'x','due':9,'optional':true},"
    "{'id':'d','duration':1,'due':50,'optional':true},{'id':'e','duration':1,'weight':0}],"
    "'hint':{'tasks':{'a':{'start':-9007199254740991},'b':{'start':8},'c':{'start':12},'d':{'start':7},'e':{'end':9}}}";

static pv_placement places[] = {{1, 6, 0, true}, {8, 9, 1, true}, {10, 12, 0, true}, {0}, {0, 1, 0, true}};

static const struct {
  const char *term;
  int64_t value;
} terms[] = {{"makespan()", 12},
             {"total_tardiness()", 13},
             {"max_tardiness()", 3},
             {"tardy_tasks()", 2},
             {"total_earliness()", 22},
             {"total_completion()", 60},
             {"total_setup()", 3},
             {"moved_tasks()", 2},
             {"duration(a)", 3},
             {"end(a)", 6},
             {"mode(b)", 1},
             {"present(c) + 2 * present(d)", 1},
             {"(start(d) >= 0) + 7", 7},
             {"total_shift() - 9007199254740991", 3}};

/* The shop with more sections, written with single quotes; or NULL. */
static pv_model *read_shop(const char *lead, const char *middle, const char *tail, pv_error *error) {
  pv_text text = {.memory = &memory};
  pv_text_format(&text, "{%s,%s%s%s}", shop, lead, middle, tail);
  for (char *quote = strchr(text.at, '\''); quote; quote = strchr(quote, '\''))
    *quote = '"';
  return pv_read_problem(&(pv_problem_source){.bytes = text.at, .length = text.length}, NULL, error);
}

static pv_model *minimizing(const char *term, pv_error *error) {
  return read_shop("'objective':{'minimize':'", term, "'}", error);
}

Test(measures, each_has_its_value_within_its_range) {
  for (size_t i = 0; i < sizeof terms / sizeof *terms; i++) {
    pv_error error;
    pv_verdict verdict;
    pv_model *model = minimizing(terms[i].term, &error);
    cr_assert(model, "%s", error.detail);
    cr_assert(pv_check_solution(model, &(pv_solution){.tasks = places}, &memory, &verdict), "%s", verdict.detail);
    const pv_expression *term = model->objectives.at->expression;
    cr_expect(verdict.objective.at[0] == terms[i].value && term->low <= terms[i].value && terms[i].value <= term->high,
              "%s", terms[i].term);
    pv_model_free(model);
  }
}

Test(measures, the_horizon_opens_only_where_waiting_can_pay) {
  static const struct {
    const char *term;
    bool opens, partial;
  } cases[] = {{"total_tardiness() + tardy_tasks() + max_tardiness() + total_completion()", false, false},
               {"-total_setup() + present(c)", false, false},
               {"end(c)", false, true},
               {"-tardy_tasks()", true, false},
               {"total_earliness()", true, false},
               {"moved_tasks()", true, false},
               {"total_shift()", true, false}};
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    pv_error error;
    pv_model *model = minimizing(cases[i].term, &error);
    cr_assert(model, "%s", error.detail);
    cr_expect_eq(model->horizon > pv_model_horizon(model), cases[i].opens, "%s", cases[i].term);
    cr_expect_eq(model->objectives.at->expression->partial, cases[i].partial, "%s", cases[i].term);
    pv_model_free(model);
  }
}

Test(measures, one_that_may_overflow_is_refused) {
  pv_error error;
  cr_assert_null(minimizing("200 * total_shift()", &error));
  cr_expect(strstr(error.detail, "may overflow"), "%s", error.detail);
}

/* The cycle defeats the checker's own search, which then asks the solver about a fixed copy of the schedule. */
static bool guard_finds(const char *term, int64_t value) {
  pv_text equation = {.memory = &memory};
  pv_text_format(&equation, "%s == %lld", term, (long long)value);
  pv_error error;
  pv_model *model = read_shop("'constraints':[{'exists':{'variables':{'u':{'min':0,'max':1000000000},"
                              "'v':{'min':0,'max':1000000000}},'when':['u < v + (u == 1000000000)','v <= u',"
                              "'u < 1000000000 or v < u or ",
                              equation.at, "']}}]", &error);
  cr_assert(model, "%s", error.detail);
  pv_verdict verdict;
  bool holds = pv_check_thoroughly(model, &(pv_solution){.tasks = places}, NULL, &memory, &verdict);
  cr_expect_not(verdict.undecided, "%s", equation.at);
  pv_model_free(model);
  return holds;
}

Test(measures, a_hard_guard_sees_the_same_schedule) {
  for (size_t i = 0; i < sizeof terms / sizeof *terms; i++)
    cr_expect(guard_finds(terms[i].term, terms[i].value) && !guard_finds(terms[i].term, terms[i].value + 1), "%s",
              terms[i].term);
}

/* Reading and writing what belongs to constraint systems. */
#include "engine/model/open_values.h"
#include "protocol/decimal.h"
#include "protocol/language/lexer.h"
#include "protocol/operators.h"
#include "protocol/report.h"
#include "protocol/solution.h"
#include "tests/protocol/support.h"

#include <float.h>
#include <string.h>

PROTOCOL_SUITE(systems);

#define WITH(members)                                                                                                  \
  "{'variables':{'n':{'min':0,'max':9},'r':{'type':'real','min':-1,'max':2.5},'s':{'type':'set','min':1,'max':4},"     \
  "'t':{'type':'term','size':2}}," members "}"
#define VARIABLE(members) "{'variables':{'x':{" members "}}}"

Test(systems, a_number_is_whole_only_if_all_its_digits_say_so) {
  static const char *const whole[] = {"3", "30", "3.0", "3e0", "30e-1", "0.03e2", "1.25e+2", "0.0", "0e-999", "100.00"};
  static const char *const broken[] = {"0.5", "35e-1", "1.25e1", "1e-400", "1.0000000000000000000001", "10.01"};
  for (size_t i = 0; i < COUNT(whole); i++)
    cr_expect(pv_is_whole(pv_first_token(whole[i])), "%s", whole[i]);
  for (size_t i = 0; i < COUNT(broken); i++)
    cr_expect_not(pv_is_whole(pv_first_token(broken[i])), "%s", broken[i]);
}

Test(systems, decimals_are_spelt_briefly_and_exactly) {
  cr_expect_str_eq(pv_spell_decimal(0.1).text, "0.1");
  cr_expect_str_eq(pv_spell_decimal(0.1 + 0.2).text, "0.30000000000000004");
  cr_expect_str_eq(pv_spell_decimal(-0.0).text, "0");
  cr_expect_str_eq(pv_spell_decimal(1e20).text, "1e+20");
  cr_expect_str_eq(pv_spell_decimal(-DBL_MAX).text, "-1.7976931348623157e+308");
}

Test(systems, a_point_makes_an_expression_real_only_where_it_matters) {
  static const char *const real[] = {
      "'1e20'", "1e20", "-0.5", "'n / 2.0'", "'(1.0 + n) / 2'", "'divide(1, 2e0)'", "{'divide':[1.0,2]}"};
  static const char *const integer[] = {"'3.0'", "3e0", "'n * 2.0'", "'n div 2.0'"};
  for (size_t i = 0; i < COUNT(real) + COUNT(integer); i++) {
    const char *expression = i < COUNT(real) ? real[i] : integer[i - COUNT(real)];
    const pv_model *model =
        accept_json(repeated("{'variables':{'n':{'min':0,'max':9}},'objective':{'minimize':", expression, 1, "}}").at);
    cr_expect_eq(pv_has_ranks(model, 0), i < COUNT(real), "%s", expression);
    cr_expect_eq(model->hint.open != NULL, i < COUNT(real), "%s", expression);
  }
}

Test(systems, refusals_have_their_pointer) {
  const refusal cases[] = {
      {VARIABLE("'type':'real','min':0,'max':1,'precison':1"), 422, "/variables/x/precison", "'precision'?"},
      {VARIABLE("'type':'real','min':0,'max':1,'precision':0"), 422, "/variables/x/precision", ""},
      {VARIABLE("'type':'set','values':[1,2.5]"), 422, "/variables/x/values/1", ""},
      {VARIABLE("'type':'term','min':0"), 422, "/variables/x/min", "the keys here are type, size"},
      {VARIABLE("'type':'term','size':-1"), 422, "/variables/x/size", "negative"},
      {VARIABLE("'min':0,'max':1,'precision':1"), 422, "/variables/x/precision", "unknown key"},
      {WITH("'objective':{'minimize':'s'}"), 422, "/objective/minimize", "must be a number, but this is a set"},
      {WITH("'objective':[{'minimize':'1'},{'maximize':'t[0]'}]"), 422, "/objective/1/maximize", "this is a term"},
      {WITH("'constraints':['r + 1']"), 422, "/constraints/0", "but this is a real"},
      {WITH("'constraints':[{'eq':['r','s']}]"), 422, "/constraints/0/eq/1", "not a set"},
      {WITH("'constraints':['1.0 + n / 2 < r']"), 422, "/constraints/0", "div(a, b)"},
      {WITH("'constraints':[{'lt':[{'divide':[1,2]},'r']}]"), 422, "/constraints/0/lt/0/divide", "div(a, b)"},
      {WITH("'constraints':[{'eq':['t[0]',{'tree':[1]}]}]"), 422, "/constraints/0/eq/1/tree/0", "expected text"},
      {WITH("'constraints':[{'eq':['t[0]',{'tree':[]}]}]"), 422, "/constraints/0/eq/1/tree", "at least 1 argument"},
      {WITH("'hint':{'values':{'s':[1,'two']}}"), 422, "/hint/values/s/1", ""},
      {WITH("'definitions':{'f':{'parameters':['a'],'constraints':['a < 1']}},'constraints':['f(r)','f(t[0])']"), 422,
       "/constraints/1", "lt does not take a term"},
  };
  expect_refusals(NULL, cases, COUNT(cases));
}

Test(systems, a_solution_reads_back_as_it_was_written) {
  const pv_model *model = accept_json(WITH("'name':'all kinds'"));
  const char *text = requote("{'values':{'n':1,'r':[0.5,0.5],'s':[1,4],'t':[{'label':'f','children':[{'free':0},"
                             "{'free':1}]},{'free':1}]},'tasks':{}}");
  pv_solution solution;
  pv_error error;
  cr_assert(pv_read_solution(model, text, strlen(text), &test_memory, &solution, &error), "%s", error.detail);
  pv_text again = {.memory = &test_memory};
  pv_write_solution(&again, model, &solution);
  cr_expect_str_eq(again.at, text);
}

Test(systems, the_catalogue_lists_them) {
  pv_text out = {.memory = &test_memory};
  pv_write_operators(&out, NULL);
  cr_expect(strstr(out.at, requote("'systems':[{'name':'real','keys':['min','max','precision'],'operators':['")));
  cr_expect(strstr(out.at, requote("{'name':'term','keys':[],'operators':['")));
}

/* Options, from the document and from settings. */
#include "protocol/options.h"
#include "tests/protocol/support.h"

#include <math.h>

PROTOCOL_SUITE(options);

static pv_problem_source with_setting(pv_problem_source source, const char *name, const char *value) {
  pv_setting *setting = pv_keep(&test_memory, 1, sizeof *setting);
  *setting = (pv_setting){name, value};
  source.settings = setting;
  source.setting_count = 1;
  return source;
}

static pv_options set(const char *name, const char *value) {
  return accept_source(with_setting(source_of(NULL, "{'options':{'suggestions':false}}"), name, value), NULL)->options;
}

Test(options, have_defaults) {
  pv_options options = accept_json("{}")->options;
  cr_expect(isinf(options.time_limit) && options.memory_limit_mb == PV_UNLIMITED && options.seed == 0);
  cr_expect(options.suggestions && options.learning == PV_LEARNING_AUTO);
  cr_expect(options.explain && options.tolerance == 0.005 && options.nodes == 1);
}

Test(options, come_from_the_document) {
  pv_options options =
      accept_json("{'options':{'time_limit':0.25,'memory_limit_mb':64,'seed':-7,'suggestions':false,'learning':false}}")
          ->options;
  cr_expect(options.time_limit == 0.25 && options.memory_limit_mb == 64 && options.seed == -7);
  cr_expect(!options.suggestions && options.learning == PV_LEARNING_OFF);
}

Test(options, come_from_settings_as_people_type_them) {
  cr_expect_eq(set("time_limit", ".5").time_limit, 0.5);
  cr_expect_eq(set("seed", "1").seed, 1);
  cr_expect_eq(set("seed", "9007199254740991").seed, PV_JSON_MAX);
  cr_expect_eq(set("memory_limit_mb", "1e3").memory_limit_mb, 1000);
  cr_expect_eq(set("learning", "True").learning, PV_LEARNING_ON);
  cr_expect_eq(set("learning", "0").learning, PV_LEARNING_OFF);
  cr_expect_eq(set("learning", "auto").learning, PV_LEARNING_AUTO);
  cr_expect(set("suggestions", NULL).suggestions && set("suggestions", "").suggestions);
  cr_expect(!set("suggestions", "off").suggestions && !set("threads", "1").suggestions);
}

Test(options, bad_ones_in_the_document_are_refused) {
  const refusal cases[] = {
      {"{'options':[]}", 422, "/options", "expected an object"},
      {"{'options':{'timelimit':1}}", 422, "/options/timelimit", "did you mean 'time_limit'?"},
      {"{'options':{'time_limit':-1}}", 422, "/options/time_limit", "negative"},
      {"{'options':{'memory_limit_mb':0}}", 422, "/options/memory_limit_mb", "at least 1"},
      {"{'options':{'suggestions':1}}", 422, "/options/suggestions", "true or false"},
      {"{'options':{'learning':'on'}}", 422, "/options/learning", "true, false or 'auto'"},
      {"{'options':{'nodes':0}}", 422, "/options/nodes", "at least 1"},
      {"{'options':{'nodes':1025}}", 422, "/options/nodes", "at most 1024"},
      {"{'options':{'threads':0}}", 422, "/options/threads", "at least 1"},
      {"{'options':{'solutions':'many'}}", 422, "/options/solutions", "or 'all'"},
      {"{'options':{'solutions':0}}", 422, "/options/solutions", "at least 1"},
      {"{'options':{'gap':-0.1}}", 422, "/options/gap", "negative"},
      {"{'options':{'explain':1}}", 422, "/options/explain", "true or false"},
      {"{'options':{'tolerance':1.5}}", 422, "/options/tolerance", "at most 1"},
  };
  expect_refusals(NULL, cases, COUNT(cases));
}

Test(options, bad_settings_are_refused) {
  const struct {
    const char *name;
    refusal expected;
  } cases[] = {
      {"time_limit", {"10s", 422, "/options/time_limit", "found the text '10s'"}},
      {"time_limit", {"nan", 422, "/options/time_limit", "expected a number"}},
      {"time_limit", {"", 422, "/options/time_limit", "expected a number"}},
      {"seed", {"1.5", 422, "/options/seed", "whole number"}},
      {"seed", {"9007199254740993", 422, "/options/seed", "at most"}},
      {"seed", {"\xff\"", 422, "/options/seed", "the text '?''"}},
      {"sead", {"1", 422, "/options/sead", "did you mean 'seed'?"}},
      {"a\xff", {"1", 422, "/options/a?", "unknown option 'a?'"}},
      {"on_demand", {"soon", 422, "/options/on_demand", "true or false"}},
  };
  for (size_t i = 0; i < COUNT(cases); i++) {
    pv_error error = refuse_source(with_setting(source_of(NULL, "{}"), cases[i].name, cases[i].expected.text));
    expect_error(&error, &cases[i].expected);
  }
}

Test(options, settings_are_written_into_the_document) {
  const char *document = NULL;
  pv_problem_source source = source_of(NULL, "{'options':{'time_limit':9,'learning':true}, 'description':'d'}");
  accept_source(with_setting(source, "time_limit", "0.1"), &document);
  cr_expect_str_eq(document, requote("{'description':'d','options':{'time_limit':0.1,'learning':true}}"));
  accept_source(with_setting(source_of(NULL, "{}"), "seed", "0"), &document);
  cr_expect_str_eq(document, "{}");
  accept_source(with_setting(source_of("jobshop", "1 1\n0 1"), "time_limit", "0.30000000000000004"), &document);
  cr_expect_eq(accept_json(document)->options.time_limit, 0.30000000000000004);
}

Test(options, those_that_end_a_search_survive_the_document) {
  const char *document = NULL;
  pv_problem_source source =
      source_of(NULL, "{'options':{'stall_limit':1.5,'gap':0.01,'failure_limit':0,'solutions':2}}");
  cr_expect_eq(accept_source(source, NULL)->options.solutions, 2);
  accept_source(with_setting(source, "solutions", "all"), &document);
  pv_options options = accept_json(document)->options;
  cr_expect(options.stall_limit == 1.5 && options.gap == 0.01 && options.failure_limit == 0);
  cr_expect_eq(options.solutions, PV_UNLIMITED);
  source = with_setting(source_of("jobshop", "1 1\n0 1"), "solutions", "2");
  cr_expect_str_eq(refuse_source(source).pointer, "/options/solutions");
}

Test(options, each_is_found_by_name_and_has_help) {
  for (const pv_option *option = pv_option_table; option->name; option++)
    cr_expect(pv_find_option(option->name) == option && *option->help && *option->argument);
  cr_expect_null(pv_find_option("format"));
}

/* The text formats of flexible shops and projects. */
#include "protocol/formats/formats.h"
#include "protocol/json/sections.h"
#include "tests/protocol/support.h"

#include <ctype.h>
#include <glob.h>
#include <stdio.h>
#include <string.h>

PROTOCOL_SUITE(formats);

#define PSPLIB_HEADER                                                                                                  \
  "****\nfile with basedata : x.bas\n****\nprojects : 1\njobs (incl. supersource/sink ):  3\nhorizon : 9\nRESOURCES\n" \
  "  - renewable : 1 R\n  - nonrenewable : 1 N\n  - doubly constrained : 0 D\n****\nPROJECT INFORMATION:\n"            \
  "pronr.  #jobs rel.date duedate tardcost  MPM-Time\n 1 1 0 5 1 5\n****\n"

/* Each ends at the first byte that makes it whole. */
static const char fjs[] = "2 2 1.33\n2 2 1 3 2 15 1 2 4\n1 1 1 6";
static const char patterson[] = "3 2\n13 1\n0 0 0 2 3 2\n14 2 0 1 3\n0 0 0 0";
static const char progen[] =
    "1 1 1 0\n0 1 1 1 [0]\n1 1 2 2 0 [14] [-19]\n2 1 0\n0 1 0 0 0\n1 1 14 2 1\n2 1 0 0 0\n13 5";
static const char psplib[] = PSPLIB_HEADER "PRECEDENCE RELATIONS:\njobnr. #modes #successors successors\n"
                                           "1 1 1 2\n2 2 1 3\n3 1 0\n****\n"
                                           "REQUESTS/DURATIONS:\njobnr. mode duration R 1 N 1\n----\n"
                                           "1 1 0 0 0\n2 1 5 3 4\n2 10 1 0\n3 1 0 0 0\n****\n"
                                           "RESOURCEAVAILABILITIES:\nR 1 N 1\n13 61\n*";

static const struct sample {
  const char *format, *text, *document;
} samples[] = {
    {"fjs", fjs,
     "{'resources':[{'id':'m1'},{'id':'m2'}],'tasks':["
     "{'id':'j0_0','modes':[{'duration':3,'uses':{'m1':1}},{'duration':15,'uses':{'m2':1}}],'group':'j0'},"
     "{'id':'j0_1','duration':4,'uses':{'m2':1},'after':['j0_0'],'group':'j0'},"
     "{'id':'j1_0','duration':6,'uses':{'m1':1},'group':'j1'}]}"},
    {"patterson", patterson,
     "{'resources':[{'id':'r1','capacity':13},{'id':'r2'}],'tasks':[{'id':'a1','duration':0},"
     "{'id':'a2','duration':14,'uses':{'r1':2},'after':['a1']},{'id':'a3','duration':0,'after':['a1','a2']}]}"},
    {"progen", progen,
     "{'resources':[{'id':'r1','capacity':13},{'id':'n1','capacity':5,'renewable':false}],'tasks':["
     "{'id':'a0','duration':0},{'id':'a1','duration':14,'uses':{'r1':2,'n1':1}},{'id':'a2','duration':0}],"
     "'precedences':[{'before':'a0','after':'a1','type':'start_to_start'},"
     "{'before':'a1','after':'a2','type':'start_to_start','min_lag':14},"
     "{'before':'a1','after':'a0','type':'start_to_start','min_lag':-19}]}"},
    {"psplib", psplib,
     "{'resources':[{'id':'r1','capacity':13},{'id':'n1','capacity':61,'renewable':false}],'tasks':["
     "{'id':'a1','duration':0},{'id':'a2','after':['a1'],"
     "'modes':[{'duration':5,'uses':{'r1':3,'n1':4}},{'duration':10,'uses':{'r1':1}}]},"
     "{'id':'a3','duration':0,'after':['a2']}]}"},
};

static const char *written(const pv_model *model) {
  pv_text text = {.memory = &test_memory};
  pv_write_model(&text, model);
  return text.at;
}

static const char *converted(const char *format, const char *text) {
  return written(accept_source(source_of(format, text), NULL));
}

static const char *replaced(const char *text, const char *from, const char *to) {
  pv_text out = {.memory = &test_memory};
  cr_assert_not_null(strstr(text, from), "no '%s' in %s", from, text);
  for (const char *found; (found = strstr(text, from)); text = found + strlen(from))
    pv_text_format(&out, "%.*s%s", (int)(found - text), text, to);
  pv_text_add(&out, text);
  return out.at;
}

Test(formats, each_is_told_and_read_however_it_is_laid_out) {
  const char *const changes[][2] = {{" ", " "},   {" ", "\t "},          {"\n", "\r\n"},
                                    {"\n", "\r"}, {"\n", " \n\n\t\n  "}, {"\n", " # 1 [2]\n# * 3\n"}};
  for (const struct sample *sample = samples; sample < samples + COUNT(samples); sample++) {
    const char *expected = written(accept_json(sample->document));
    for (size_t i = 0; i < COUNT(changes); i++) {
      const char *text = replaced(sample->text, changes[i][0], changes[i][1]);
      cr_expect_str_eq(converted(sample->format, text), expected);
      cr_expect_str_eq(converted("auto", repeated("\xef\xbb\xbf# a title\n\n", text, 1, "\n\n").at), expected);
    }
  }
}

Test(formats, dialects_read_alike) {
  const char *const cases[][3] = {
      {fjs, " 1.33", ""},
      {fjs, "1.33", "1,33"},
      {fjs, " 15 ", "\n15\n"},
      {patterson, "2 3 2\n", "3 3\n 2 3\n"},
      {progen, "[14] [-19]", "[ 14 ][-19]"},
      {progen, "1 1 1 0\n", "1 1 1\n"},
      {psplib, "****\nfile with basedata : x.bas\n****\nprojects : 1\n", ""},
      {psplib, "RESOURCEAVAILABILITIES:", " RESOURCE AVAILABILITIES"},
  };
  for (size_t i = 0; i < COUNT(cases); i++)
    cr_expect_str_eq(converted("auto", replaced(cases[i][0], cases[i][1], cases[i][2])),
                     converted("auto", cases[i][0]));
  cr_expect_str_eq(describe(accept_source(source_of("auto", "1 2\n2 1 1 5 1 0 6\n"), NULL)),
                   "m0/1 m1/1 j0_0:5@m1*1(j0) j0_1:6@m0*1(j0) j0_0<j0_1");
  cr_expect_str_eq(describe(accept_source(source_of("auto", "2 1\n4\n3 2 1 2\n5 0 0\n"), NULL)),
                   "r1/4 a1:3@r1*2 a2:5 a1<a2");
  cr_expect_eq(accept_source(source_of("auto", replaced(psplib, " 1 1 0 5", " 1 1 7 5")), NULL)->tasks.at[1].release,
               7);
}

Test(formats, a_job_shop_that_could_be_flexible_stays_a_job_shop) {
  const char *text = "1 2\n1 1 0 5\n";
  cr_expect_str_eq(converted("auto", text), converted("jobshop", text));
  cr_expect_str_neq(converted("fjs", text), converted("jobshop", text));
}

Test(formats, a_shop_that_is_as_likely_flexible_as_plain_needs_its_format_named) {
  const refusal cases[] = {{"1 2\n1 1 1 5\n", 400, "1:1", "'jobshop' or 'fjs'"},
                           {"# two\n2 2\n1 1 0 5\n1 1 2 5\n", 400, "2:1", "'jobshop' or 'fjs'"}};
  expect_refusals("auto", cases, COUNT(cases));
  cr_expect_str_neq(converted("fjs", cases[0].text), converted("jobshop", cases[0].text));
}

static const char *with_numbers_ending(const char *text, const char *suffix) {
  pv_text out = {.memory = &test_memory};
  for (; *text; text++) {
    pv_text_append(&out, text, 1);
    if (isdigit((unsigned char)*text) && !isdigit((unsigned char)text[1]))
      pv_text_add(&out, suffix);
  }
  return out.at;
}

Test(formats, every_number_may_be_written_as_a_real) {
  const char *const texts[] = {"2 2\n0 3 1 2\n1 4 0 5\n",
                               "2 2\n0 3 -1 -1\n1 4 0 1 -1 -1\n",
                               replaced(fjs, "1.33", "2"),
                               patterson,
                               progen,
                               psplib};
  const char *const suffixes[] = {".0", ".00", "e0", ".000000000000000000e+00"};
  for (size_t t = 0; t < COUNT(texts); t++)
    for (size_t s = 0; s < COUNT(suffixes); s++)
      cr_expect_str_eq(converted("auto", with_numbers_ending(texts[t], suffixes[s])), converted("auto", texts[t]));
  cr_expect_str_eq(converted("auto", "1 1\n0.000 1234.000\n"), converted("auto", "1 1\n0 1234\n"));
}

Test(formats, a_number_that_is_ambiguous_says_why) {
  const refusal cases[] = {{"1 1\n0 3.000\n", 400, "2:3", "may group thousands"},
                           {"1 1\n0 12,500\n", 400, "2:3", "may group thousands"},
                           {"1 1\n0 3,0\n", 400, "2:3", "a number has no comma"},
                           {"1;1\n0;3\n", 400, "1:1", "only spaces and tabs"}};
  expect_refusals("auto", cases, COUNT(cases));
}

Test(formats, every_truncation_is_refused) {
  for (const struct sample *sample = samples; sample < samples + COUNT(samples); sample++) {
    for (size_t length = 0; length < strlen(sample->text); length++) {
      const char *prefix = pv_keep_text(&test_memory, sample->text, length);
      cr_expect_gt(refuse_source(source_of(sample->format, prefix)).line, 0, "%s", prefix);
      cr_expect_gt(refuse_source(source_of("auto", prefix)).line, 0, "%s", prefix);
    }
  }
}

/* A sample with one change, under a budget that no claimed count could meet. */
Test(formats, a_fault_has_its_line) {
  const struct {
    const char *text, *from;
    refusal expected;
  } cases[] = {
      {fjs, "2 2 1.33", {"2000000000 2 1.33", 400, "3:8", "ends after 2 of its 2000000000 jobs"}},
      {fjs, "2 2 1.33", {"2 2000000000 1.33", 422, "1:3", "the number of machines"}},
      {fjs, "1.33", {"many", 400, "1:5", "the mean number"}},
      {fjs, "\n1 1 1 6", {"\n2000000000 2000000000 1 6", 400, "3:26", "number, but the file ends"}},
      {fjs, " 1 2 4", {" 1 2", 400, "2:17", "expected a duration, but the line ends"}},
      {fjs, " 1 2 4", {" 1 2 4 4", 400, "2:20", "expected the line to end"}},
      {fjs, " 1 2 4", {" 1 3 4", 422, "2:16", "from 1 to 2, but is 3"}},
      {fjs, " 1 2 4", {" 1 0 4", 422, "2:16", "from 1 to 2, but is 0"}},
      {fjs, " 1 2 4", {" 0", 422, "2:14", "the number of machines for an operation"}},
      {fjs, "1 6", {"1 6\n1 1 1 6", 400, "4:1", "goes on"}},
      {fjs, " 15 ", {" 9007199254740991 ", 422, "2:32", "horizon"}},
      {patterson, "3 2\n13", {"2000000000 2\n13", 400, "5:8", "ends after 3 of its 2000000000 activities"}},
      {patterson, "0 1 3", {"0 2000000000 3", 400, "4:20", "expected a successor"}},
      {patterson, "0 1 3", {"0 1 4", 422, "4:10", "from 1 to 3, but is 4"}},
      {patterson, "0 1 3", {"0 1 2", 422, "4:10", "its own successor"}},
      {patterson, "14 2", {"14 -2", 422, "4:4", "cannot be negative"}},
      {progen, "1 1 1 0\n", {"2000000000 1 1 0\n", 400, "5:1", "the successors of activity 3"}},
      {progen, "1 1 1 0\n", {"1 1000000000 1 0\n", 400, "5:10", "a demand for each resource"}},
      {progen, "1 1 1 0\n", {"1 1 1 1\n", 422, "1:7", "doubly constrained"}},
      {progen, " [-19]", {"", 400, "3:15", "a time lag in brackets"}},
      {progen, "[-19]", {"[-19", 400, "3:16", "not closed"}},
      {progen, "[-19]", {"[]", 400, "3:16", "empty"}},
      {progen, "[-19]", {"[1 2]", 400, "3:19", "one time lag"}},
      {progen, "1 1 2 2", {"1 2 2 2", 422, "3:3", "several modes"}},
      {progen, "13 5", {"13 5 1", 400, "8:6", "expected the line to end"}},
      {psplib, "):  3", {"):  4", 422, "14:4", "1 jobs here, but 4"}},
      {psplib, "projects : 1", {"projects : 2", 422, "4:12", "several projects"}},
      {psplib, ": 0 D", {": 1 D", 422, "10:26", "doubly constrained"}},
      {psplib, ": 1 R", {": 1000000000 R", 400, "25:10", "a demand for each resource"}},
      {psplib, "  - renewable : 1 R", {"", 400, "16:1", "renewable resources must be given"}},
      {psplib, "2 2 1 3", {"2 2000000000 1 3", 400, "28:9", "a demand for each resource"}},
      {psplib, "2 2 1 3", {"2 1 1 3", 400, "27:1", "the duration and demands of activity 3"}},
      {psplib, "2 2 1 3", {"3 2 1 3", 400, "19:1", "the successors of activity 2"}},
      {psplib, "3 1 0\n", {"3 1 0\n4 1 0\n", 400, "21:1", "expected the title"}},
      {psplib, "13 61", {"13", 400, "32:3", "a capacity for each resource"}},
      {psplib, "61\n*", {"61\n*\n*", 400, "34:1", "goes on"}},
  };
  for (size_t i = 0; i < COUNT(cases); i++) {
    static pv_budget budget = {.limit = 1 << 20};
    refusal expected = cases[i].expected;
    expected.text = replaced(cases[i].text, cases[i].from, expected.text);
    pv_problem_source source = source_of("auto", expected.text);
    source.budget = &budget;
    pv_error error = refuse_source(source);
    expect_error(&error, &expected);
  }
}

static pv_slice content_of(const char *path) {
  pv_text text = {.memory = &test_memory};
  FILE *file = fopen(path, "rb");
  cr_assert_not_null(file, "%s", path);
  char chunk[4096];
  for (size_t length; (length = fread(chunk, 1, sizeof chunk, file));)
    pv_text_append(&text, chunk, length);
  (void)fclose(file);
  return (pv_slice){text.at, text.length};
}

Test(formats, published_instances_are_told_read_and_converted) {
  for (const struct sample *sample = samples; sample < samples + COUNT(samples); sample++) {
    glob_t found;
    if (glob(repeated(PV_SOURCE_DIR "/../shared/data/", sample->format, 1, "/*").at, 0, NULL, &found) != 0)
      cr_skip_test("the benchmark instances are not beside the project");
    for (char **path = found.gl_pathv; *path; path++) {
      pv_slice text = content_of(*path);
      cr_expect_str_eq(pv_guess_format(text), sample->format, "%s", *path);
      const char *document = NULL;
      const pv_model *model =
          accept_source((pv_problem_source){.bytes = text.at, .length = text.length, .format = "auto"}, &document);
      const pv_model *again = accept_json(document);
      cr_expect(strcmp(written(again), document) == 0 && strcmp(describe(again), describe(model)) == 0, "%s", *path);
    }
    globfree(&found);
  }
}

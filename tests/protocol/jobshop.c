/* The job-shop text format, and the choice of a format. */
#include "tests/protocol/support.h"

#include <stdio.h>
#include <string.h>

PROTOCOL_SUITE(jobshop);

static const char *read_shop(const char *text) {
  return describe(accept_source(source_of("jobshop", text), NULL));
}

Test(jobshop, is_read_however_it_is_laid_out) {
  const char *const layouts[] = {
      "2 2\n0 3 1 0\n1 4 0 5\n",
      "2 2\n0 3 1 0\n1 4 0 5",
      "# a shop, caf\xe9\n\n 2\t2 # jobs, machines\n\n0\t3   1 0  \n# next\n1 4 0 5#last\n\n\n\x1a",
      "2.0 2\n0 3e0 1 0.0\n1\xc2\xa0+4 00 5.000000000000000000e+00\n",
      "2 2\n0 3 1 0 -1 -1\n1 4 0 5 -1 -1\n",
  };
  for (size_t i = 0; i < COUNT(layouts); i++)
    cr_expect_str_eq(read_shop(layouts[i]),
                     "m0/1 m1/1 j0_0:3@m0*1(j0) j0_1:0@m1*1(j0) j1_0:4@m1*1(j1) j1_1:5@m0*1(j1) j0_0<j0_1 j1_0<j1_1");
}

Test(jobshop, marked_jobs_have_any_length_and_revisit_machines) {
  cr_expect_str_eq(read_shop("3 2\n0 1 1 2 0 3 -1 -1\n-1 -1\n1 4 -1 -1\n"),
                   "m0/1 m1/1 j0_0:1@m0*1(j0) j0_1:2@m1*1(j0) j0_2:3@m0*1(j0) j2_0:4@m1*1(j2) j0_0<j0_1 j0_1<j0_2");
}

Test(jobshop, becomes_a_document_that_reads_back) {
  const char *document = NULL;
  const pv_model *model = accept_source(source_of("jobshop", "1 2\n1 3 0 4\n"), &document);
  cr_expect_str_eq(document, requote("{'resources':[{'id':'m0'},{'id':'m1'}],'tasks':["
                                     "{'id':'j0_0','duration':3,'uses':{'m1':1},'group':'j0'},"
                                     "{'id':'j0_1','duration':4,'uses':{'m0':1},'after':['j0_0'],'group':'j0'}],"
                                     "'objective':{'minimize':'makespan()'}}"));
  cr_expect_str_eq(describe(accept_json(document)), describe(model));
}

Test(jobshop, a_fault_has_its_line) {
  const refusal cases[] = {
      {"# nothing\n", 400, "1:1", "empty"},
      {"2 20 3 1 01 4 0 5", 400, "1:1", "--data-binary"},
      {"# a shop2 20 3 1 01 4 0 5", 400, "1:1", "--data-binary"},
      {"", 400, "1:1", "empty"},
      {"{}", 400, "1:1", "looks like JSON"},
      {"\n {\n}\n", 400, "2:2", "looks like JSON"},
      {"2 2\n0 3 1 2\n1 4", 400, "3:4", "the file ends inside job j1, after 1 of its operations"},
      {"2 1\n0 1 -1 -1\n0 1", 400, "3:4", "the file ends inside job j1"},
      {"2\n0 1\n", 400, "1:2", "expected the number of machines, but the line ends"},
      {"1 1 1\n0 1\n", 400, "1:5", "expected the line to end"},
      {"0 1\n", 422, "1:1", "the number of jobs"},
      {"1 2000000000\n0 1 -1 -1\n", 422, "1:3", "the number of machines"},
      {"2000000000 1\n0 1\n", 400, "2:4", "ends after 1 of its 2000000000 jobs"},
      {"2 2\n0 3 1 2\n1 4 0", 400, "3:6", "expected a duration, but the file ends"},
      {"2 2\n0 3\n1 4 0 5\n", 400, "2:4", "expected 2 operations in job j0"},
      {"1 1\n0 3 0 4\n", 400, "2:8", "but found 2"},
      {"1 1\n0 3\n0 4\n", 400, "3:1", "goes on"},
      {"1 2\n1 3 2 4\n", 422, "2:5", "from 0 to 1, but is 2"},
      {"1 1\n0 -3\n", 422, "2:3", "a duration cannot be negative"},
      {"1 1\n0 2.5\n", 400, "2:3", "found '2.5'"},
      {"1 1\n0 3.000\n", 400, "2:3", "found '3.000'"},
      {"1 1\n0 0x10\n", 400, "2:3", "whole number"},
      {"1 1\n0 9007199254740993\n", 422, "2:3", "a duration must be"},
      {"2 1\n0 9007199254740991\n0 1\n", 422, "3:3", "horizon"},
      {"2 1\n0 1 -1 -1\n0 1\n", 400, "3:4", "does not end in '-1 -1'"},
      {"2 1\n0 1\n0 1 -1 -1\n", 400, "3:5", "unlike the first job"},
      {"1 1\n0 1 -1\n", 400, "2:5", "half of the mark"},
      {"1 1\n0 1 -1 -1 0 1\n", 400, "2:11", "expected the line to end"},
  };
  expect_refusals("jobshop", cases, COUNT(cases));
}

Test(jobshop, every_truncation_is_refused) {
  const char *const files[] = {"2 2\n0 31 1 12\n1 14 0 5", "2 2\n0 31 -1 -1\n1 14 0 15 -1 -1"};
  for (size_t i = 0; i < COUNT(files); i++)
    for (size_t length = 0; length < strlen(files[i]); length++)
      cr_expect_gt(refuse_source(source_of("jobshop", pv_keep_text(&test_memory, files[i], length))).line, 0);
}

Test(jobshop, other_formats_are_refused_by_name) {
  expect_refusals("flatzinc", &(refusal){"1 1\n0 1\n", 400, "1:1", "expected a declaration"}, 1);
  expect_refusals("job-shop", &(refusal){"1 1\n0 1\n", 400, "0:0", "did you mean 'jobshop'?"}, 1);
}

Test(jobshop, other_formats_are_told_from_it) {
  const refusal cases[] = {
      {"var 1..3: x;\nsolve minimize y;\n", 422, "2:16", "'y' has not been declared"},
      {"\nhello\n", 400, "2:1", "cannot tell the format"},
  };
  expect_refusals("auto", cases, COUNT(cases));
}

Test(jobshop, reads_a_published_instance) {
  FILE *file = fopen(PV_SOURCE_DIR "/../shared/data/jobshop/ft10.txt", "rb");
  if (!file)
    cr_skip_test("the benchmark instances are not beside the project");
  char bytes[4096];
  size_t length = fread(bytes, 1, sizeof bytes, file);
  (void)fclose(file);
  const pv_model *model = accept_source((pv_problem_source){.bytes = bytes, .length = length, .format = "auto"}, NULL);
  cr_expect(model->tasks.count == 100 && model->resources.count == 10 && model->precedences.count == 90);
  cr_expect_eq(pv_model_horizon(model), 5109);
}

/* However a file was saved, it is read as the clean file is. */
#include "protocol/encoding.h"
#include "protocol/solution.h"
#include "tests/protocol/support.h"

#include <iconv.h>
#include <string.h>

PROTOCOL_SUITE(encoding);

static pv_problem_source saved_as(const char *encoding, const char *mark, const char *line_end, const char *clean) {
  pv_text text = {.memory = &test_memory};
  pv_text_add(&text, mark);
  for (const char *c = requote(clean); *c; c++)
    pv_text_append(&text, *c == '\n' ? line_end : c, *c == '\n' ? strlen(line_end) : 1);
  size_t room = 4 * text.length;
  char *bytes = pv_allocate(&test_memory, room, 1);
  char *end = bytes;
  iconv_t converter = iconv_open(encoding, "UTF-8");
  cr_assert_eq(iconv(converter, &text.at, &text.length, &end, &room), 0);
  iconv_close(converter);
  return (pv_problem_source){.bytes = bytes, .length = (size_t)(end - bytes), .format = "auto"};
}

static void expect_read_alike(const char *clean, const char *description) {
  const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};
  const char *const marks[] = {"", "\xef\xbb\xbf"};
  const char *const line_ends[] = {"\n", "\r\n", "\r"};
  const char *expected = NULL;
  accept_source(source_of("auto", clean), &expected);
  for (size_t i = 0; i < COUNT(encodings) * 2 * 3; i++) {
    const char *document = NULL;
    const pv_model *model =
        accept_source(saved_as(encodings[i / 6], marks[i / 3 % 2], line_ends[i % 3], clean), &document);
    cr_expect_str_eq(describe(model), description);
    cr_expect_str_eq(document, expected);
  }
}

Test(encoding, json) {
  expect_read_alike("{\n'tasks':[{'id':'é€𝄞','duration':1}]\n}\n", "é€𝄞:1");
}

Test(encoding, jobshop) {
  expect_read_alike("# é\n2 1\n0 5\n0 6\n", "m0/1 j0_0:5@m0*1(j0) j1_0:6@m0*1(j1)");
}

Test(encoding, the_other_text_formats) {
  expect_read_alike("1 1 1\n1 1 1 5\n", "m1/1 j0_0:5@m1*1(j0)");
  expect_read_alike("2 1\n4\n3 2 1 2\n5 0 0\n", "r1/4 a1:3@r1*2 a2:5 a1<a2");
  expect_read_alike("0 1 0 0\n0 1 1 1 [0]\n1 1 0\n0 1 3 2\n1 1 0 0\n4\n", "r1/4 a0:3@r1*2 a1:0 a0<a1");
  expect_read_alike("***\njobs: 1\nrenewable: 1\nPRECEDENCE\n1 1 0\nREQUESTS\n1 1 3 2\nRESOURCE\nR 1\n4\n***\n",
                    "r1/4 a1:3@r1*2");
}

Test(encoding, a_solution) {
  const pv_model *model = accept_json("{'variables':{'é':{'min':0,'max':9}},'tasks':[{'id':'a','duration':1}]}");
  const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE"};
  for (size_t i = 0; i < 2 * COUNT(encodings); i++) {
    pv_problem_source file = saved_as(encodings[i / 2], i % 2 ? "\xef\xbb\xbf" : "", i % 3 ? "\r\n" : "\r",
                                      "{'values':{'é':3.0},\n'tasks':{'a':{'start':4e0}}}\n");
    pv_solution solution;
    pv_error error;
    cr_assert(pv_read_solution(model, file.bytes, file.length, &test_memory, &solution, &error), "%s", error.detail);
    cr_expect(solution.values[0] == 3 && solution.tasks[0].start == 4);
  }
}

Test(encoding, what_is_nearly_json_is_refused_with_the_cause) {
  const refusal cases[] = {
      {"// mine\n{}", 400, "1:1", "no comments"},
      {"# mine\n{}", 400, "1:1", "no comments"},
      {"{'name':'a' /* b */}", 400, "1:13", "no comments"},
      {"```json\n{}\n```\n", 400, "1:1", "Markdown fence"},
      {"{'tasks':[],\n}", 400, "2:1", "remove the comma"},
      {"{'constraints':[true,]}", 400, "1:22", "remove the comma"},
      {"{“name”:1}", 400, "1:2", "plain double quotes"},
      {"{'options':{'gap':NaN}}", 400, "1:21", "no NaN"},
      {"{'options':{'gap':-Infinity}}", 400, "1:19", "no NaN"},
      {"{'constraints':[True]}", 400, "1:20", "true, false and null"},
      {"{\n\xc2\xa0'name':1}", 400, "2:1", "no-break space"},
      {"{}\n{}\n", 400, "2:1", "more than one document"},
  };
  expect_refusals("auto", cases, COUNT(cases));
  cr_expect_str_eq(refuse_source(source_of("auto", "{'name':'// NaN,]' 1, // later\n}")).detail,
                   "invalid JSON: '}' expected near '1'");
}

Test(encoding, broken_utf16_is_refused_at_its_place) {
  const pv_slice cases[] = {
      {"\xff\xfe{\0\n\0 \0}", 9}, {"\xff\xfe{\0\n\0 \0\0\xd8}\0", 12}, {"\xff\xfe{\0\n\0 \0\0\xdc", 10}};
  for (size_t i = 0; i < COUNT(cases); i++) {
    pv_error error = refuse_source((pv_problem_source){.bytes = cases[i].at, .length = cases[i].length});
    expect_error(&error, &(refusal){"UTF-16", 400, "2:2", "UTF-16"});
  }
}

Test(encoding, no_bytes_at_all_are_refused) {
  cr_expect_eq(refuse_source((pv_problem_source){.format = "auto"}).status, 400);
}

Test(encoding, repair_keeps_only_valid_characters) {
  char text[] = "aé€𝄞|\x80|\xc0\xaf|\xed\xa0\x80|\xf4\x90\x80\x80|\xe2\x82";
  pv_repair_utf8(text);
  cr_expect_str_eq(text, "aé€𝄞|?|?\?|?\?\?|?\?\?\?|?\?");
}
